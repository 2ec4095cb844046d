"""Prepares the session, and ends it with a line for each run."""
import ctypes
import shutil
import subprocess

import pytest

from harness import BUILT, WINE_PREFIX, environment

PR_SET_CHILD_SUBREAPER = 36


def pytest_sessionstart():
    assert ctypes.CDLL(None).prctl(PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0) == 0


@pytest.fixture(autouse=True)
def wine(case, tmp_path):
    """Makes Wine's prefix once, and puts DXVK beside our program."""
    if case.program.name != "d3d11":
        return
    for name in ("d3d11.dll", "dxgi.dll"):
        shutil.copy(f"/usr/lib/dxvk/wine64/{name}.so", BUILT / name)
    if not (WINE_PREFIX / "system.reg").exists():
        variables = {**environment(tmp_path), "WINEDLLOVERRIDES": "mscoree,mshtml="}
        for words in (["wineboot", "--init"], ["wineserver", "--wait"]):
            subprocess.run(words, env=variables, check=True, timeout=600)


def pytest_terminal_summary(terminalreporter):
    terminalreporter.section("what was seen")
    reports = [report for outcome in ("passed", "failed", "xfailed")
               for report in terminalreporter.stats.get(outcome, [])]
    for report in sorted(reports, key=lambda report: report.nodeid):
        case = report.nodeid.partition("[")[2].rstrip("]")
        for part, seen in report.user_properties:
            terminalreporter.line(f"{part:10} {case:22} {seen}")
