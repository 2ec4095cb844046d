"""What both desktops put into the environment, and that they leave nothing behind."""
import os
import tempfile
import time
from pathlib import Path

import pytest

from desktops import on_desktop
from support import hdrsink

DESKTOPS = pytest.mark.parametrize("desktop", ["xvfb", "wayland"])


@pytest.fixture
def short_folder():
    """pytest's own paths are too long for a socket."""
    with tempfile.TemporaryDirectory() as folder:
        yield Path(folder)


def variables(desktop, folder, script="true", status=125, **env):
    text = on_desktop(desktop, folder, "sh", "-c", f"env -0; {script}", status=status, env=env)
    return dict(entry.split("=", 1) for entry in text.stdout.split("\0")[:-1])


@DESKTOPS
@pytest.mark.parametrize("ending, status", [("true", 125), ("kill -9 $$", 137)])
def test_nothing_is_left_behind(tmp_path, short_folder, desktop, ending, status):
    seen = variables(desktop, tmp_path, f'mkdir -p "$XDG_RUNTIME_DIR/a/b"; {ending}', status,
                     TMPDIR=short_folder, XDG_RUNTIME_DIR="")
    for name in "XDG_RUNTIME_DIR", "XAUTHORITY" if desktop == "xvfb" else "WAYLAND_DISPLAY":
        assert Path(seen[name]).is_relative_to(short_folder)
    assert not list(short_folder.iterdir())


@DESKTOPS
def test_nothing_is_left_behind_when_the_command_itself_is_killed(tmp_path, short_folder, desktop):
    seen = variables(desktop, tmp_path, "kill -9 $PPID", -9, TMPDIR=short_folder)
    assert str(short_folder) in seen["XAUTHORITY" if desktop == "xvfb" else "WAYLAND_DISPLAY"]
    deadline = time.monotonic() + 60
    while list(short_folder.iterdir()):
        assert time.monotonic() < deadline
        time.sleep(0.01)


def test_a_link_in_the_runtime_folder_is_not_followed(tmp_path):
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine/file").touch()
    variables("wayland", tmp_path / "out", 'ln -s "$MINE" "$XDG_RUNTIME_DIR"',
              MINE=tmp_path / "mine", XDG_RUNTIME_DIR="")
    assert (tmp_path / "mine/file").exists()


@DESKTOPS
def test_the_users_own_desktop_is_out_of_sight(tmp_path, desktop):
    (tmp_path / "wayland-0").touch()
    seen = variables(desktop, tmp_path / "out", DISPLAY="users", WAYLAND_DISPLAY="users",
                     WAYLAND_SOCKET="users", XDG_SESSION_TYPE="users", XDG_RUNTIME_DIR=tmp_path)
    assert "users" not in seen.values() and seen["XDG_RUNTIME_DIR"] != str(tmp_path)
    assert seen["XDG_SESSION_TYPE"] == {"xvfb": "x11"}.get(desktop, desktop)


def test_a_runtime_folder_without_a_compositor_stays(tmp_path):
    seen = variables("wayland", tmp_path / "out", XDG_RUNTIME_DIR=tmp_path)
    assert seen["XDG_RUNTIME_DIR"] == str(tmp_path)


def test_a_tmpdir_too_long_for_a_socket_is_passed_over(tmp_path):
    long = tmp_path / ("x" * 100)
    long.mkdir()
    seen = variables("wayland", tmp_path / "out", 'test -S "$WAYLAND_DISPLAY"', TMPDIR=long)
    assert not os.path.exists(seen["WAYLAND_DISPLAY"])


def test_there_is_one_desktop_at_most(tmp_path):
    assert "not both" in hdrsink("run", "-o", tmp_path, "--xvfb", "--wayland", "true",
                                 status=2).stderr
