"""Debian's own programs on the private desktops, and on a compositor that is not ours."""
import subprocess
import tempfile
import time
from pathlib import Path

import pytest

from desktops import TOPLEVEL, named, on_desktop
from support import capture, environment, hdrsink, journal, need, need_plain_build

MPV = ["mpv", "--no-config", "--vo=gpu-next", "--untimed", "--framedrop=no",
       "--osd-level=0", "--no-osc", "av://lavfi:testsrc=size=64x48"]


def cube():
    """Later vulkan-tools have one program for every window system."""
    return ["vkcube-wayland"] if Path("/usr/bin/vkcube-wayland").exists() else \
        ["vkcube", "--wsi", "wayland"]


def pictures(folder):
    return len({(Path(folder) / "surface0" / line["file"]).read_bytes()
                for line in journal(folder, "frame")})


@pytest.fixture(scope="module")
def weston():
    need("weston")
    with tempfile.TemporaryDirectory() as folder, subprocess.Popen(
            ["weston", "--backend=headless-backend.so", "--no-config",
             "--socket=private"],
            env=environment(XDG_RUNTIME_DIR=folder), stderr=subprocess.DEVNULL) as server:
        while not Path(folder, "private").exists():
            assert server.poll() is None
            time.sleep(0.02)
        yield {"WAYLAND_DISPLAY": "private", "XDG_RUNTIME_DIR": folder}
        server.terminate()


def test_vkcube_draws_the_same_on_both_desktops(tmp_path):
    need("vkcube")
    need_plain_build()
    on_desktop("wayland", tmp_path / "wayland", *cube(), "--c", 3)
    on_desktop("xvfb", tmp_path / "x11", "vkcube", "--c", 3)
    assert pictures(tmp_path / "wayland") == 3
    hdrsink("compare", tmp_path / "wayland", tmp_path / "x11", "--exact")


def test_a_replay_whose_window_fills_the_screen_ends(tmp_path):
    """gfxrecon-replay then asks for full screen, and waits for the answer."""
    need("vkcube", "gfxrecon-replay")
    need_plain_build()
    trace = tmp_path / "cube.gfxr"
    on_desktop("xvfb", tmp_path, "vkcube", "--c", 2, "--width", 320, "--height", 200, env={
        "VK_INSTANCE_LAYERS": "VK_LAYER_LUNARG_gfxreconstruct", "GFXRECON_CAPTURE_FILE": trace,
        "GFXRECON_CAPTURE_FILE_TIMESTAMP": "false"})
    on_desktop("xvfb", tmp_path, "gfxrecon-replay", "--wsi", "xcb", trace, timeout=120)
    assert journal(tmp_path)[0]["kind"] == "xcb" and pictures(tmp_path) == 2


@pytest.mark.parametrize("desktop, options", [
    ("wayland", ["--gpu-context=waylandvk"]), ("xvfb", ["--gpu-context=x11vk", "--x11-netwm=yes"])])
def test_mpv_plays_every_frame_in_full_screen(tmp_path, desktop, options):
    need("mpv")
    need_plain_build()
    on_desktop(desktop, tmp_path, *MPV, "--frames=20", "--fs", *options,
               device_type="discrete", size="128x96")
    last = journal(tmp_path, "swapchain")[-1]
    assert (last["width"], last["height"]) == (128, 96) and pictures(tmp_path) >= 20
    assert last["color_space"] == "SRGB_NONLINEAR_KHR"


def test_mpv_keeps_playing_on_weston(tmp_path, weston):
    """It leaves frames out while Weston is late, so the film has no end."""
    need("mpv")
    need_plain_build()
    hdrsink("run", "-o", tmp_path, "--device-type=discrete", "--stop-after=20", "--", *MPV,
            "--gpu-context=waylandvk", env=weston)
    assert len(journal(tmp_path, "frame")) == 20 and pictures(tmp_path) > 10


def test_a_present_maps_the_surface_on_weston(tmp_path, weston):
    script = TOPLEVEL + "wl window ack_configure ^; swapchain 64x48; repeat 3;" \
                        "wl surface frame next; present; wl-await next.done; end"
    lines = capture(tmp_path, script, env=weston).stdout.splitlines()
    assert "surface.enter wl_output" in lines and len(named(lines, "next.done")) == 3
