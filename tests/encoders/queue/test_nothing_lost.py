"""However the application or the disk ends, no frame is lost silently."""
import random
import signal
import subprocess

import pytest

from support import (CLIENT, HDRSINK, SANITIZED, capture, environment, frame_path, hdrsink, journal,
                     png_chunks, png_samples)

BUSY = "swapchain 640x480; repeat 20; touch; present; end"


def assert_whole(folder, count, surface=0):
    assert [line["frame"] for line in journal(folder, "frame", surface)] == list(range(count))
    assert journal(folder, surface=surface)[-1] == \
        {"event": "end", "presented": count, "written": count}
    for frame in range(count):
        png_chunks(frame_path(folder, frame, surface=surface))


@pytest.mark.parametrize("ending", ["exit 0", "return", "close; kill"])
def test_an_orderly_end_leaves_every_frame(tmp_path, ending):
    capture(tmp_path, f"{BUSY}; {ending}", status=137 if "kill" in ending else 0, effort="small")
    assert_whole(tmp_path, 20)


def test_an_exit_from_another_thread_leaves_a_whole_capture(tmp_path):
    capture(tmp_path, "no-validation; swapchain 640x480; present; exit-later thread 50;"
            "repeat 100000; touch; present; end")
    assert_whole(tmp_path, journal(tmp_path)[-1]["presented"])


@pytest.mark.skipif(SANITIZED, reason="a sanitizer objects to the client's handler")
def test_a_signal_handler_that_exits_during_the_last_flush_leaves_a_whole_capture(tmp_path):
    """The second frame is slow to encode, so the signal comes while the driver waits for it."""
    (tmp_path / "raw").write_bytes(random.Random(0).randbytes(640 * 640 * 4))
    capture(tmp_path, f"no-validation; swapchain 640x640; present; load {tmp_path}/raw; present;"
            "exit-later signal 100; exit 0", format="avif", effort="small")
    assert journal(tmp_path)[-1] == {"event": "end", "presented": 2, "written": 2}


def test_destroying_a_swapchain_flushes_its_frames(tmp_path):
    capture(tmp_path, f"{BUSY}; swapchain 4x4; kill", status=137, effort="small")
    assert len(journal(tmp_path, "frame")) == 20


def test_the_library_survives_being_unloaded_and_loaded_again(tmp_path):
    capture(tmp_path, "repeat 4; swapchain 64x64; present 3; close; end")
    for surface in range(4):
        assert_whole(tmp_path, 3, surface)


def test_a_slow_encoder_makes_the_application_wait(tmp_path):
    capture(tmp_path, "swapchain 320x240; repeat 300; touch; present; end", threads=1,
            effort="small")
    assert_whole(tmp_path, 300)
    assert png_samples(frame_path(tmp_path, 299))[0, 0, 0] >> 6 == 300 % 256


@pytest.mark.parametrize("ending, number", [("abort", signal.SIGABRT), ("kill", signal.SIGKILL)])
@pytest.mark.parametrize("sync", [0, 1])
def test_after_a_crash_every_visible_file_is_whole(tmp_path, ending, number, sync):
    stray = tmp_path / "surface0" / ".hdrsink-1.tmp"
    result = capture(tmp_path, f"swapchain 4x4; spawn touch {stray}; {BUSY}; {ending}",
                     status=128 + number, sync=sync, effort="small")
    assert "incomplete" in result.stderr
    assert not journal(tmp_path, "end")
    listed = {line["file"] for line in journal(tmp_path, "frame")}
    present = {path.name for path in stray.parent.iterdir()} - {"journal.jsonl"}
    assert listed == present and len(listed) == 20
    for name in present:
        png_chunks(stray.parent / name)


def test_a_crash_behind_a_successful_wrapper_fails_the_run(tmp_path):
    hdrsink("run", "-o", tmp_path, "sh", "-c", '"$@"; true', "sh", CLIENT,
            "swapchain 4x4; present 3; kill", status=125)


@pytest.mark.parametrize("fault, cause", [
    ("file-limit 200", "File too large"), ("spawn rm -r {}/surface0", "No such file")])
@pytest.mark.parametrize("file_format", ["png", "none"])
def test_a_failed_write_is_told_once_and_loses_the_surface(tmp_path, fault, cause, file_format):
    result = capture(tmp_path, f"swapchain 64x64; present 2; {fault.format(tmp_path)};"
                     "try present 3", status=125, sync=1, format=file_format)
    assert result.stdout.split("\n")[:3] == \
        ["present SURFACE_LOST", "acquire SURFACE_LOST", "acquire SURFACE_LOST"]
    line, = [line for line in result.stderr.splitlines() if cause in line]
    assert f"{tmp_path}/surface0" in line
    assert {path.name for path in tmp_path.glob("surface0/*")} <= \
        {"000000.png", "000001.png", "journal.jsonl"}


def test_after_a_failed_write_a_new_surface_starts_no_further_folder(tmp_path):
    """The limit is lifted again, since newer lavapipes keep their memory in a file."""
    result = capture(tmp_path, "swapchain 64x64; present; file-limit 200; try present;"
                     "file-limit 2000000000; window 1; try swapchain 4x4", status=125, sync=1)
    assert result.stdout == "present SURFACE_LOST\nswapchain SURFACE_LOST\n"
    assert [path.name for path in tmp_path.iterdir()] == ["surface0"]
    assert result.stderr.count("File too large") == 1


def test_a_write_that_fails_after_the_last_present_still_fails_the_run(tmp_path):
    capture(tmp_path, "swapchain 64x64; present; swapchain 64x64; file-limit 200; try present",
            status=125)


def test_a_folder_that_cannot_be_made_is_named(tmp_path):
    (tmp_path / "file").touch()
    assert str(tmp_path / "file") in capture(tmp_path / "file" / "out", "", status=125).stderr
    result = capture(tmp_path / "out", f"spawn rmdir {tmp_path}/out; spawn touch {tmp_path}/out;"
                     "try swapchain 4x4", status=125)
    assert result.stdout == "swapchain SURFACE_LOST\n" and f"{tmp_path}/out" in result.stderr


def test_sixteen_processes_share_one_folder(tmp_path):
    processes = [subprocess.Popen(
        [HDRSINK, "run", "-o", tmp_path / "new" / "out", "--append", "--log=error", CLIENT,
         f"no-validation; swapchain 16x16; fill {n / 1023} 0 0; present {n}"], env=environment())
        for n in range(1, 17)]
    assert [process.wait(600) for process in processes] == [0] * 16
    folder = tmp_path / "new" / "out"
    marks = [png_samples(frame_path(folder, surface=n))[0, 0, 0] >> 6 for n in range(16)]
    assert sorted(marks) == list(range(1, 17))
    for surface, count in enumerate(marks):
        assert_whole(folder, count, surface)


@pytest.mark.skipif(SANITIZED, reason="a sanitizer holds on to freed memory")
@pytest.mark.parametrize("step, count", [
    ("touch; present", 10000), ("swapchain 64x64; present", 1000)])
def test_memory_stays_flat(tmp_path, step, count):
    result = capture(tmp_path, f"no-validation; swapchain 64x64; repeat 600; {step}; end;"
                     f"status RssAnon; repeat {count}; {step}; end; status RssAnon")
    before, after = (int(line.split()[1]) for line in result.stdout.splitlines())
    assert after - before < 1024  # KiB
    assert journal(tmp_path)[-1]["written"] == 600 + count


def test_an_absurd_extent_is_refused_by_name(tmp_path):
    result = capture(tmp_path, "no-validation; try swapchain 4294967295x4294967295;"
                     "swapchain 4x4; present")
    assert result.stdout == "swapchain INITIALIZATION_FAILED\n"
    assert "4294967295x4294967295" in result.stderr
