"""The driver's settings, as flags and as variables."""
import json

import pytest

from support import CLIENT, MANIFEST, capture, frame_path, hdrsink, journal, png_samples, run


def files(folder):
    return sorted(path.name for path in (folder / "surface0").iterdir())


def direct(script, status=0, cwd=None, **variables):
    """Runs the client on the driver without `hdrsink run`."""
    return run(CLIENT, script, status=status, cwd=cwd,
               env={"VK_DRIVER_FILES": MANIFEST, **variables})


def test_the_default_folder_holds_frames_and_a_journal(tmp_path):
    direct("swapchain 5x3; present 2", cwd=tmp_path)
    folder = tmp_path / "hdrsink-capture"
    assert files(folder) == ["000000.png", "000001.png", "journal.jsonl"]
    surface, swapchain, _, _, end = journal(folder)
    assert (surface["version"], surface["kind"], surface["application"]) == \
        (1, "headless", "client")
    assert (swapchain["width"], swapchain["height"], swapchain["format"],
            swapchain["color_space"]) == (5, 3, "A2B10G10R10_UNORM_PACK32", "HDR10_ST2084_EXT")
    assert end == {"event": "end", "presented": 2, "written": 2}


def test_frames_that_are_left_out_are_only_journalled(tmp_path):
    capture(tmp_path, "swapchain 4x4; present 12", frames="0, 2-8/3, 11-")
    chosen = [0, 2, 5, 8, 11]
    assert files(tmp_path)[:-1] == [f"{frame:06}.png" for frame in chosen]
    for line in journal(tmp_path, "frame"):
        assert (line["file"] is not None) == (line["measured"] is not None) == \
            (line["frame"] in chosen)
    assert journal(tmp_path)[-1] == {"event": "end", "presented": 12, "written": 5}


def test_format_none_measures_and_writes_no_image(tmp_path):
    capture(tmp_path, "swapchain 4x4; fill 1 0 0; present", format="NONE")
    assert files(tmp_path) == ["journal.jsonl"]
    line, = journal(tmp_path, "frame")
    assert (line["file"], line["measured"]["max_nits"]) == (None, 10000)


def test_stop_after_counts_every_present_and_ends_the_application(tmp_path):
    result = capture(tmp_path, "swapchain 4x4; say before; present 100; say after; exit 3",
                     stop_after=7, frames="6")
    assert result.stdout == "before\n"
    assert files(tmp_path) == ["000006.png", "journal.jsonl"]
    assert journal(tmp_path)[-1] == {"event": "end", "presented": 7, "written": 1}


def test_size_fixes_a_headless_extent(tmp_path):
    capture(tmp_path, "swapchain auto; present", size=" 33X21 ")
    assert png_samples(frame_path(tmp_path)).shape == (21, 33, 3)


def test_the_device_can_pass_for_another_kind(tmp_path):
    answer = json.loads(capture(tmp_path, "query", status=125, device_type="discrete",
                                vendor_id="0x1002").stdout)
    assert (answer["device_type"], answer["vendor_id"]) == (2, 0x1002)
    assert answer["device"].startswith("hdrsink (llvmpipe")


def test_a_frame_equal_to_the_one_before_is_not_encoded_again(tmp_path):
    result = capture(tmp_path, "swapchain 64x64; present 3; touch; present 2; dimming 0; present",
                     log="debug")
    assert result.stderr.count("is encoded") == 3
    contents = [frame_path(tmp_path, frame).read_bytes() for frame in range(6)]
    assert [contents.index(content) for content in contents] == [0, 0, 0, 3, 3, 5]


BAD_VALUES = [
    ("format", "jpeg", "png"), ("frames", "5-2", "5-2"), ("stop-after", "0", "from 1"),
    ("display", "hdr100", "hdr1000"), ("size", "1920", "WxH"), ("renderer", "gpu", "lavapipe"),
    ("device-type", "cpu", "discrete"), ("vendor-id", "amd", "0x1002"),
    ("sdr-white", "nan", "nits"), ("png-chunks", "old", "draft"), ("sync", "2", "0 or 1"),
    ("threads", "-1", "auto"), ("log", "all", "debug"), ("effort", "9", "small"),
    ("avif-quality", "101", "lossless"), ("encoding", "hlg", "source"),
    ("scenario", "3:explode", "resize")]


@pytest.mark.parametrize("name, value, allowed", BAD_VALUES)
def test_a_bad_value_is_named_with_what_is_allowed(tmp_path, name, value, allowed):
    by_flag = hdrsink("run", f"--{name}={value}", "touch", "ran", status=2, cwd=tmp_path)
    variable = "HDRSINK_" + name.upper().replace("-", "_")
    by_variable = direct("query", status=99, cwd=tmp_path, **{variable: value})
    assert "vkCreateInstance" in by_variable.stderr
    for result in by_flag, by_variable:
        line, = [line for line in result.stderr.splitlines() if line.startswith("hdrsink:")]
        assert name in line and f'"{value}"' in line and allowed in line
    assert not list(tmp_path.iterdir())


def test_an_unknown_variable_is_warned_of_once_with_the_nearest_name(tmp_path):
    variables = {"HDRSINK_FRAME": "3", "HDRSINK_UPDATE": "1"}
    for result in (direct("query", **variables),
                   capture(tmp_path, "swapchain 1x1; present", env=variables)):
        assert result.stderr.count("HDRSINK_FRAME is not a setting; did you mean HDRSINK_FRAMES?") \
            == result.stderr.count("warning") == 1


def test_a_flag_overrides_its_variable(tmp_path):
    capture(tmp_path, "swapchain 1x1; present 3", frames="2",
            env={"HDRSINK_FRAMES": "0", "HDRSINK_OUTPUT": tmp_path / "other"})
    assert files(tmp_path) == ["000002.png", "journal.jsonl"]


def test_without_a_renderer_one_line_says_what_to_install(tmp_path):
    result = direct("no-validation; query", status=99, XDG_DATA_DIRS=tmp_path,
                    HDRSINK_RENDERER="lavapipe")
    line, = [line for line in result.stderr.splitlines() if line.startswith("hdrsink:")]
    assert "mesa-vulkan-drivers" in line


def test_a_windows_line_ending_is_no_part_of_a_path(tmp_path):
    (tmp_path / "tv.json").write_text(hdrsink("displays", "oled", "--json").stdout)
    direct("swapchain 1x1; present", cwd=tmp_path, HDRSINK_OUTPUT="an out \r",
           HDRSINK_DISPLAY="tv.json\r\n", HDRSINK_FORMAT="PNG\r")
    assert frame_path(tmp_path / "an out ").exists()


def test_a_frame_list_that_chooses_nothing_is_warned_of(tmp_path):
    for frames, is_warned in ("3", True), ("2", False), ("none", False):
        result = capture(tmp_path / frames, "swapchain 1x1; present 3", frames=frames)
        assert ("--frames chose none" in result.stderr) == is_warned
