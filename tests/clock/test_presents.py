"""The frame clock under a Vulkan application."""
import math
import shutil

import pytest

from support import BUILD, CLIENT, MANIFEST, capture, hdrsink, journal, run

# The first readings are some nanoseconds early.
START = "swapchain 8x8; present; time;"
SCRIPT = START + "repeat 5; present; time; end"


def times(result):
    first, *later = map(int, result.stdout.split())
    return [time - first for time in later]


@pytest.mark.parametrize("renderer", ["lavapipe", "swiftshader"])
def test_each_present_takes_exactly_one_frame(tmp_path, renderer):
    result = capture(tmp_path, SCRIPT, clock=50, renderer=renderer)
    assert times(result) == [20_000_000 * frame for frame in range(1, 6)]
    assert journal(tmp_path, "surface")[0]["clock"] == 50


def test_a_rate_may_be_a_ratio_and_does_not_drift(tmp_path):
    result = capture(tmp_path, START + "present 120; time", clock="24000/1001",
                     frames="none")
    assert math.isclose(times(result)[0], 5_005_000_000, abs_tol=1)


def test_a_sleep_is_part_of_its_frame_and_a_long_one_skips_frames(tmp_path):
    result = capture(tmp_path, START + "sleep 5; present; time; sleep 50; present; time", clock=50)
    assert times(result) == [20_000_000, 80_000_000]


@pytest.mark.parametrize("milliseconds", [3, 19, 47])
def test_the_time_that_the_start_took_shifts_no_frame(tmp_path, milliseconds):
    result = capture(tmp_path, f"swapchain 8x8; sleep {milliseconds}; acquire; time;"
                               "repeat 2; present; time; end", clock=50)
    assert times(result) == pytest.approx([20_000_000, 40_000_000], abs=8)


def test_a_thread_never_begins_two_frames_at_one_moment(tmp_path):
    script = START + "acquire; time; acquire; time; present 2; acquire; time"
    result = capture(tmp_path, script, clock=50)
    assert times(result) == [0, 1000, 40_000_000]


def test_timeout_and_idle_count_real_time(tmp_path):
    def start(folder, script, *options, status=0):
        return hdrsink("run", "--clock=50", "-o", tmp_path / folder, *options, "--", CLIENT,
                       START + script, status=status)
    hour = start("hour", "sleep 3600000; present; time", "--timeout=600", "--idle=600")
    assert times(hour) == [3600_020_000_000]
    start("timeout", "repeat 1000000; sleep 1000; end", "--timeout=1", status=124)
    idle = start("idle", "repeat 5000; sleep 1000; end; say woke", "--idle=0.2")
    assert "woke" not in idle.stdout


def test_the_default_is_the_real_clock(tmp_path):
    result = capture(tmp_path, "swapchain 8x8; spawn printenv; present")
    assert "libhdrsink_clock" not in result.stdout
    assert "clock" not in journal(tmp_path, "surface")[0]


def test_a_wrapper_that_drops_the_preload_is_told_and_not_journalled(tmp_path):
    result = hdrsink("run", "--clock=60", "-o", tmp_path, "--", "env", "-u", "LD_PRELOAD", CLIENT,
                     SCRIPT)
    assert "cannot take hold" in result.stderr
    assert "clock" not in journal(tmp_path, "surface")[0]


def test_the_variable_without_run_is_told(tmp_path):
    result = run(CLIENT, SCRIPT, env={"HDRSINK_CLOCK": 60, "HDRSINK_OUTPUT": tmp_path,
                                      "VK_DRIVER_FILES": MANIFEST})
    assert "needs 'hdrsink run'" in result.stderr


def test_a_tree_whose_path_ld_preload_cannot_spell_works(tmp_path):
    tree = tmp_path / "with space"
    for folder in "bin", "lib", "share":
        shutil.copytree(BUILD / folder, tree / folder)
    result = run(tree / "bin" / "hdrsink", "run", "--clock=50", "-o", tmp_path / "out", "--",
                 CLIENT, SCRIPT)
    assert times(result)[-1] == 100_000_000


@pytest.mark.parametrize("value", ["0", "-60", "fast", "60/0", "60/", "nan", "1e9", "60/1/1"])
def test_a_rate_that_is_none_is_refused(tmp_path, value):
    assert "frames a second" in capture(tmp_path, SCRIPT, clock=value, status=2).stderr
