"""A scenario's input. The client only reads what has arrived when its present returns, so input
that came a moment late would be seen in the wrong frame."""
import pytest

from desktops import TOPLEVEL, events, named, on_desktop, sections
from support import CLIENT, MANIFEST, capture, journal, run

SEATED = TOPLEVEL + "wl wl_seat get_keyboard keyboard; wl wl_seat get_pointer pointer; wl-sync;"
OPEN = {"xvfb": "x11 100 50 40 30; swapchain auto;", "wayland": SEATED + "swapchain 40x30;"}
READ = {"xvfb": "x11-read", "wayland": "wl-read"}
DESKTOPS = pytest.mark.parametrize("desktop", OPEN)
# linux/input-event-codes.h, to which X11 adds 8; and X11's masks, which the keymap shares.
ENTER, CTRL, A, S, SHIFT, UP = 28, 29, 30, 31, 42, 103
SHIFT_MASK, CONTROL_MASK = 1, 4


def frames(desktop, folder, count, **settings):
    script = f"{OPEN[desktop]} repeat {count}; say ---; present; {READ[desktop]}; end"
    return sections(events(desktop, folder, script, **settings))[1:]


def inputs(lines):
    """What both window systems tell, in one spelling."""
    found, modifiers, place = [], 0, None
    for name, *words in map(str.split, lines):
        if name in ("key-press", "key-release"):
            found.append((name[4:], int(words[0]) - 8, int(words[1])))
        elif name == "keyboard.key":
            found.append(("press" if words[3] == "1" else "release", int(words[2]), modifiers))
        elif name == "keyboard.modifiers":
            modifiers = int(words[1])
        elif name in ("motion", "pointer.motion"):
            place = tuple(map(float, words[1:]))
            found.append(("move", *place))
        elif name.startswith("button-") and words[0] == "1":
            found.append((name, *map(float, words[1:])))
        elif name == "pointer.button" and words[2] == "272":
            found.append(("button-press" if words[3] == "1" else "button-release", *place))
    return found


@DESKTOPS
def test_input_has_arrived_when_its_present_returns(tmp_path, desktop):
    scenario = "1:key=Return,3:move=0x29,4:click=12x7,5:key=Ctrl+s,5:key=A,6:key-down=up," \
               "8:key-up=Up"
    assert list(map(inputs, frames(desktop, tmp_path, 8, scenario=scenario))) == [
        [("press", ENTER, 0), ("release", ENTER, 0)],
        [],
        [("move", 0, 29)],
        [("move", 12, 7), ("button-press", 12, 7), ("button-release", 12, 7)],
        [("press", CTRL, 0), ("press", S, CONTROL_MASK), ("release", S, CONTROL_MASK),
         ("release", CTRL, CONTROL_MASK), ("press", SHIFT, 0), ("press", A, SHIFT_MASK),
         ("release", A, SHIFT_MASK), ("release", SHIFT, SHIFT_MASK)],
        [("press", UP, 0)],
        [],
        [("release", UP, 0)]]
    assert len(journal(tmp_path, "swapchain")) == 1
    assert journal(tmp_path, "scenario")[:2] == [
        {"event": "scenario", "after": 1, "action": "key", "keys": "Return"},
        {"event": "scenario", "after": 3, "action": "move", "x": 0, "y": 29}]


@DESKTOPS
def test_its_times_follow_the_frame_clock(tmp_path, desktop):
    lines = sum(frames(desktop, tmp_path, 12, scenario="2:key-down=a,12:key-up=a", clock=10), [])
    down, up = (int(line.split()[3 if desktop == "xvfb" else 2])
                for line in named(lines, "key-", "keyboard.key "))
    assert up - down == 1000


def test_a_frame_callback_comes_after_the_input_and_follows_the_frame_clock(tmp_path):
    lines = events("wayland", tmp_path, OPEN["wayland"] + "repeat 3; wl surface frame next;"
                   "present; wl-read; end", scenario="3:key=a", clock=10)
    order = [line.split() for line in named(lines, "next.done", "keyboard.key ")]
    assert [words[0] for words in order] == ["next.done"] * 2 + ["keyboard.key"] * 2 + ["next.done"]
    assert int(order[4][1]) - int(order[1][1]) == 100


@pytest.mark.parametrize("setup, place", [
    ("wl wp_viewporter get_viewport view surface; wl view set_destination 20 60", (5.5, 20)),
    ("wl surface set_buffer_scale 2", (5.5, 5))])
def test_a_point_is_a_pixel_of_the_frame_whatever_the_surfaces_size(tmp_path, setup, place):
    lines = events("wayland", tmp_path, f"{SEATED} {setup}; swapchain 40x30; present; wl-read",
                   scenario="1:move=11x10")
    assert inputs(lines) == [("move", *place)]


@DESKTOPS
def test_a_click_beside_the_window_is_reported(tmp_path, desktop):
    result = on_desktop(desktop, tmp_path, CLIENT, f"{OPEN[desktop]} present; {READ[desktop]}",
                        scenario="1:click=40x0")
    assert "1:click is lost" in result.stderr and not inputs(result.stdout.splitlines())


@pytest.mark.parametrize("event, message", [
    ("key=Retrun", 'no key "Retrun"'), ("key=Ctrl+", 'no key ""'), ("key", "expected a key"),
    ("key=" + "+".join("abcdefghi"), "limit of 8"), ("click=5", "expected XxY"),
    ("move=-1x5", "expected XxY")])
def test_input_that_cannot_be_given_is_refused_before_the_run(tmp_path, event, message):
    result = on_desktop("wayland", tmp_path, "echo", "ran", status=2, scenario=f"1:{event}")
    assert message in result.stderr and not result.stdout


def test_input_needs_a_desktop(tmp_path):
    assert "--xvfb or --wayland" in capture(tmp_path, "", status=2, scenario="1:key=a").stderr
    alone = run(CLIENT, "swapchain 8x8; present 2", env={
        "VK_DRIVER_FILES": MANIFEST, "HDRSINK_OUTPUT": tmp_path, "HDRSINK_SCENARIO": "1:key=a"})
    assert "input is lost" in alone.stderr
