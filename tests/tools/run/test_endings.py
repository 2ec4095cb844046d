"""Every run ends, and says why: --timeout, --idle, count-by, and what is left behind."""
import json
import os
import re

import pytest

from support import CLIENT, capture, hdrsink, journal, need

THREE_FRAMES = "swapchain 4x4; present 3"


def is_alive(text):
    try:
        os.kill(int(text), 0)
    except ProcessLookupError:
        return False
    return True


def run_script(folder, options, script, *arguments, **more):
    """`script` is for sh, and has the client as $0."""
    return hdrsink("run", "-o", folder, *options, "sh", "-c", script, CLIENT, *arguments, **more)


def test_a_timeout_keeps_the_frames_and_ends_all_that_was_started(tmp_path):
    result = run_script(
        tmp_path, ["--timeout=5"],
        'setsid sh -c \'trap "" TERM; echo $$; exec sleep 600\' & "$0" "$1"',
        THREE_FRAMES + "; pause", status=124)
    assert not is_alive(result.stdout)
    assert "--timeout: it last presented" in result.stderr and "3 times" in result.stderr
    assert len(journal(tmp_path, "frame")) == 3
    assert journal(tmp_path)[-1] == {"event": "died", "signal": None, "timeout": True, "lost": 0}
    assert "--timeout" in hdrsink("check", tmp_path, status=1).stdout


def test_an_application_stuck_on_an_old_swapchain_is_told_and_has_not_presented(tmp_path):
    """The journal grows until just before the end, but by no frame."""
    result = hdrsink("run", "-o", tmp_path, "--timeout=5", "--scenario=3:out-of-date", CLIENT,
                     THREE_FRAMES + "; try present 70; repeat 100; swapchain 8x8; sleep 100; end",
                     status=124)
    assert result.stderr.count("keeps using a swapchain that is out of date") == 1
    assert float(re.search(r"last presented ([0-9.]+) s", result.stderr)[1]) > 0.5


def test_a_timeout_says_how_far_a_program_without_frames_got(tmp_path):
    result = hdrsink("run", "-o", tmp_path, "--timeout", "0.2", "sleep", "600", status=124)
    assert "--timeout: it never loaded Vulkan" in result.stderr


def test_a_pause_ends_the_run_well_but_only_after_a_frame(tmp_path):
    hdrsink("run", "-o", tmp_path, "--idle=0.3", CLIENT,
            "swapchain 4x4; spawn sleep 0.6; present; pause")
    assert journal(tmp_path)[-1] == {"event": "end", "presented": 1, "written": 1}


def test_a_pause_does_not_hide_a_crash_before_it(tmp_path):
    run_script(tmp_path, ["--idle=3"], '"$0" "$1"; exec sleep 600', THREE_FRAMES + "; kill",
               status=125)
    assert journal(tmp_path)[-1]["event"] == "died"
    hdrsink("check", tmp_path, status=1)


@pytest.mark.parametrize("option", ["--timeout=0", "--idle=soon", "--timeout=-1", "--idle=1e9"])
def test_bad_seconds_are_refused(tmp_path, option):
    assert "expected seconds" in hdrsink("run", "-o", tmp_path, option, "true", status=2).stderr


@pytest.mark.parametrize("script, wanted", [
    ("say hello", ["never loaded Vulkan", "no window system", "--xvfb"]),
    ("devices", ["listed Vulkan's devices and made none", "--device-type discrete"]),
    ("query", ["and no swapchain"]),
    ("swapchain 4x4", ["made a swapchain and never presented"])])
def test_a_run_without_frames_says_how_far_it_got(tmp_path, script, wanted):
    message = capture(tmp_path, script, status=125).stderr
    assert all(part in message for part in ["presented no frame", *wanted])


def test_count_by_run_ends_a_program_that_is_restarted_for_ever(tmp_path):
    run_script(tmp_path, ["--count-by=run", "--stop-after=8"], 'while :; do "$0" "$1"; done',
               THREE_FRAMES)
    ends = [journal(tmp_path, "end", surface)[0]["presented"] for surface in range(3)]
    assert ends == [3, 3, 2]


def test_count_by_run_counts_processes_that_present_at_once(tmp_path):
    run_script(tmp_path, ["--count-by=run", "--stop-after=300"],
               '"$0" "$1" & "$0" "$1" & "$0" "$1"; exit 3', "swapchain 4x4; present 100000")
    ends = [json.loads(path.read_text().splitlines()[-1])
            for path in tmp_path.glob("*/journal.jsonl") if path.stat().st_size]
    assert sum(end["presented"] for end in ends) == len(list(tmp_path.glob("*/*.png"))) == 300


@pytest.mark.parametrize("launcher", [[], ["env", "-u", "HDRSINK_RUN_CHANNEL"]])
def test_a_new_surface_finds_the_display_as_the_scenario_left_it(tmp_path, launcher):
    result = hdrsink("run", "-o", tmp_path, "--count-by=run",
                     "--scenario=2:display=hdr400,2:resize=8x6,2:surface-lost,3:suboptimal",
                     *launcher, CLIENT,
                     "swapchain 4x4; present 2; window 1; query; swapchain auto; try present 2")
    query, *results = result.stdout.splitlines()
    assert json.loads(query)["extent"] == [8, 6]
    assert results == ["present SUCCESS", "present SUBOPTIMAL"]
    assert journal(tmp_path, "surface", 1)[0]["display"]["name"] == "hdr400"
    assert [line["action"] for line in journal(tmp_path, "scenario", 1)] == ["suboptimal"]


def test_an_event_reaches_the_surfaces_that_did_not_present(tmp_path):
    result = capture(tmp_path, "swapchain 4x4; window 1; swapchain 4x4; present 2; window 0;"
                     "try present", count_by="run", scenario="2:out-of-date")
    assert result.stdout == "acquire OUT_OF_DATE\n"


def test_a_daemon_does_not_outlive_a_private_desktop(tmp_path):
    need("Xvfb")
    script = 'setsid sleep 600 >/dev/null 2>&1 & echo $!; "$0" "$1"'
    assert not is_alive(run_script(tmp_path, ["--xvfb"], script, THREE_FRAMES).stdout)
