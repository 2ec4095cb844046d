"""What a Vulkan client sees of a display file and of each scenario event."""
import json

import pytest

import reference
from checking import HDR10, SDR, check, metadata, spans, spot
from support import CLIENT, capture, hdrsink, journal, sample

FREE = [0xFFFFFFFF, 0xFFFFFFFF]
PROFILE = {
    "name": "studio", "red": [0.69, 0.305], "max_luminance": 1400, "min_luminance": 0.002,
    "max_full_frame_luminance": 700, "undimmed": {"max_luminance": 500, "min_luminance": 0.3},
    "formats": [{"color_space": "HDR10_ST2084_EXT", "format": "A2R10G10B10_UNORM_PACK32"},
                {"color_space": "DISPLAY_NATIVE_AMD", "format": "A2B10G10R10_UNORM_PACK32"},
                {"color_space": "SRGB_NONLINEAR_KHR", "format": "B8G8R8A8_UNORM"}],
}


@pytest.fixture
def profile(tmp_path):
    path = tmp_path / "my monitor é.json"
    path.write_text(json.dumps(PROFILE))
    return path


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


def play(folder, script, **settings):
    """The results that the client printed, and the answers to its queries."""
    lines = capture(folder, script, **settings).stdout.splitlines()
    return ([line for line in lines if line.startswith(("acquire ", "present ", "swapchain "))],
            [json.loads(line) for line in lines if line.startswith("{")])


def light(answer):
    return [answer[key] for key in ("max_luminance", "max_fall", "min_luminance", "local_dimming")]


def spaces(answer):
    return {space for _, space in answer["formats"]}


def events(folder, surface=0):
    return [line["event"] for line in journal(folder, surface=surface)]


def test_a_profile_sets_the_formats_their_order_the_primaries_and_the_light(out, profile):
    _, (dimmed, undimmed) = play(out, f"no-validation; query; {SDR}; dimming 0; query; present",
                                 display=profile)
    assert dimmed["formats"] == [[pair["format"], pair["color_space"]]
                                 for pair in PROFILE["formats"]]
    assert dimmed["red"] == PROFILE["red"]
    assert light(dimmed) == [1400, 700, 0.002, True] and light(undimmed) == [500, 500, 0.3, True]
    assert journal(out, "surface")[0]["display"]["name"] == "studio"


def test_native_white_is_the_profiles_maximum_at_that_present(out, profile):
    capture(out, f"swapchain 8x8 A2B10G10R10_UNORM_PACK32 native; {spot(1)}; present; dimming 0;"
                 "present", display=profile)
    assert [line["measured"]["max_nits"] for line in journal(out, "frame")] == pytest.approx(
        [1400, 500], rel=1e-4)


@pytest.mark.parametrize("monitor, is_hdr", [("dell-2408wfp-dp", False), ("hisense-55u8k", True),
                                             ("samsung-odyssey-g60sd", True)])
def test_the_driver_shows_a_real_monitor_as_hdrsink_displays_does(out, monitor, is_hdr):
    path = sample(f"edid/{monitor}.edid")
    shown = json.loads(hdrsink("displays", path, "--json").stdout)
    _, (answer,) = play(out, f"no-validation; query; {SDR}; present", display=path)
    assert journal(out, "surface")[0]["display"] == shown
    assert answer["formats"] == [[pair["format"], pair["color_space"]] for pair in shown["formats"]]
    assert [answer["max_luminance"], *answer["red"]] == pytest.approx(
        [shown["max_luminance"], *shown["red"]], rel=1e-5)
    assert ("HDR10_ST2084_EXT" in spaces(answer)) == is_hdr


def test_relative_display_files_are_found_by_an_application_that_changes_folder(out, profile):
    hdrsink("run", "-o", out, "--display", profile.name, "--scenario", f"1:display={profile.name}",
            "--", CLIENT, f"chdir /; {SDR}; present", cwd=profile.parent)
    assert [line["display"]["name"] for line in journal(out) if "display" in line] == ["studio"] * 2


@pytest.mark.parametrize("event", ["out-of-date", "display=sdr", "display=hdr1000", "resize=8x8"])
def test_a_swapchain_stays_out_of_date_and_its_successor_works(out, event):
    results, _ = play(out, f"{SDR}; try present 4; {SDR}; try present", scenario=f"2:{event}")
    assert results == ["present SUCCESS"] * 2 + ["acquire OUT_OF_DATE"] * 2 + ["present SUCCESS"]
    assert events(out) == ["surface", "swapchain", "frame", "frame", "scenario", "refused",
                           "refused", "swapchain", "frame", "end"]
    line, = journal(out, "scenario")
    assert (line["after"], line["action"]) == (2, event.split("=")[0])
    assert [(line["frame"], line["swapchain"]) for line in journal(out, "frame")] == [
        (0, 0), (1, 0), (2, 1)]


@pytest.mark.parametrize("event, result, frames", [("suboptimal", "SUBOPTIMAL", 2),
                                                   ("out-of-date", "OUT_OF_DATE", 1),
                                                   ("surface-lost", "SURFACE_LOST", 1)])
def test_a_present_reports_an_event_that_came_after_its_acquire(out, event, result, frames):
    results, _ = play(out, f"{SDR}; acquire; acquire; try present 2", scenario=f"1:{event}")
    assert results == ["present SUCCESS", f"present {result}"]
    assert len(journal(out, "frame")) == frames


def test_a_suboptimal_swapchain_is_still_captured_and_its_successor_is_optimal(out):
    results, _ = play(out, f"{SDR}; try present 3; {SDR}; try present", scenario="1:suboptimal")
    assert [result.split()[1] for result in results] == ["SUCCESS", "SUBOPTIMAL", "SUBOPTIMAL",
                                                         "SUCCESS"]
    assert all(line["file"] for line in journal(out, "frame")) and journal(out, "end")[0] == {
        "event": "end", "presented": 4, "written": 4}


def test_hdr_is_switched_off_and_on_and_another_monitor_is_plugged_in(out, profile):
    _, answers = play(out, f"no-validation; repeat 4; query; {SDR}; present; end",
                      scenario=f"1:display=sdr,2:display=oled,3:display={profile}")
    assert [light(answer) for answer in answers] == [
        [1000, 600, 0.005, True], [203, 203, 0.2, False], [800, 200, 0.0001, False],
        [1400, 700, 0.002, True]]
    assert [len(spaces(answer)) for answer in answers] == [7, 1, 7, 3]
    assert tuple(answers[1]["red"]) == reference.BT709[0]
    assert [line["display"]["name"] for line in journal(out, "scenario")] == ["sdr", "oled",
                                                                              "studio"]
    assert [line["local_dimming"] for line in journal(out, "frame")] == [True, False, False, True]


def test_a_resize_fixes_the_extent(out):
    _, answers = play(out, f"query; {SDR}; present; repeat 2; query; swapchain auto; present; end",
                      scenario="1:resize=40x30,2:resize=7x90")
    assert [answer["extent"] for answer in answers] == [FREE, [40, 30], [7, 90]]
    for event, sizes in dict(scenario=[], swapchain=[(8, 8)]).items():
        assert [(line["width"], line["height"]) for line in journal(out, event)] == [
            *sizes, (40, 30), (7, 90)]


def test_a_lost_surface_stays_lost_and_a_new_one_plays_the_scenario_anew(out):
    results, answers = play(
        out, f"no-validation; {SDR}; try present 3; query; try {SDR}; window 1; query; {SDR};"
             "try present 3", scenario="2:surface-lost")
    played = ["present SUCCESS"] * 2 + ["acquire SURFACE_LOST"]
    assert results == [*played, "swapchain SURFACE_LOST", *played]
    assert [answer["result"] for answer in answers] == ["SURFACE_LOST", "SUCCESS"]
    for surface in (0, 1):
        assert events(out, surface)[-3:] == ["scenario", "refused", "end"]
    assert check(out, "--strict", status=0) == []


@pytest.mark.parametrize("stop_after, warned", [(2, False), (3, True)])
def test_a_stop_that_no_surface_lives_to_see_gets_a_warning(out, stop_after, warned):
    result = capture(out, f"{SDR}; present 2", scenario="2:surface-lost", stop_after=stop_after)
    assert ("stop-after is never reached" in result.stderr) == warned


def test_events_fire_by_their_numbers_and_equal_ones_as_written(out):
    _, (answer,) = play(out, f"no-validation; {SDR}; try present 2; query", frames="none",
                        scenario=" 2:Display=oled, 1:SUBOPTIMAL ,2:display=hdr400,9:surface-lost")
    assert [(line["after"], line["action"]) for line in journal(out, "scenario")] == [
        (1, "suboptimal"), (2, "display"), (2, "display")]
    assert answer["max_luminance"] == 400


def test_an_application_that_spins_on_a_refusal_does_not_fill_the_journal(out):
    capture(out, f"no-validation; {SDR}; try present 5001", scenario="1:out-of-date")
    counts = [line["count"] for line in journal(out, "refused")]
    assert len(counts) < 20 and 2500 < counts[-1] <= 5000


def test_check_judges_each_frame_by_the_display_of_its_time(out):
    again = f"{HDR10} ; {metadata()}; present"
    capture(out, f"no-validation; {again}; {again}; swapchain 8x8 B8G8R8A8_UNORM sRGB dimming=1;"
            f" {metadata()}; present;"
                 f"{HDR10}; present", scenario="1:display=sdr,3:display=hdr1000")
    assert sorted(spans(check(out, status=1))) == [
        ("dimming-unsupported", 2, 2), ("exceeds-display", 1, 1), ("format-not-offered", 1, 1),
        ("metadata-lost", 3, 3), ("metadata-on-sdr", 2, 2)]


@pytest.mark.parametrize("scenario, named", [
    ("0:suboptimal", "N from 1"),
    ("suboptimal", "N:EVENT"),
    ("1:suboptimal,2:explode", "2:explode"),
    ("1:resize=0x0", "resize=0x0"),
    ("1:display", "display=NAME"),
    ("1:display=absent.json", "absent.json"),
    ("1:out-of-date=1", "takes no value"),
    pytest.param(",".join(["1:suboptimal"] * 1001), "limit of 1000", id="too long"),
])
def test_a_bad_scenario_is_refused_before_the_application_starts(out, scenario, named):
    result = capture(out, "say started", status=2, scenario=scenario)
    assert named in result.stderr and result.stdout == "" and not out.exists()
