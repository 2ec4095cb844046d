"""Which presents become frames: start=content, settle, and named frames."""
import json

import pytest

from support import CLIENT, MANIFEST, capture, frame_path, hdrsink, journal, png_samples, run

DOT = "rect 1 1 1 1 1 1 1"


def names(folder):
    return sorted(path.name for path in (folder / "surface0").glob("*.png"))


def events(folder):
    return [line["event"] for line in journal(folder)][2:]


@pytest.mark.parametrize("pair", ["", "B8G8R8A8_UNORM sRGB", "R16G16B16A16_SFLOAT scRGB"])
def test_flat_pictures_before_the_first_content_are_skipped(tmp_path, pair):
    capture(tmp_path, f"swapchain 4x4 {pair}; present; fill 1 0 0; rect 0 0 2 2 1 0 0 0; present;"
            f"{DOT}; present; fill 0 0 0; present 9", start="content", frames="0,2", stop_after=3,
            scenario="3:suboptimal")
    assert events(tmp_path) == ["skipped"] * 2 + ["frame"] * 3 + ["scenario", "end"]
    assert names(tmp_path) == ["000000.png", "000002.png"]
    assert png_samples(frame_path(tmp_path))[1, 1, 1] > 0


def test_a_run_without_content_says_so(tmp_path):
    result = capture(tmp_path, "swapchain 4x4; present 5", start="content", status=125)
    assert "no frame with content: 5 presents of one colour" in result.stderr


def test_a_picture_that_stands_is_written_alone(tmp_path):
    capture(tmp_path / "want", "swapchain 8x8; rect 4 4 2 2 1 0 1; present")
    capture(tmp_path / "got", f"swapchain 8x8; present 5; {DOT}; present 2; fill 0 0 0;"
            "rect 4 4 2 2 1 0 1; present 3; exit 9", settle=3)
    assert events(tmp_path / "got") == ["skipped"] * 9 + ["frame", "end"]
    assert frame_path(tmp_path / "got").read_bytes() == frame_path(tmp_path / "want").read_bytes()


def test_a_picture_that_the_application_goes_idle_on_is_written(tmp_path):
    capture(tmp_path / "want", f"swapchain 8x8; {DOT}; present")
    capture(tmp_path / "got", f"swapchain 8x8; present; {DOT}; present; pause", settle=30, idle=0.3)
    assert journal(tmp_path / "got")[-1] == {"event": "end", "presented": 1, "written": 1}
    assert frame_path(tmp_path / "got").read_bytes() == frame_path(tmp_path / "want").read_bytes()


def test_settling_waits_for_the_last_event(tmp_path):
    capture(tmp_path, f"swapchain 4x4; {DOT}; try present 99", settle=2, scenario="5:suboptimal")
    assert len(journal(tmp_path, "skipped")) == 6


@pytest.mark.parametrize("rounds, settings", [(10, {}), (1000, {"stop_after": 20})])
def test_a_picture_that_never_settles_fails_with_the_region(tmp_path, rounds, settings):
    result = capture(tmp_path, f"swapchain 16x16; {DOT}; present; repeat {rounds};"
                     "rect 5 6 3 2 1 0 0; present; rect 5 6 3 2 0 1 0; present; end", settle=2,
                     status=125, **settings)
    assert "never settled" in result.stderr and "region 5,6,3,2" in result.stderr
    assert names(tmp_path) == []


def test_the_driver_settles_without_the_command(tmp_path):
    variables = {"VK_DRIVER_FILES": MANIFEST, "VK_ICD_FILENAMES": MANIFEST, "HDRSINK_SETTLE": 2,
                 "HDRSINK_OUTPUT": tmp_path, "HDRSINK_STOP_AFTER": 9}
    run(CLIENT, f"swapchain 4x4; {DOT}; present 5; exit 9", env=variables)
    assert names(tmp_path) == ["000000.png"]
    result = run(CLIENT, "swapchain 4x4; repeat 20; touch; present; end", env=variables, status=125)
    assert "never settled" in result.stderr


SCENES = ("swapchain 4x4; present; label other; present; label hdrsink:menu; fill 1 0 0; present 2;"
          "label hdrsink:été.2; fill 0 1 0; present")


def test_only_named_frames_are_written_and_they_pair_by_name(tmp_path):
    capture(tmp_path / "golden", SCENES, frames="named")
    assert names(tmp_path / "golden") == ["menu.png", "été.2.png"]
    assert [(line["frame"], line["name"]) for line in journal(tmp_path / "golden", "frame")
            if line["file"]] == [(2, "menu"), (4, "été.2")]
    capture(tmp_path / "later", SCENES.replace("present;", "present 3;", 1), frames="named")
    hdrsink("compare", "--exact", tmp_path / "golden", tmp_path / "later")


def test_names_leave_numbered_captures_as_they_are(tmp_path):
    capture(tmp_path, SCENES)
    assert names(tmp_path) == [f"00000{n}.png" for n in range(5)]


@pytest.mark.parametrize("name, cause", [
    ("MENU", "an earlier frame"), ("../escape", "never a path"), ("", "1 to 100"),
    ("x" * 300, "1 to 100"), ("000007", "a number"), (".hidden", "a dot"), ("a\x1bb", "printable")])
def test_a_repeated_or_unusable_name_is_reported_and_loses_no_frame(tmp_path, name, cause):
    result = capture(tmp_path, f"swapchain 4x4; label hdrsink:menu; present; label hdrsink:{name};"
                     "present", frames="named")
    assert cause in result.stderr and "\x1b" not in result.stderr
    assert sorted(path.name for path in tmp_path.rglob("*.png")) == ["000001.png", "menu.png"]
    report = json.loads(hdrsink("check", "--json", tmp_path, status=1).stdout)
    assert "frame-name" in [finding["rule"] for finding in report["findings"]]


def test_named_frames_are_overwritten_only_where_a_journal_lists_them(tmp_path):
    capture(tmp_path, SCENES, frames="named")
    (tmp_path / "surface0" / "title.png").write_text("mine")
    hdrsink("run", "-o", tmp_path, "--overwrite", "--frames=named", CLIENT,
            "swapchain 4x4; label hdrsink:title; present")
    assert names(tmp_path) == ["title.png"] and (tmp_path / "surface1" / "title.png").exists()
    assert (tmp_path / "surface0" / "title.png").read_text() == "mine"
