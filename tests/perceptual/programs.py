"""The programs of the study, and their captures on each renderer."""
import os
import shlex
import shutil
import subprocess
from pathlib import Path

BUILD = Path(os.environ.get("HDRSINKTEST_BUILD", Path(__file__).resolve().parents[2] / "build"))
HDRSINK = BUILD / "bin" / "hdrsink"
# See lend.sh.
LENT = BUILD / "lent-renderer"
RENDERERS = {"lavapipe": "lavapipe", "swiftshader": "swiftshader"}
if LENT.exists():
    RENDERERS["lent"] = str(LENT / "icd.json")
FRAMES = "2,7,12,17"

ZINK = "env MESA_LOADER_DRIVER_OVERRIDE=zink LIBGL_KOPPER_DRI2=1"
VKMARK = "vkmark --winsys xcb --size 640x360 -b"
GLMARK = f"{ZINK} glmark2 --size 640x360 -b :title=#info# -b"
MPV = "mpv --no-config --quiet --vo=gpu-next --gpu-api=vulkan --geometry=640x360" \
    " --framedrop=no av://lavfi:testsrc2=size=480x270"
PROGRAMS = {
    "demo": "",
    "vkcube": "vkcube",
    "vkgears": "vkgears",
    "vkgears-msaa": "vkgears -samples 4",
    "vkmark-phong": f"{VKMARK} shading:shading=phong",
    "vkmark-cel": f"{VKMARK} shading:shading=cel",
    "vkmark-texture": f"{VKMARK} texture:anisotropy=0",
    "vkmark-anisotropic": f"{VKMARK} texture:anisotropy=16",
    "vkmark-blur": f"{VKMARK} effect2d:kernel=blur",
    "vkmark-desktop": f"{VKMARK} desktop",
    "glxgears": f"{ZINK} glxgears",
    "glmark2-bump": f"{GLMARK} bump:bump-render=normals",
    "glmark2-jellyfish": f"{GLMARK} jellyfish",
    "glmark2-shadow": f"{GLMARK} shadow",
    "mpv": f"{MPV} --dither=no",
    "mpv-hdr10": f"{MPV} --target-colorspace-hint=yes --target-trc=pq --target-prim=bt.2020",
    "gtk": "env GSK_RENDERER=vulkan gtk4-widget-factory",
}


def capture(program: str, renderer: str, folder: Path) -> None:
    settings = ["-o", str(folder), "--renderer", RENDERERS[renderer], "--frames", FRAMES]
    if program == "demo":
        words = ["demo", "--size=640x360", "--count=18", *settings]
    else:
        words = ["run", "--xvfb", "--clock=30", "--device-type=discrete", "--stop-after=18",
                 *settings, "--", *shlex.split(PROGRAMS[program])]
    result = subprocess.run(["timeout", "600", str(HDRSINK), *words], capture_output=True,
                            env={**os.environ, "LD_LIBRARY_PATH": str(LENT)}, text=True,
                            stdin=subprocess.DEVNULL)
    if result.returncode != 0:
        shutil.rmtree(folder, ignore_errors=True)
        raise SystemExit(f"{program} failed on {renderer}:\n{result.stderr[-2000:]}")
