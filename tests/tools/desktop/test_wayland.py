"""The compositor's core protocols and its shell. The numbers are those of the protocols' XML."""
import json

import pytest

from desktops import TOPLEVEL, events, named, on_desktop, sections
from support import HDRSINK, MANIFEST, need, run

MAPPED = TOPLEVEL + "swapchain 40x30; present; wl-read;"
MAXIMIZED, FULLSCREEN, ACTIVATED = "[1]", "[2]", "[4]"


def test_it_offers_what_toolkits_need(tmp_path):
    lines = events("wayland", tmp_path, "wayland; wl wl_seat get_keyboard keyboard; wl-sync",
                   display="oled")
    assert {line.split()[1] for line in named(lines, "global")} >= {
        "wl_compositor", "wl_subcompositor", "wl_shm", "wl_output", "wl_seat", "xdg_wm_base",
        "wl_data_device_manager", "wp_viewporter", "wp_color_manager_v1"}
    assert {"wl_output.mode 3 320 200 60000", "wl_output.scale 1", "wl_output.description oled",
            "wl_seat.capabilities 3"} <= set(lines)
    assert named(lines, "keyboard.keymap 1 xkb_keymap ")


def test_wayland_info_can_read_every_global(tmp_path):
    need("wayland-info")
    text = on_desktop("wayland", tmp_path, "wayland-info", status=125).stdout
    assert "width: 320 px, height: 200 px, refresh: 60.000 Hz" in text


def test_a_present_maps_the_surface_and_answers_its_frame_callback(tmp_path):
    before, first, second = sections(events(
        "wayland", tmp_path, TOPLEVEL + "swapchain 40x30; wl surface frame one; wl-sync; say ---;"
        "present; wl-read; say ---; wl surface frame two; present; wl-read"))
    assert f"toplevel.configure 0 0 {ACTIVATED}" in before and not named(before, "surface", "one")
    assert first[0] == "surface.enter wl_output" and named(first, "one.done")
    assert [line.split()[0] for line in second] == ["two.done"]


def test_a_mapped_surface_enters_an_output_that_is_bound_later(tmp_path):
    _, lines = sections(events("wayland", tmp_path, MAPPED + "say ---; wayland"))
    assert "surface.enter wl_output" in lines


def test_a_present_wakes_a_client_that_only_polls_its_socket(tmp_path):
    lines = events("wayland", tmp_path,
                   TOPLEVEL + "swapchain 8x8; wl surface frame next; present; wl-poll; wl-read")
    assert named(lines, "next.done")


def test_frame_callbacks_keep_coming_without_presents(tmp_path):
    lines = events("wayland", tmp_path, MAPPED + "repeat 20; wl surface frame next;"
                   "wl surface commit; wl-await next.done; end")
    assert len(named(lines, "next.done")) == 20


@pytest.mark.parametrize("enter, leave, state", [
    ("set_fullscreen -", "unset_fullscreen", FULLSCREEN),
    ("set_maximized", "unset_maximized", MAXIMIZED)])
def test_a_window_fills_the_display_and_comes_back(tmp_path, enter, leave, state):
    lines = events("wayland", tmp_path,
                   f"{TOPLEVEL} wl toplevel {enter}; wl toplevel {leave}; wl-sync")
    assert named(lines, "toplevel.configure")[1:] == [
        f"toplevel.configure 320 200 {ACTIVATED} {state}", f"toplevel.configure 0 0 {ACTIVATED}"]


def test_a_full_screen_window_and_the_output_follow_the_scenario(tmp_path):
    (tmp_path / "b.json").write_text('{"modes": [{"width": 64, "height": 48, "refresh_hz": 144}]}')
    _, lines = sections(events(
        "wayland", tmp_path / "out", TOPLEVEL + "wl toplevel set_fullscreen -; wl-sync; say ---;"
        "swapchain 8x8; present; wl-read", size="auto", scenario=f"1:display={tmp_path}/b.json"))
    assert {"wl_output.mode 3 64 48 144000", "wl_output.done",
            f"toplevel.configure 64 48 {ACTIVATED} {FULLSCREEN}"} <= set(lines)


@pytest.mark.parametrize("setup, size", [
    ("", "64 48"), ("wl window set_window_geometry 5 5 30 20;", "54 38")])
def test_a_scenario_resizes_the_window_less_its_shadow(tmp_path, setup, size):
    lines = events("wayland", tmp_path, TOPLEVEL + setup + "swapchain 40x30; present; wl-read",
                   scenario="1:resize=64x48")
    assert named(lines, "toplevel.configure")[-1] == f"toplevel.configure {size} {ACTIVATED}"


def test_a_resize_leaves_the_swapchains_size_to_the_client(tmp_path):
    lines = events("wayland", tmp_path, MAPPED + "try present; query", scenario="1:resize=64x48")
    assert "acquire OUT_OF_DATE" in lines
    assert json.loads(lines[-1])["extent"] == [0xFFFFFFFF] * 2


def test_the_compositor_claims_the_decoration(tmp_path):
    lines = events("wayland", tmp_path, TOPLEVEL + "wl zxdg_decoration_manager_v1 "
                   "get_toplevel_decoration frame toplevel; wl frame set_mode 1; wl-sync")
    assert set(named(lines, "frame")) == {"frame.configure 2"}


def test_a_popup_is_placed_by_its_positioner(tmp_path):
    """Anchored at the bottom left (6) of a rectangle, with its gravity to the bottom right (8)."""
    lines = events("wayland", tmp_path, TOPLEVEL + "wl xdg_wm_base create_positioner place;"
                   "wl place set_size 50 60; wl place set_anchor_rect 10 20 8 4;"
                   "wl place set_anchor 6; wl place set_gravity 8; wl place set_offset 1 2;"
                   "wl wl_compositor create_surface menu; wl xdg_wm_base get_xdg_surface x menu;"
                   "wl x get_popup popup window place; wl menu commit; wl-sync")
    assert "popup.configure 11 26 50 60" in lines


@pytest.mark.parametrize("grab, focus", [
    ("", ["surface"]), ("wl popup grab wl_seat 0;", ["surface", "menu", "surface"])])
def test_a_popup_has_the_keyboard_while_it_grabs(tmp_path, grab, focus):
    lines = events("wayland", tmp_path, MAPPED + "wl wl_seat get_keyboard keyboard;"
                   "wl xdg_wm_base create_positioner place; wl place set_size 8 8;"
                   "wl wl_compositor create_surface menu; wl xdg_wm_base get_xdg_surface x menu;"
                   f"wl x get_popup popup window place; {grab} wl menu commit; wl-sync;"
                   "window 1; wl-window menu; swapchain 8x8; present; wl popup destroy;"
                   "wl-sync; wl-sync")
    assert [line.split()[2] for line in named(lines, "keyboard.enter")] == focus


@pytest.mark.parametrize("script, error", [
    ("wl surface set_buffer_scale 0", "wl_surface 0"),
    ("wl window get_toplevel again", "xdg_surface 2"),
    ("wl wl_compositor create_surface a; wl wl_subcompositor get_subsurface b a a",
     "wl_subcompositor 0"),
    ("wl wp_viewporter get_viewport a surface; wl a set_destination 0 5", "wp_viewport 0"),
    ("wl wp_viewporter get_viewport a surface; wl wp_viewporter get_viewport b surface",
     "wp_viewporter 0"),
    ("wl wl_seat get_touch touch", "wl_seat 0")])
def test_a_broken_rule_is_a_protocol_error(tmp_path, script, error):
    assert events("wayland", tmp_path, f"{TOPLEVEL} {script}; wl-sync")[-1] == f"error {error}"


def test_only_the_command_links_the_desktops_libraries():
    driver = next(MANIFEST.parents[3].glob("lib*/**/libvulkan_hdrsink.so"))
    for library in "wayland", "xkbcommon", "xcb-randr", "xcb-xtest":
        assert f"[lib{library}" not in run("readelf", "-d", driver).stdout
        assert f"[lib{library}" in run("readelf", "-d", HDRSINK).stdout
