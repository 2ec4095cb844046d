"""What a program reads on the frame clock, and how its waits end. None of these presents."""
import math
import os
import signal
import time
from collections import defaultdict
from datetime import datetime, timezone
from pathlib import Path

import pytest

from support import BUILD, SANITIZED, hdrsink, need, run

HERE = Path(__file__).parent
PROBE = BUILD / "tests" / "clock_probe"
MS = 10**6
SECOND = 10**9
HOUR = 3600 * SECOND
START = int(datetime(2025, 1, 1, 12, tzinfo=timezone.utc).timestamp())
NO_FRAME = 125


@pytest.fixture
def clocked(tmp_path):
    def start(*program, status=NO_FRAME, **options):
        return hdrsink("run", "--clock=60", "-o", tmp_path / "out", "--", *program, status=status,
                       **options)
    return start


def values(result):
    *lines, last = result.stdout.splitlines()
    assert last == "done", result.stderr
    found = defaultdict(list)
    for name, *numbers in map(str.split, lines):
        found[name] += map(int, numbers)
    return found


def frame_time(frame):
    return math.ceil(frame * SECOND / 60)


def test_every_way_to_tell_the_time_starts_at_the_fixed_date(clocked):
    found = values(clocked(PROBE, "readings"))
    assert [date - START * SECOND for date in found["first"]] == [0, 1, 2, 3, 4, 5, 6, 7, 8, 8]
    for name in "time", "gettimeofday":
        assert found[name] == [START * SECOND + HOUR], name
    for name in "timespec_get", "realtime", "coarse", "syscall":
        assert found[name] == [START * SECOND + 8 + HOUR], name
    for name in "monotonic", "raw", "boottime", "clock":
        assert found[name] == [HOUR], name


def test_every_timed_wait_ends_exactly_at_its_deadline(clocked):
    found = values(clocked(PROBE, "timeouts"))
    assert len(found) == 30
    assert found == {name: [SECOND, 1] for name in found}


def test_every_timed_wait_ends_early_when_it_is_answered(clocked):
    found = values(clocked(PROBE, "answers"))
    assert len(found) == 23
    assert found == {name: [250 * MS, 0] for name in found}


def test_a_thread_that_sleeps_in_the_background_keeps_step_with_the_frames(clocked):
    found = values(clocked(PROBE, "background"))
    assert found["frame"] == [frame_time(frame) for frame in range(1, 7)]
    assert found["progress"] == [moment // (3 * MS) for moment in found["frame"]]


def test_work_on_another_thread_is_done_by_the_next_frame(clocked):
    assert values(clocked(PROBE, "loader"))["progress"] == [1] * 6


def test_a_turn_of_an_event_loop_finds_all_that_a_slow_sender_has_for_it(clocked):
    assert values(clocked(PROBE, "turns")) == {"found": [5, 5, 5], "after": [0]}


def test_after_an_event_a_thread_that_is_woken_lets_its_waker_finish(clocked):
    assert values(clocked(PROBE, "handover")) == {"found": [7, 7], "after": [frame_time(2)]}


def test_a_waker_that_spins_until_the_other_is_done_is_not_left_behind(clocked):
    result = clocked(PROBE, "spinning-handover")
    assert values(result) == {"found": [0], "after": [frame_time(1)]}
    assert "keeps running" not in result.stderr


def test_the_background_of_an_idle_program_is_no_faster_than_real_time(clocked):
    before = time.monotonic_ns()
    found = values(clocked(PROBE, "idle"))
    assert found["after"][0] <= time.monotonic_ns() - before


def test_the_renderer_and_its_threads_keep_real_time(clocked):
    before = int(time.time()) - 1
    *real, framed = values(clocked(PROBE, "renderer"))["date"]
    assert [before <= date <= time.time() for date in real] == [True, True]
    assert framed == START


def test_a_thread_that_never_rests_is_named_and_left_behind(clocked):
    result = clocked(PROBE, "restless")
    assert values(result)["frame"] == [frame_time(frame) for frame in range(1, 7)]
    assert "(clock_probe) keeps running" in result.stderr


def test_spinning_on_the_clock_is_let_forward_the_same_way_each_time(clocked):
    found = values(clocked(PROBE, "spin"))
    for reached, wanted in zip(found["after"], (50 * MS, 100 * MS, 2 * SECOND), strict=True):
        assert wanted <= reached <= wanted * 1.02
    assert values(clocked(PROBE, "spin")) == found


def test_a_timer_descriptor_counts_the_intervals_that_were_missed(clocked):
    assert values(clocked(PROBE, "interval")) == {"count": [1, 3], "left": [5 * MS]}


def test_children_share_the_clock_after_fork_and_exec(clocked):
    assert values(clocked(PROBE, "child")) == {"forked": [100 * SECOND], "waited": [1100 * SECOND]}


def test_the_applications_signal_still_interrupts_a_sleep(clocked):
    assert values(clocked(PROBE, "interrupted")) == {"rest": [600 * MS]}


def test_an_application_that_handles_sigurg_gets_none_of_ours(clocked):
    assert values(clocked(PROBE, "own-sigurg")) == {"slept": [1000 * SECOND], "signals": [0]}


def test_no_time_passes_while_the_driver_waits_for_the_run(clocked):
    assert values(clocked(PROBE, "hold")) == {"held": [0], "progress": [3]}


def test_time_runs_free_for_a_process_that_outlives_a_killed_run(clocked):
    assert values(clocked(PROBE, "outlive", status=-signal.SIGKILL))["slept"][0] >= 50 * MS


def test_the_clocks_and_waits_of_cxx_follow(clocked, tmp_path):
    need("g++")
    run("g++", "-pthread", HERE / "chrono.cpp", "-o", tmp_path / "chrono")
    found = values(clocked(tmp_path / "chrono"))
    assert found.pop("date") == [START]
    assert list(found.values()) == [[HOUR]] * 5


@pytest.mark.parametrize("compiler", ["gcc", "clang"])
def test_a_program_with_address_sanitizer_follows(clocked, tmp_path, compiler):
    need(compiler)
    run(compiler, "-fsanitize=address", "-D_GNU_SOURCE", "-pthread", f"-I{HERE.parents[1]}",
        HERE / "probe.c", HERE / "probe_waits.c", "-o", tmp_path / "probe")
    found = values(clocked(tmp_path / "probe", "timeouts"))
    assert list(found.values()) == [[SECOND, 1]] * 30


@pytest.mark.skipif(SANITIZED, reason="a sanitized hdrsink refuses any LD_PRELOAD")
def test_the_users_own_preload_stays_and_sees_the_calls_that_are_not_ours(clocked, tmp_path):
    source = tmp_path / "own.c"
    source.write_text("unsigned geteuid(void) { return 4242; }")
    run("cc", "-shared", "-fPIC", source, "-o", tmp_path / "own.so")
    result = clocked("sh", "-c", "id -u; date +%s", env={"LD_PRELOAD": tmp_path / "own.so"})
    assert result.stdout.split() == ["4242", str(START)]


@pytest.mark.skipif(SANITIZED, reason="a sanitized hdrsink refuses any LD_PRELOAD")
def test_the_users_own_preload_sees_the_waits_that_we_pass_on(clocked, tmp_path):
    source = tmp_path / "own.c"
    source.write_text("int pthread_cond_wait(void *condition, void *mutex) { return 4242; }")
    run("cc", "-shared", "-fPIC", source, "-o", tmp_path / "own.so")
    source.write_text("int pthread_cond_wait(void *, void *);"
                      "int main(void) { return pthread_cond_wait(0, 0) == 4242 ? 42 : 1; }")
    run("cc", source, "-o", tmp_path / "waiter")
    clocked(tmp_path / "waiter", env={"LD_PRELOAD": tmp_path / "own.so"}, status=42)


def test_hash_seeds_are_pinned_unless_the_user_chose_them(clocked):
    result = clocked("sh", "-c", "echo $QT_HASH_SEED $PYTHONHASHSEED $PERL_HASH_SEED",
                     env={"PYTHONHASHSEED": 7})
    assert result.stdout.split() == ["0", "7", "0"]


def test_a_static_program_is_said_to_keep_real_time(clocked, tmp_path):
    source = tmp_path / "still.c"
    source.write_text("int main(void) { return 0; }")
    run("cc", "-static", source, "-o", tmp_path / "still")
    result = clocked("still", env={"PATH": f"{tmp_path}:{os.environ['PATH']}"})
    assert "cannot take hold of still, which keeps real time: it is linked statically" \
        in result.stderr
    assert "cannot take hold" not in clocked("true").stderr
