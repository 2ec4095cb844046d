"""The X11 desktop, as xrandr, xprop and a plain XCB client see it."""
import json
import re
import shlex

import pytest

from desktops import events, named, on_desktop, sections
from support import CLIENT, hdrsink, journal, need

FULLSCREEN = "_NET_WM_STATE_FULLSCREEN"
MAXIMIZED = "_NET_WM_STATE_MAXIMIZED_HORZ _NET_WM_STATE_MAXIMIZED_VERT"


def current_mode(text):
    width, height, hertz = re.search(r"^ +(\d+)x(\d+)\S* +([\d.]+)\*", text, re.M).groups()
    return int(width), int(height), float(hertz)


def edid(text):
    return bytes.fromhex("".join(re.findall(r"^\t\t([0-9a-f]{32})$", text, re.M)))


def edid_of(folder, display):
    hdrsink("displays", display, "--edid", folder / "expected.edid")
    return (folder / "expected.edid").read_bytes()


def profile(path, *modes, **keys):
    path.write_text(json.dumps({"modes": [{"width": w, "height": h, "refresh_hz": hz}
                                          for w, h, hz in modes], **keys}))
    return path


def test_randr_gives_the_modes_and_the_edid(tmp_path):
    need("xrandr")
    display = profile(tmp_path / "a.json", (640, 360, 119.88), (320, 240, 50), max_luminance=750)
    text = on_desktop("xvfb", tmp_path / "out", "xrandr", "--prop", status=125, size="auto",
                      display=display).stdout
    assert current_mode(text) == (640, 360, 119.88)
    assert re.search(r"^ +320x240\S* +50.00", text, re.M)
    assert edid(text) == edid_of(tmp_path, display)


def test_randr_and_a_full_screen_window_follow_the_scenario(tmp_path):
    need("xrandr")
    small = profile(tmp_path / "small.json", (160, 100, 60))
    large = profile(tmp_path / "large.json", (320, 240, 144), formats=[{"color_space": "sRGB"}])
    step = "swapchain auto B8G8R8A8_UNORM sRGB; present; say ---; x11-read; spawn xrandr --prop;"
    _, grown, shrunk = sections(events(
        "xvfb", tmp_path / "out", f"x11 0 0 16 16 {FULLSCREEN}; x11-await map;" + 2 * step,
        size="auto", display=small, scenario=f"1:display={large},2:display={small}"))
    for lines, path, mode in (grown, large, (320, 240, 144)), (shrunk, small, (160, 100, 60)):
        assert current_mode("\n".join(lines)) == mode
        assert edid("\n".join(lines)) == edid_of(tmp_path, path)
        assert named(lines, "configure") == ["configure 0 0 {} {}".format(*mode)]


def test_an_ordinary_window_keeps_its_place_and_size_and_gets_the_focus(tmp_path):
    lines = events("xvfb", tmp_path, "x11 10 20 400 30; x11-await focus; swapchain auto; present;"
                                     "x11-resize 50 60; x11-await configure")
    assert lines == ["map", "focus last", "configure 10 20 50 60"]
    assert journal(tmp_path, "swapchain")[0]["width"] == 400


@pytest.mark.parametrize("states", [FULLSCREEN, MAXIMIZED])
def test_a_window_fills_the_screen_and_comes_back(tmp_path, states):
    lines = events("xvfb", tmp_path, f"x11 10 20 40 30; x11-await focus; x11-state 1 {states};"
                   f"x11-await configure; x11-state 2 {states}; x11-await configure")
    assert lines[2:] == ["configure 0 0 320 200", "configure 10 20 40 30"]


def test_the_focus_goes_to_the_newest_window_and_back(tmp_path):
    lines = events("xvfb", tmp_path, "x11 0 0 8 8; x11-await focus; x11 9 9 8 8; x11-await focus;"
                                     "x11-close; x11-await focus")
    assert named(lines, "focus") == ["focus last", "focus last", "focus earlier"]


def test_an_application_that_does_not_wait_finds_its_window_full_screen(tmp_path):
    events("xvfb", tmp_path, f"x11 0 0 8 8 {FULLSCREEN}; swapchain auto; present")
    assert [(line["width"], line["height"]) for line in journal(tmp_path, "swapchain")] == \
        [(320, 200)]


def test_a_resize_that_the_application_asks_for_is_known_to_its_next_call(tmp_path):
    widths = range(41, 71)
    steps = "".join(f"x11-resize {width} 30; swapchain auto; present;" for width in widths)
    events("xvfb", tmp_path, f"x11 0 0 40 30; x11-await focus; swapchain auto; present; {steps}")
    assert [line["width"] for line in journal(tmp_path, "swapchain")] == [40, *widths]


def test_a_scenario_resizes_the_window_itself(tmp_path):
    lines = events("xvfb", tmp_path, "x11 5 5 40 30; x11-await focus; swapchain auto; present;"
                   "x11-read; swapchain auto; present", scenario="1:resize=64x48")
    assert lines[2:] == ["configure 5 5 64 48"]


def test_the_manager_announces_itself(tmp_path):
    need("xprop")
    text = on_desktop("xvfb", tmp_path, "xprop", "-root", status=125).stdout
    assert "_NET_SUPPORTING_WM_CHECK(WINDOW)" in text
    assert re.search(f"^_NET_SUPPORTED.*_NET_ACTIVE_WINDOW.*{FULLSCREEN}", text, re.M)


def test_only_the_private_authority_file_lets_a_client_in(tmp_path):
    connect = shlex.join([str(CLIENT), "x11 0 0 8 8; x11-await map"])
    lines = on_desktop("xvfb", tmp_path, "sh", "-c",
                       f'stat -c "%F %a" "$XAUTHORITY"; echo "$XAUTHORITY"; {connect};'
                       f"XAUTHORITY=/dev/null {connect}", status=99).stdout.splitlines()
    assert lines[0] == "regular file 600" and not lines[1].startswith("/proc")
    assert lines[2:] == ["map"]
