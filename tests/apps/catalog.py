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
    follows: bool = False  # it leaves HDR and comes back, as the display does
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
            x11=Reach(HDR10, sees_peak=True), wayland=Reach(HDR10), count="{}", metadata=True),
    Program("sdl_renderer", "$BUILT/sdl_renderer", settings="--sdr-white 80",
            x11=Reach(SCRGB, peak=80), wayland=Reach(SCRGB, sees_peak=True), count="{}"),
    Program("sdl_gpu", "$BUILT/sdl_gpu",
            x11=Reach(HDR10, peak=203), wayland=Reach(HDR10, sees_peak=True), count="{}"),
    Program("glfw", "$BUILT/glfw_scene",
            x11=Reach(HDR10, sees_peak=True), wayland=Reach(HDR10, sees_peak=True), count="{}",
            metadata=True),
    Program("qt_scrgb", f"env QSG_RHI_HDR=scrgb {QT}",
            x11=Reach(SCRGB, peak=80), wayland=Reach(SCRGB, peak=80)),
    Program("qt_hdr10", f"env QSG_RHI_HDR=hdr10 {QT}", x11=Reach(HDR10), wayland=Reach(HDR10)),
    Program("gtk", "env GSK_RENDERER=vulkan GDK_DEBUG=color-mgmt python3 $SOURCE/gtk_scene.py",
            x11=Reach(SRGB, peak=203), wayland=Reach(PASS_THROUGH, peak=600),
            settings="--device-type discrete"),
    Program("mpv", "mpv --no-config --quiet --vo=gpu-next --gpu-api=vulkan"
            " --framedrop=no $BUILT/hdr10.mkv",
            x11=Reach(HDR10, peak=1000, words="--target-colorspace-hint=yes"),
            wayland=Reach(HDR10, peak=1000, words="--target-colorspace-hint=auto"),
            settings="--device-type discrete", count="--frames={}"),
    Program("retroarch", "retroarch --config $SOURCE/retroarch.cfg -L $BUILT/libretro_scene.so",
            x11=Reach(HDR10), wayland=Reach(HDR10), count="--max-frames={}"),
    Program("dolphin", "/usr/games/dolphin-emu-nogui -p x11 -v Vulkan"
            " -C Dolphin.Core.CPUThread=False -C Graphics.Settings.BackendMultithreading=False"
            " -C Graphics.Enhancements.HDROutput=True -e $BUILT/scene.dol",
            x11=Reach(SCRGB), wayland=None),
    Program("chromium", CHROMIUM, settings="--device-type discrete",
            x11=Reach(SRGB, words="--use-vulkan=native --enable-features=Vulkan,VulkanFromANGLE"),
            wayland=None),
    Program("zink", ZINK,
            x11=Reach(SRGB, words="glxgears"), wayland=Reach(SRGB, words="eglgears_wayland")),
]
