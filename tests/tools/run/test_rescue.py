"""However an application dies under `hdrsink run`, its finished frames reach the disk.
`tools/dev stress` repeats the seeded cases many times."""
import json
import os
import random
import signal
import subprocess
import time

import pytest

from support import (CLIENT, HDRSINK, P3, capture, environment, flags, hdrsink, journal,
                     need_plain_build, run)

KILLS = int(os.environ.get("HDRSINKTEST_KILLS", 6))
EXITS = int(os.environ.get("HDRSINKTEST_EXITS", 12))


def files(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def noise(folder, width, height):
    """Frames that are slow to encode, so that some are always on their way."""
    (folder / "noise").write_bytes(random.Random(1).randbytes(width * height * 4))
    return (f"no-validation; swapchain {width}x{height}; load {folder}/noise;"
            f"metadata {P3} 1000 0.001 2000 500 vivid=0102")


@pytest.mark.parametrize("ending, status, number", [
    ("kill", 128 + 9, 9), ("segv", 128 + 11, 11), ("abort", 128 + 6, 6), ("_exit 0", 0, None),
    ("exec false", 1, None)])
def test_a_death_keeps_every_frame_and_is_told(tmp_path, ending, status, number):
    script = f"{noise(tmp_path, 640, 360)}; repeat 8; touch; present; end"
    capture(tmp_path / "well", script)
    capture(tmp_path / "dead", f"{script}; {ending}", status=status)
    well, dead = (files(tmp_path / name / "surface0") for name in ("well", "dead"))
    assert well.pop("journal.jsonl").splitlines()[:-1] == \
        dead.pop("journal.jsonl").splitlines()[:-1]
    assert len(dead) == 8 and dead == well
    assert journal(tmp_path / "dead")[-1] == {
        "event": "died", "signal": number, "timeout": False, "lost": 0}
    report = json.loads(hdrsink("check", "--json", tmp_path / "dead", status=1).stdout)
    message, = [each["message"] for each in report["findings"]
                if each["rule"] == "capture-incomplete"]
    assert (signal.Signals(number).name if number else "without closing") in message


def test_the_frames_are_encoded_as_the_dead_process_would_have(tmp_path):
    script = f"{noise(tmp_path, 160, 90)}; repeat 4; touch; present; end"
    for name, ending, status in ("well", "", 0), ("dead", "kill", 137):
        hdrsink("run", "-o", tmp_path / name, "sh", "-c", '"$@"; exit $?', "sh", "env",
                "HDRSINK_FORMAT=avif", "HDRSINK_AVIF_QUALITY=80", CLIENT, f"{script}; {ending}",
                status=status)
    well, dead = (files(tmp_path / name / "surface0") for name in ("well", "dead"))
    assert all(dead[f"00000{n}.avif"] == well[f"00000{n}.avif"] for n in range(4))
    assert journal(tmp_path / "dead")[-1]["signal"] == 9


def test_a_renderer_that_is_not_lavapipe_loses_nothing_either(tmp_path):
    need_plain_build()
    script = f"{noise(tmp_path, 640, 360)}; repeat 6; touch; present; end"
    capture(tmp_path / "well", script)
    capture(tmp_path / "dead", f"{script}; kill", status=137, renderer="swiftshader")
    hdrsink("compare", "--exact", tmp_path / "well", tmp_path / "dead")


def test_a_death_after_a_failed_present_keeps_the_frames_and_the_cause(tmp_path):
    script = f"{noise(tmp_path, 640, 360)}; repeat 6; touch; present; end"
    capture(tmp_path / "out", f"{script}; try present-unacquired; abort", status=128 + 6)
    lines = journal(tmp_path / "out")
    assert [line["event"] for line in lines[-7:]] == ["frame"] * 6 + ["error"]
    assert len(files(tmp_path / "out" / "surface0")) == 7


def test_a_process_that_dies_just_after_its_wrapper_has_ended_loses_nothing(tmp_path):
    """As with `timeout -s KILL`, or a script whose last command is `kill`."""
    script = (f"{noise(tmp_path, 160, 90)}; present; say up; sleep 200;"
              "repeat 3; touch; present; end; kill")
    hdrsink("run", "-o", tmp_path / "out", "sh", "-c", '{ "$0" "$1" & } | head -n 1', CLIENT,
            script, status=125)
    assert [line["event"] for line in journal(tmp_path / "out")[-5:]] == ["frame"] * 4 + ["died"]


def test_a_process_that_died_long_before_the_application_is_not_given_its_signal(tmp_path):
    wait = 'until test -e "$2/surface0/000000.png"; do sleep 0.1; done; sleep 5'
    hdrsink("run", "-o", tmp_path, "sh", "-c", f'"$0" "$1"; {wait}; kill -TERM $$', CLIENT,
            "swapchain 4x4; present; abort", tmp_path, status=128 + 15)
    assert journal(tmp_path, "died")[0]["signal"] is None


def test_a_run_that_is_out_of_descriptors_leaves_no_process_waiting(tmp_path):
    many = 'ulimit -Sn 1024; for i in $(seq 12); do "$0" "$1" & done; wait'
    (tmp_path / "wait").write_text(f"until test -e {tmp_path}/out/surface11; do sleep 0.1; done")
    result = run("sh", "-c", 'ulimit -Sn 14; exec "$@"', "sh", HDRSINK, "run",
                 "-o", tmp_path / "out", "--count-by=run", "sh", "-c", many, CLIENT,
                 f"no-validation; swapchain 4x4; present; spawn sh {tmp_path}/wait")
    assert "too many files are open" in result.stderr
    assert len(list(tmp_path.glob("out/surface*/000000.png"))) == 12


def test_a_journal_that_was_swapped_for_a_link_is_not_followed(tmp_path):
    (tmp_path / "mine").write_text("mine")
    path = tmp_path / "out" / "surface0" / "journal.jsonl"
    result = capture(tmp_path / "out", "swapchain 4x4; present;"
                     f"spawn ln -sf {tmp_path}/mine {path}; _exit 0", status=125)
    assert "cannot be kept" in result.stderr and (tmp_path / "mine").read_text() == "mine"


def start_clients(folder, script, count, **settings):
    """Each client first prints its process number, then its mark after each present."""
    lines = "".join(f'"$0" "$1; repeat 40; touch; present; say {i}; end; pause" & echo pid $!;'
                    f'until test -s "$2/surface{i}/journal.jsonl"; do sleep 0.01; done;'
                    for i in range(count))
    return subprocess.Popen(
        [HDRSINK, "run", "-o", folder, *flags(**settings), "sh", "-c", f"{lines} echo up; wait",
         CLIENT, script, folder],
        stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True, env=environment())


@pytest.mark.parametrize("extension, count", [("png", 1), ("avif", 1), ("png", 3)])
def test_kills_at_random_moments_lose_no_frame_and_tear_no_file(tmp_path, extension, count):
    script = noise(tmp_path, *((640, 360) if extension == "png" else (96, 54)))
    capture(tmp_path / "well", f"{script}; repeat 40; touch; present; end", format=extension)
    well = files(tmp_path / "well" / "surface0")
    for seed in range(-(-KILLS // 3 // count)):
        chance = random.Random(seed)
        folder = tmp_path / "dead"
        process = start_clients(folder, script, count, format=extension)
        said = []
        while "up" not in said:
            said.append(process.stdout.readline().strip())
            assert said[-1]
        for victim in [int(line.split()[1]) for line in said if line.startswith("pid")]:
            time.sleep(chance.uniform(0, 0.08 / count))
            os.kill(victim, signal.SIGKILL)
        said += process.communicate(timeout=300)[0].split()
        for i in range(count):
            dead = files(folder / f"surface{i}")
            lines = [json.loads(line) for line in dead.pop("journal.jsonl").splitlines()]
            listed = [line["file"] for line in lines if line["event"] == "frame"]
            assert said.count(str(i)) <= len(listed), f"seed {seed}"
            assert listed == sorted(dead) == sorted(well)[:len(listed)], f"seed {seed}"
            assert all(dead[name] == well[name] for name in dead), f"seed {seed}"
            assert lines[-1]["event"] == "died", f"seed {seed}"
        subprocess.run(["rm", "-r", folder], check=True)


def test_exit_from_a_signal_handler_never_hangs(tmp_path):
    need_plain_build()
    script = noise(tmp_path, 128, 72)
    for seed in range(EXITS):
        delay = random.Random(seed).uniform(0.05, 12)
        result = hdrsink("run", "-o", tmp_path / "out", "--overwrite", "--timeout=120", CLIENT,
                         f"{script}; present; exit-later signal {delay:.3f};"
                         "repeat 1000000; touch; present; say .; end")
        lines = journal(tmp_path / "out")
        assert lines[-1]["event"] == "end", f"seed {seed}"
        assert lines[-1]["written"] > result.stdout.count("."), f"seed {seed}"


def test_exit_from_a_signal_that_lands_in_malloc_is_completed(tmp_path):
    need_plain_build()
    for attempt in range(20):
        result = hdrsink("run", "-o", tmp_path / str(attempt), "--timeout=120", CLIENT,
                         "no-validation; swapchain 4x4; present 3; exit-later signal 50; hold-heap")
        assert journal(tmp_path / str(attempt), "end")[0]["written"] == 3
        if "exit from within malloc" in result.stderr:
            return
    pytest.fail("no signal landed in malloc")
