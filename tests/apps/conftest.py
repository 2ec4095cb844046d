"""Prepares the session, and ends it with a line for each run."""
import ctypes

PR_SET_CHILD_SUBREAPER = 36


def pytest_sessionstart():
    assert ctypes.CDLL(None).prctl(PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0) == 0


def pytest_terminal_summary(terminalreporter):
    terminalreporter.section("what was seen")
    reports = [report for outcome in ("passed", "failed", "xfailed")
               for report in terminalreporter.stats.get(outcome, [])]
    for report in sorted(reports, key=lambda report: report.nodeid):
        case = report.nodeid.partition("[")[2].rstrip("]")
        for part, seen in report.user_properties:
            terminalreporter.line(f"{part:10} {case:22} {seen}")
