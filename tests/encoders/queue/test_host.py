"""The driver as a guest in someone else's process."""
import os
import signal
import subprocess

import pytest

from support import (BUILD, CLIENT, HDRSINK, P3, SANITIZED, capture, environment, frame_path,
                     hdrsink, journal, need, need_plain_build, run)

FRAMES = f"swapchain 64x64; metadata {P3} 1000.5 0.001 2000 500; fill .5 .5 .5; present 3"


def contents(folder):
    return {path.name: path.read_bytes() for path in (folder / "surface0").iterdir()}


def test_it_installs_no_signal_handler_and_prints_nothing(tmp_path):
    """The renderer's shader compiler is not at work here, and would install some."""
    result = capture(tmp_path, f"no-validation; query; status Sig; {FRAMES}; status Sig",
                     log="debug")
    lines = [line for line in result.stdout.splitlines()[1:] if not line.startswith("SigQ")]
    assert len(lines) == 8 and lines[:4] == lines[4:]
    imports = run("nm", "-D", "--undefined-only", *BUILD.glob("lib*/libvulkan_hdrsink.so")).stdout
    names = {line.split()[-1].split("@")[0] for line in imports.splitlines()}
    assert "pthread_create" in names
    assert not names & {"signal", "sigaction", "stdout", "printf", "puts", "abort", "exit",
                        "setlocale"}


@pytest.mark.parametrize("renderer", ["lavapipe", "swiftshader"])
def test_only_the_applications_thread_takes_its_signals(tmp_path, renderer):
    need_plain_build()
    lister = tmp_path / "masks"
    lister.write_text("grep -h SigBlk /proc/$PPID/task/*/status")
    lines = capture(tmp_path / "out", f"no-validation; {FRAMES}; spawn sh {lister}",
                    renderer=renderer).stdout.splitlines()
    takers = [line for line in lines if not int(line.split()[1], 16) >> signal.SIGTERM - 1 & 1]
    # The application's own thread holds them too for a moment, as it spawns.
    assert len(lines) > 4 and len(takers) <= 1


def test_a_decimal_comma_changes_no_byte(tmp_path):
    need("localedef")
    run("localedef", "-i", "de_DE", "-f", "UTF-8", tmp_path / "de_DE.UTF-8")
    profile = tmp_path / "display.json"
    profile.write_text(hdrsink("displays", "oled", "--json").stdout)
    for name, prelude in ("plain", ""), ("comma", "locale de_DE.UTF-8;"):
        capture(tmp_path / name, f"{prelude} {FRAMES}; swapchain 4x4 B8G8R8A8_UNORM sRGB;"
                "fill 1 1 1; present", env={"LOCPATH": tmp_path}, sdr_white=100.5, display=profile)
    assert contents(tmp_path / "plain") == contents(tmp_path / "comma")


def test_the_folder_stays_where_it_was_after_chdir(tmp_path):
    (tmp_path / "away").mkdir()
    hdrsink("run", "-o", "out", CLIENT, f"chdir away; {FRAMES}; chdir /; window 1; {FRAMES}",
            cwd=tmp_path)
    assert frame_path(tmp_path / "out", 2, surface=1).exists()
    assert not list((tmp_path / "away").iterdir())


def test_no_descriptor_leaks_to_children(tmp_path):
    listing = "spawn ls -m /proc/self/fd"
    before, after = capture(tmp_path, f"{listing}; {FRAMES}; {listing}").stdout.splitlines()
    assert before == after == "0, 1, 2, 3"


@pytest.mark.skipif(SANITIZED, reason="the leak check of a forked child misses its threads")
def test_a_forked_child_exits_and_leaves_the_capture_alone(tmp_path):
    capture(tmp_path, "no-validation; swapchain 640x480; repeat 10; touch; present; fork; end")
    assert [line["event"] for line in journal(tmp_path)][2:] == ["frame"] * 10 + ["end"]


@pytest.mark.parametrize("library", ["libjson-c.so", "libjansson.so", "libpng16.so"])
def test_the_host_s_own_libraries_change_no_byte(tmp_path, library):
    profile = tmp_path / "display.json"
    profile.write_text(hdrsink("displays", "oled", "--json").stdout)
    capture(tmp_path / "plain", FRAMES, display=profile)
    capture(tmp_path / "host", f"dlopen {library}; {FRAMES}", display=profile)
    assert contents(tmp_path / "plain") == contents(tmp_path / "host")


def test_what_is_printed_to_closed_streams_stays_out_of_the_capture(tmp_path):
    script = f"no-validation; {FRAMES}; say noise; touch; present"
    capture(tmp_path / "plain", script)
    hdrsink("run", "-o", tmp_path / "closed", "--log=debug", "sh", "-c", '"$@" <&- >&- 2>&-', "sh",
            CLIENT, script)
    assert contents(tmp_path / "plain") == contents(tmp_path / "closed")


def test_a_closed_pipe_for_messages_ends_neither_the_application_nor_the_run(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    status = subprocess.call([HDRSINK, "run", "-o", tmp_path, "--log=debug", CLIENT,
                              f"{FRAMES}; exit 7"], stderr=writer, env=environment())
    os.close(writer)
    assert status == 7 and journal(tmp_path)[-1]["written"] == 3
