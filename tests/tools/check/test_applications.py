"""Well-behaved applications get no error and no warning, whatever the display does."""
import json

import pytest

from checking import check, spans
from support import flags, hdrsink, journal, need, need_plain_build, run

EVERY_EVENT = ("2:display=sdr,4:display=hdr1000,6:display=oled,8:resize=200x120,10:suboptimal,"
               "12:out-of-date,14:surface-lost")
HDR10_STREAM = ("log-level=error:hdr10=1:max-cll={},700:master-display="
                "G(13250,34500)B(7500,3000)R(34000,16000)WP(15635,16450)L(10000000,10)")
MPV = ("mpv --no-config --really-quiet --vo=gpu-next --gpu-api=vulkan --gpu-context=displayvk "
       "--target-colorspace-hint --untimed --framedrop=no").split()


def assert_no_alarm(folder):
    assert {each["severity"] for each in check(folder, "--strict", status=0)} <= {"note"}


def demo(folder, count, **settings):
    hdrsink("demo", "-o", folder, "--count", count, *flags(format="none", **settings))


def spaces_shown(folder, surface=0):
    """The colour space of each frame."""
    spaces = [line["color_space"] for line in journal(folder, "swapchain", surface)]
    return [spaces[line["swapchain"]] for line in journal(folder, "frame", surface)]


def make_clip(path, transfer=None, max_cll=1000):
    """A test card whose white is 400 nits in PQ. With no `transfer`, it is SDR. Subsampling or
    loss would push its edges far above MaxCLL."""
    need("ffmpeg")
    hdr = ["-vf", "format=yuv444p10le,zscale=tin=bt709:pin=bt709:min=bt709:"
           f"t={transfer}:p=bt2020:m=bt2020nc:npl=400,format=yuv444p10le", "-color_trc", transfer,
           "-color_primaries", "bt2020", "-colorspace", "bt2020nc"] if transfer else []
    stream = HDR10_STREAM.format(max_cll) if transfer == "smpte2084" else "log-level=error"
    run("ffmpeg", "-f", "lavfi", "-i", "testsrc2=s=160x90", "-frames:v", 16, *hdr,
        "-c:v", "libx265", "-x265-params", f"{stream}:lossless=1", path)
    return path


def play(folder, clip, *words, **settings):
    need("mpv")
    need_plain_build()
    hdrsink("run", "-o", folder, *flags(format="none", device_type="discrete", **settings),
            "--", *MPV, *words, clip)


@pytest.mark.parametrize("display", ["hdr1000", "hdr400", "oled", "sdr", "reference"])
def test_the_demo_raises_no_alarm_on_any_display(tmp_path, display):
    demo(tmp_path, 60, display=display, size="320x180")
    assert_no_alarm(tmp_path)
    assert set(spaces_shown(tmp_path)) == {
        "SRGB_NONLINEAR_KHR" if display == "sdr" else "HDR10_ST2084_EXT"}


def test_the_demo_raises_no_alarm_where_it_falls_back_to_scrgb(tmp_path):
    (tmp_path / "linear.json").write_text('{"formats": [{"color_space": "scRGB"}]}')
    demo(tmp_path / "out", 60, display=tmp_path / "linear.json", size="320x180")
    assert_no_alarm(tmp_path / "out")
    assert set(spaces_shown(tmp_path / "out")) == {"EXTENDED_SRGB_LINEAR_EXT"}


def test_the_demo_survives_every_event_and_loses_no_frame(tmp_path):
    demo(tmp_path, 15, size="320x180", scenario=EVERY_EVENT)
    assert_no_alarm(tmp_path)
    assert [line["after"] for line in journal(tmp_path, "scenario")] == list(range(2, 16, 2))
    assert [space == "HDR10_ST2084_EXT" for space in spaces_shown(tmp_path)] == [
        frame not in (2, 3) for frame in range(14)]
    assert [line["width"] for line in journal(tmp_path, "swapchain")] == [320] * 4 + [200] * 3
    assert spaces_shown(tmp_path, surface=1) == ["HDR10_ST2084_EXT"]


@pytest.mark.parametrize("scenario, surfaces", [("none", 1), (EVERY_EVENT, 2)])
def test_vkcube_raises_no_alarm(tmp_path, scenario, surfaces):
    need("vkcube", "Xvfb")
    need_plain_build()
    hdrsink("run", "-o", tmp_path, "--xvfb", *flags(format="none", scenario=scenario),
            "--", "vkcube", "--c", 20)
    result = json.loads(hdrsink("check", tmp_path, "--strict", "--json").stdout)
    assert (result["findings"], result["frames"], result["surfaces"]) == ([], 20, surfaces)


@pytest.mark.parametrize("transfer, settings, space", [
    ("smpte2084", {}, "HDR10_ST2084_EXT"),
    ("smpte2084", {"scenario": "2:out-of-date,4:suboptimal,6:display=oled,8:resize=200x120"},
     "HDR10_ST2084_EXT"),
    ("smpte2084", {"display": "sdr"}, "SRGB_NONLINEAR_KHR"),
    ("arib-std-b67", {}, "HDR10_HLG_EXT"),
    (None, {"display": "hdr400"}, "SRGB_NONLINEAR_KHR"),
])
def test_mpv_raises_no_alarm(tmp_path, transfer, settings, space):
    play(tmp_path / "out", make_clip(tmp_path / "clip.mkv", transfer), size="160x90", **settings)
    assert_no_alarm(tmp_path / "out")
    assert spaces_shown(tmp_path / "out")[-1] == space


def test_a_clips_own_fault_is_found_through_mpv(tmp_path):
    play(tmp_path / "out", make_clip(tmp_path / "clip.mkv", "smpte2084", 2000), size="160x90")
    assert "cll-above-mastering" in [rule for rule, *_ in
                                     spans(check(tmp_path / "out", "--strict", status=1))]


@pytest.mark.parametrize("mode, size", [(0, (200, 100)), (1, (160, 120))])
def test_a_full_screen_application_chooses_among_a_profiles_modes(tmp_path, mode, size):
    (tmp_path / "modes.json").write_text(
        '{"modes": [{"width": 200, "height": 100}, {"width": 160, "height": 120}]}')
    play(tmp_path / "out", make_clip(tmp_path / "clip.mkv"), f"--vulkan-display-mode={mode}",
         display=tmp_path / "modes.json")
    line = journal(tmp_path / "out", "swapchain")[-1]
    assert (line["width"], line["height"]) == size
