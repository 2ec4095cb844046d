"""The real programs, the command line of each, and what it must reach on each desktop.

In a command line, $BUILT is the folder of our built programs, $SOURCE that of their sources, and
$HOME a new folder. docs/applications.md describes the same runs.
"""
import os
from dataclasses import dataclass

SRGB, HDR10, SCRGB = "SRGB_NONLINEAR_KHR", "HDR10_ST2084_EXT", "EXTENDED_SRGB_LINEAR_EXT"
PASS_THROUGH = "PASS_THROUGH_EXT"


@dataclass(frozen=True)
class Reach:
    color_space: str
    sees_peak: bool = False  # its highlight goes to the display's peak
    peak: float = 0  # else the nits of its brightest pixel, where its content says what they are
    follows: str = ""  # its colour space on an SDR display, if it leaves HDR for one and comes back
    words: str = ""  # added to the command on this desktop
    varies: str = ""  # why its frames do not repeat under the frame clock


@dataclass(frozen=True)
class Program:
    name: str
    command: str
    x11: Reach | None
    wayland: Reach | None
    settings: str = ""
    count: str = ""  # the words that make it end by itself after {} frames
    metadata: bool = False  # it states the peak that it saw as its mastering maximum
    asks_once: bool = False  # it keeps the first peak that it saw
    needs_resize: bool = False  # it makes a new swapchain only for a new size
    restarts: bool = False  # its presenting process dies of an old swapchain, and another follows


QT = "QSG_RHI_BACKEND=vulkan /usr/lib/qt6/bin/qml $SOURCE/scene.qml"
ZINK = "env MESA_LOADER_DRIVER_OVERRIDE=zink LIBGL_ALWAYS_SOFTWARE=1"
CHROMIUM = (
    "chromium --use-angle=vulkan --ignore-gpu-blocklist --user-data-dir=$HOME/chromium"
    " --window-size=256,144 --app=file://$SOURCE/scene.html --no-first-run --disable-quic"
    " --disable-background-networking --disable-component-update --disable-sync"
    " '--host-resolver-rules=MAP * ~NOTFOUND'"
    + (" --no-sandbox --test-type" if os.geteuid() == 0 else ""))

PROGRAMS = [
    Program("d3d11",
            "env -u TMPDIR DXVK_HDR=1 WINEDLLOVERRIDES=d3d11,dxgi=n wine $BUILT/d3d11.exe",
            x11=Reach(HDR10, sees_peak=True, follows=SRGB), wayland=Reach(HDR10, follows=SRGB),
            count="{}", metadata=True, asks_once=True),
    Program("sdl_renderer", "$BUILT/sdl_renderer",
            x11=Reach(SCRGB, peak=80), wayland=Reach(SCRGB, sees_peak=True, follows=SCRGB),
            settings="--sdr-white 80", count="{}"),
    Program("sdl_gpu", "$BUILT/sdl_gpu",
            x11=Reach(HDR10, peak=203, follows=SRGB),
            wayland=Reach(HDR10, sees_peak=True, follows=SRGB), count="{}"),
    Program("glfw", "$BUILT/glfw_scene",
            x11=Reach(HDR10, sees_peak=True, follows=SRGB),
            wayland=Reach(HDR10, sees_peak=True, follows=SRGB), count="{}", metadata=True),
    Program("qt_scrgb", f"env QSG_RHI_HDR=scrgb {QT}",
            x11=Reach(SCRGB, peak=80), wayland=Reach(SCRGB, peak=80), needs_resize=True),
    Program("qt_hdr10", f"env QSG_RHI_HDR=hdr10 {QT}",
            x11=Reach(HDR10, peak=10000), wayland=Reach(HDR10, peak=10000), needs_resize=True),
    Program("gtk", "env GSK_RENDERER=vulkan GDK_DEBUG=color-mgmt python3 $SOURCE/gtk_scene.py",
            x11=Reach(SRGB, peak=203), wayland=Reach(PASS_THROUGH, peak=600, follows=PASS_THROUGH)),
    Program("mpv", "mpv --no-config --quiet --vo=gpu-next --gpu-api=vulkan"
            " --target-colorspace-hint=yes --framedrop=no $BUILT/hdr10.mkv",
            x11=Reach(HDR10, peak=1000), wayland=Reach(HDR10, peak=1000),
            settings="--device-type discrete", count="--frames={}"),
    Program("retroarch", "retroarch --config $SOURCE/retroarch.cfg -L $BUILT/libretro_scene.so",
            x11=Reach(HDR10, follows=SRGB), wayland=Reach(HDR10, follows=SRGB),
            count="--max-frames={}"),
    Program("dolphin", "/usr/games/dolphin-emu-nogui -p x11 -v Vulkan"
            " -C Dolphin.Core.CPUThread=False -C Graphics.Settings.BackendMultithreading=False"
            " -C Graphics.Enhancements.HDROutput=True -e $BUILT/scene.dol",
            x11=Reach(SCRGB, follows=SRGB), wayland=None),
    Program("chromium", CHROMIUM,
            x11=Reach(SRGB, peak=203,
                      words="--use-vulkan=native --enable-features=Vulkan,VulkanFromANGLE",
                      varies="Blink jitters a page's clock by a random secret"),
            wayland=None, settings="--device-type discrete", restarts=True),
    Program("zink", ZINK,
            x11=Reach(SRGB, words="glxgears"), wayland=Reach(SRGB, words="eglgears_wayland")),
]
