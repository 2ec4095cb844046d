"""The commands run, demo and doctor, and the help."""
import os
import pty
import shutil
import signal
import subprocess
import time
from pathlib import Path

import pytest

import reference as ref
from support import (CLIENT, HDRSINK, P3, capture, environment, frame_path, hdrsink, journal, need,
                     png_samples, run)

ONE_FRAME = "swapchain 4x4; present"


def start(*words, **options):
    """Starts the command, and waits for a first line on its standard output."""
    process = subprocess.Popen([HDRSINK, *map(str, words)], stdout=subprocess.PIPE, text=True,
                               env=environment(TERM="xterm"), **options)
    return process, process.stdout.readline().strip()


def test_the_summary_names_frames_format_metadata_peak_and_folder(tmp_path):
    result = hdrsink("run", "-o", "an out/é/", CLIENT, f"swapchain 6x4; fill 1 1 1;"
                     f"metadata {P3} 1000 0.001 2000 500; present 3", cwd=tmp_path)
    assert result.stdout == ""
    for part in ("3 frames, 3 PNG files in an out/é/surface0", "6x4 HDR10", "peak 10000.0 nits",
                 "P3, 0.001 to 1000 nits, MaxCLL 2000, MaxFALL 500"):
        assert part in result.stderr


@pytest.mark.parametrize("program, status, message", [
    ([CLIENT, f"{ONE_FRAME}; exit 7"], 7, "exited with status 7"),
    ([CLIENT, "swapchain 4x4"], 125, "presented no frame"),
    (["true"], 125, "add --xvfb"),
    (["sh", "-c", "kill -USR1 $$"], 128 + signal.SIGUSR1, "signal"),
    (["no-such-program"], 127, "command not found"),
    (["/etc/passwd"], 126, "not an executable"),
    ([], 2, "missing an argument")])
def test_the_exit_status_tells_what_happened(tmp_path, program, status, message):
    assert message in hdrsink("run", "-o", tmp_path, "--", *program, status=status).stderr


def test_arguments_and_streams_reach_the_application_untouched(tmp_path):
    result = hdrsink("run", "-o", tmp_path, "sh", "-c", 'cat; printf "[%s]" "$@"', "sh", "--help",
                     "a b", "$(x)", input="in", status=125)
    assert result.stdout == "in[--help][a b][$(x)]"


def test_other_drivers_that_the_environment_names_are_set_aside(tmp_path):
    capture(tmp_path, ONE_FRAME, env={"VK_ICD_FILENAMES": "/none", "VK_DRIVER_FILES": "/none",
                                      "VK_LOADER_DRIVERS_SELECT": "*lvp*"})
    assert frame_path(tmp_path).exists()


def test_a_capture_is_kept_unless_told_otherwise(tmp_path):
    capture(tmp_path, "swapchain 4x4; present 3")
    assert "--overwrite or --append" in capture(tmp_path, ONE_FRAME, status=2).stderr
    hdrsink("run", "-o", tmp_path, "--overwrite", "no-such-program", status=127)
    appended = hdrsink("run", "-o", tmp_path, "--append", CLIENT, ONE_FRAME)
    assert "surface1" in appended.stderr and "surface0" not in appended.stderr
    hdrsink("run", "-o", tmp_path, "--append", "true", status=125)
    assert [len(journal(tmp_path, "frame", surface)) for surface in (0, 1)] == [3, 1]


def test_overwrite_removes_only_files_of_a_capture(tmp_path):
    capture(tmp_path, "swapchain 4x4; present 3; window 1; swapchain 4x4; present")
    for name in "notes.txt", "000000.png", "surface1/preview.png":
        (tmp_path / name).write_text("mine")
    hdrsink("run", "-o", tmp_path, "--overwrite", CLIENT, ONE_FRAME)
    assert {str(path.relative_to(tmp_path)) for path in tmp_path.rglob("*.*")} == {
        "notes.txt", "000000.png", "surface1/preview.png", "surface0/000000.png",
        "surface0/journal.jsonl"}


def test_a_folder_is_used_again_unless_it_holds_frames_or_a_journal(tmp_path):
    for name in "surface0/000000.png", "surface1/journal.jsonl", "surface2/preview.png":
        (tmp_path / name).parent.mkdir()
        (tmp_path / name).write_text("mine")
    hdrsink("run", "-o", tmp_path, "--append", CLIENT, ONE_FRAME)
    assert frame_path(tmp_path, surface=2).exists()
    assert sum(path.read_bytes() == b"mine" for path in tmp_path.glob("*/*")) == 3


def test_an_application_that_cannot_report_is_still_summed_up(tmp_path):
    for _ in range(2):
        assert "1 PNG file" in hdrsink("run", "-o", tmp_path, "--overwrite", "env", "-u",
                                       "HDRSINK_RUN_CHANNEL", CLIENT, ONE_FRAME).stderr


def test_a_wrapper_that_moves_the_capture_is_named(tmp_path):
    result = hdrsink("run", "env", "HDRSINK_OUTPUT=other", CLIENT, ONE_FRAME, cwd=tmp_path,
                     status=125)
    assert "changed HDRSINK_OUTPUT" in result.stderr and "died" not in result.stderr


def test_a_folder_that_cannot_be_written_stops_the_run_before_it_starts(tmp_path):
    need("setpriv")
    (tmp_path / "out").mkdir(mode=0o555)
    as_user = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
    result = run(*as_user, HDRSINK, "run", "-o", tmp_path / "out", "echo", "ran", status=125)
    assert result.stdout == "" and f"{tmp_path}/out: Permission denied" in result.stderr


def test_a_script_with_windows_line_endings_is_explained(tmp_path):
    (tmp_path / "game.sh").write_bytes(b"#!/bin/sh\r\ntrue\r\n")
    (tmp_path / "game.sh").chmod(0o755)
    result = hdrsink("run", "./game.sh", cwd=tmp_path, status=127)
    assert "Windows line endings" in result.stderr and "--xvfb" not in result.stderr


@pytest.mark.parametrize("closed", ["<&-", ">&-", "2>&-", "<&- >&- 2>&-"])
def test_closed_standard_streams_do_no_harm(tmp_path, closed):
    capture(tmp_path, ONE_FRAME)
    (tmp_path / "surface0" / "notes.txt").touch()
    run("sh", "-c", f'"$@" {closed}', "sh", HDRSINK, "run", "-o", tmp_path, "--overwrite",
        "--log=info", CLIENT, f"{ONE_FRAME} 2")
    assert journal(tmp_path)[-1]["written"] == 2


def test_overwrite_refuses_a_capture_that_is_being_written(tmp_path):
    process, _ = start("run", "-o", tmp_path, "--sync=1", CLIENT, f"{ONE_FRAME}; say up; pause")
    result = hdrsink("run", "-o", tmp_path, "--overwrite", "true", status=2)
    process.terminate()
    process.wait()
    assert "still capturing" in result.stderr and frame_path(tmp_path).exists()


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT, signal.SIGHUP, signal.SIGUSR2])
def test_signals_are_passed_on(tmp_path, number):
    script = f"trap 'exit 9' {int(number)}; echo up; while :; do sleep 0.05; done"
    process, _ = start("run", "-o", tmp_path, "sh", "-c", script,
                       preexec_fn=lambda: signal.signal(number, signal.SIG_DFL))
    process.send_signal(number)
    assert process.wait(60) == 9


def test_a_terminal_gets_a_frame_counter(tmp_path):
    screen, terminal = pty.openpty()
    process, _ = start("run", "-o", tmp_path, CLIENT, "swapchain 4x4; present 12; say up; pause",
                       stderr=terminal)
    os.close(terminal)
    shown = b""
    while b"hdrsink: 12 frames" not in shown:
        shown += os.read(screen, 4096)
    assert b"\n" not in shown
    process.terminate()
    assert process.wait(60) == 128 + signal.SIGTERM


def children(process):
    return Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split()


def is_alive(pid):
    try:
        return "zombie" not in Path(f"/proc/{pid}/status").read_text()
    except OSError:
        return False


def test_a_signal_reaches_the_application_behind_wrapper_scripts(tmp_path):
    wrapper = ["sh", "-c", '"$@"; true', "sh"]
    process, pid = start("run", "-o", tmp_path, *wrapper, *wrapper, CLIENT,
                         f"{ONE_FRAME}; status Tgid; pause", stderr=subprocess.PIPE)
    process.terminate()
    assert process.wait(60) == 128 + signal.SIGTERM
    assert not is_alive(pid.split()[1]) and "outlives" not in process.stderr.read()


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGKILL])
def test_xvfb_ends_with_the_run(tmp_path, number):
    need("Xvfb")
    process, display = start("run", "-o", tmp_path, "--xvfb", "sh", "-c",
                             "echo $DISPLAY; exec sleep 600")
    started = children(process)
    assert display.startswith(":") and len(started) == 3  # Xvfb, its folder's remover, and sleep
    process.send_signal(number)
    process.wait(60)
    for _ in range(600):
        if any(map(is_alive, started)):
            time.sleep(0.1)
    assert not any(map(is_alive, started))


def test_an_xvfb_that_misses_sigterm_ends_too(tmp_path):
    need("Xvfb")
    wrapper = tmp_path / "Xvfb"
    wrapper.write_text(f'#!/bin/sh\necho $$ >"$0.pid"\n'
                       f'exec env --block-signal=TERM {shutil.which("Xvfb")} "$@"\n')
    wrapper.chmod(0o755)
    hdrsink("run", "-o", tmp_path / "out", "--xvfb", CLIENT, ONE_FRAME,
            env={"PATH": f"{tmp_path}:{os.environ['PATH']}"})
    assert not is_alive((tmp_path / "Xvfb.pid").read_text())


def test_a_missing_xvfb_is_named_with_its_package(tmp_path):
    result = hdrsink("run", "-o", tmp_path, "--xvfb", "/bin/true", status=2, env={"PATH": tmp_path})
    assert "the package xvfb" in result.stderr


def test_the_demo_draws_its_chart_with_truthful_metadata(tmp_path):
    result = hdrsink("demo", "-o", tmp_path, "--count=3", "--size=320x180",
                     env={"VK_INSTANCE_LAYERS": "VK_LAYER_KHRONOS_validation"})
    assert "Validation" not in result.stdout + result.stderr
    first, last = (ref.pq_decode(png_samples(frame_path(tmp_path, n)) / 65535) for n in (0, 2))
    assert first[95, 34:300:36, 1] == pytest.approx([0.1, 1, 10, 100, 203, 400, 1000, 4000], 0.03)
    for row, primaries in (125, ref.BT709), (143, ref.P3), (161, ref.BT2020):
        assert ref.delta_e(first[row, 150], ref.to_bt2020([0, 203, 0], primaries)) < 1.5
    assert (first[:60] != last[:60]).any()
    for frame in journal(tmp_path, "frame"):
        declared, measured = frame["metadata"], frame["measured"]
        assert 0.99 <= measured["max_nits"] / declared["max_cll"] <= 1
        assert 0.85 <= measured["average_nits"] / declared["max_fall"] <= 1


def test_doctor_captures_a_frame_and_leaves_nothing(tmp_path):
    assert "is ready" in hdrsink("doctor", cwd=tmp_path, env={"TMPDIR": tmp_path}).stdout
    assert not list(tmp_path.iterdir())


def test_doctor_says_what_to_install(tmp_path):
    result = hdrsink("doctor", status=1,
                     env={"XDG_DATA_DIRS": tmp_path, "HDRSINK_RENDERER": "lavapipe"})
    assert "mesa-vulkan-drivers" in result.stdout


def test_every_command_has_help():
    overview = hdrsink("--help").stdout
    names = [line.split()[0] for line in overview.split("Commands:\n")[1].split("\n\n")[0]
             .splitlines()]
    assert {"run", "demo", "info", "check", "compare", "preview", "displays", "doctor"} <= {*names}
    for name in names:
        assert hdrsink(name, "--help").stdout.startswith(f"Usage: hdrsink {name} ")
    assert hdrsink("--version").stdout.startswith("hdrsink ")
    assert "did you mean --frames?" in hdrsink("run", "--frame=3", "true", status=2).stderr
