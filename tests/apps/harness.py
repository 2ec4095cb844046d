"""Runs a program of the catalog under hdrsink, as a user would, and reads what came of it."""
import contextlib
import os
import shlex
import shutil
import signal
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path
from string import Template

import pytest

from catalog import PROGRAMS, Program, Reach
from support import BUILD, HDRSINK, journal

SOURCE = Path(__file__).resolve().parent / "programs"
BUILT = BUILD / "programs"
WINE_PREFIX = BUILD / "wine"
TIMEOUT = 180
DESKTOPS = {"x11": "--xvfb", "wayland": "--wayland"}


@dataclass(frozen=True)
class Case:
    program: Program
    desktop: str
    reach: Reach


CASES = {f"{program.name}-{desktop}": Case(program, desktop, getattr(program, desktop))
         for program in PROGRAMS for desktop in DESKTOPS if getattr(program, desktop)}


def cases(wanted=lambda case: True):
    """Makes a test of each program on each desktop where it runs."""
    return pytest.mark.parametrize("case", [pytest.param(case, id=name)
                                            for name, case in CASES.items() if wanted(case)])


def environment(home):
    return {"PATH": os.environ["PATH"], "LANG": "C.UTF-8", "HOME": str(home),
            "MESA_SHADER_CACHE_DIR": str(BUILD / "shader-cache"),
            "WINEPREFIX": str(WINE_PREFIX), "WINEDEBUG": "-all", "DXVK_LOG_PATH": "none"}


def prepare_wine(home):
    """Makes Wine's prefix once, and puts DXVK beside our program."""
    for name in ("d3d11.dll", "dxgi.dll"):
        shutil.copy(f"/usr/lib/dxvk/wine64/{name}.so", BUILT / name)
    if not (WINE_PREFIX / "system.reg").exists():
        variables = {**environment(home), "WINEDLLOVERRIDES": "mscoree,mshtml="}
        for words in (["wineboot", "--init"], ["wineserver", "--wait"]):
            subprocess.run(words, env=variables, check=True, timeout=TIMEOUT * 10)


def children():
    """Orphans come to this process, which is a subreaper. Returns the live ones by number."""
    with contextlib.suppress(ChildProcessError):
        while os.waitpid(-1, os.WNOHANG)[0]:
            pass
    found = {}
    for status in Path("/proc").glob("[0-9]*/status"):
        with contextlib.suppress(OSError):
            fields = dict(line.split(":\t", 1) for line in status.read_text().splitlines())
            if int(fields["PPid"]) == os.getpid() and not fields["State"].startswith("Z"):
                found[int(fields["Pid"])] = fields["Name"]
    return found


def server_files(temporary):
    return {*temporary.glob("hdrsink*"), *Path("/tmp").glob(".X*-lock"),
            *Path("/tmp/.X11-unix").glob("*")}


@dataclass(frozen=True)
class Run:
    status: int
    stdout: str
    log: str
    capture: Path
    presents: int  # by the counting layer

    def journals(self):
        return {self.capture / f"surface{number}": journal(self.capture, surface=number)
                for number, _ in enumerate(self.capture.glob("surface*"))}

    def frames(self):
        """The `frame` lines of all surfaces, each with its `color_space` and its `path`."""
        frames = []
        for folder, lines in self.journals().items():
            spaces = {line["swapchain"]: line["color_space"]
                      for line in lines if line["event"] == "swapchain"}
            frames += [{**line, "color_space": spaces[line["swapchain"]],
                        "path": folder / line["file"]}
                       for line in lines if line["event"] == "frame" and line["file"]]
        return frames


def launch(case, folder, options, words="", command="run"):
    """Runs `hdrsink COMMAND OPTIONS -- PROGRAM WORDS`, and fails if anything is left behind."""
    # Not below `folder`: Chromium puts a socket there, whose path may have only 107 bytes.
    with tempfile.TemporaryDirectory() as temporary:
        return launch_with(Path(temporary), case, folder, options, words, command)


def launch_with(temporary, case, folder, options, words, command):
    home, counter = folder / "home", folder / "presents"
    home.mkdir(parents=True)
    counter.touch()
    if case.program.name == "d3d11":
        prepare_wine(home)
    places = {"BUILT": BUILT, "SOURCE": SOURCE, "HOME": home}
    line = [str(HDRSINK), command, DESKTOPS[case.desktop], "--size=1024x768",
            f"--timeout={TIMEOUT}", "-o", str(folder / "capture"),
            *shlex.split(f"{case.program.settings} {options}"), "--",
            *(Template(word).substitute(places) for word in
              shlex.split(f"{case.program.command} {case.reach.words} {words}"))]
    variables = {**environment(home), "TMPDIR": str(temporary),
                 "VK_ADD_LAYER_PATH": str(BUILT), "PRESENT_COUNTER_FILE": str(counter),
                 "VK_INSTANCE_LAYERS": "VK_LAYER_HDRSINK_present_counter"}
    processes, files = children(), server_files(temporary)
    # Files, as a pipe would make us wait for whatever is left behind.
    with open(folder / "stdout", "w") as stdout, open(folder / "stderr", "w") as stderr:
        try:
            status = subprocess.run(line, env=variables, cwd=home, stdin=subprocess.DEVNULL,
                                    stdout=stdout, stderr=stderr, timeout=TIMEOUT * 10).returncode
        finally:
            left = {pid: name for pid, name in children().items() if pid not in processes}
            for pid in left:
                os.kill(pid, signal.SIGKILL)
    output, errors = ((folder / name).read_text(errors="replace") for name in ("stdout", "stderr"))
    log = f"{shlex.join(line)}\n{output[-2000:]}{errors[-3000:]}"
    assert not left, f"processes are left: {left}\n{log}"
    assert server_files(temporary) <= files, f"files are left\n{log}"
    marks = counter.read_text()
    return Run(status, output, log, folder / "capture", marks.count("+") - marks.count("-"))
