"""What a report puts on disk."""
import re
import signal

import numpy as np
import pytest

from goldens import compare, flat, nits, page_data, write, write_capture
from support import HDRSINK, frame_path, hdrsink, need, run


def carried(report):
    return sorted(int(path.stem) for path in report.glob("hdrsink-report-files/**/[0-9]*.js"))


@pytest.fixture(name="folders")
def folders_fixture(tmp_path):
    return (write_capture(tmp_path / "golden", [flat()] * 6),
            write_capture(tmp_path / "actual", [flat()] + [flat(0)] * 5))


def test_the_page_names_no_outside_resource(folders, tmp_path):
    hdrsink("compare", *folders, "--report", tmp_path / "report", status=1)
    assert re.findall(r"https?://[^\"]*", (tmp_path / "report" / "index.html").read_text()) == \
        ["http://www.w3.org/2000/svg"]


def test_a_report_changes_no_result_even_inside_the_capture(folders):
    plain = compare(*folders, status=1)
    for _ in range(2):
        assert compare(*folders, "--report", folders[1] / "report", status=1) == plain


def test_a_new_report_removes_only_the_old_one(folders, tmp_path):
    report = tmp_path / "report"
    hdrsink("compare", *folders, "--report", report, status=1)
    assert carried(report) == [1, 2, 3, 4, 5]
    mine = write(report / page_data(report)["files_folder"] / "mine.png", flat())
    (report / "hdrsink-report-files" / "9.js").write_text("// where 0.1.0 put it")
    hdrsink("compare", *folders, "--report", report, "--pictures=2", status=1)
    assert carried(report) == page_data(report)["pictured"] == [1, 2] and mine.exists()


def test_an_interrupted_report_leaves_the_old_one_whole(folders, tmp_path):
    def contents():
        return {path: path.read_bytes() for path in report.rglob("*")
                if path.is_file() and path.name != "state.js"}
    need("prlimit")
    report = tmp_path / "report"
    hdrsink("compare", *folders, "--report", report, status=1)
    before = contents()
    # The limit lets the pictures through, and stops it halfway through the page.
    result = run("prlimit", "--core=0", "--fsize=30000", HDRSINK, "compare", *folders[::-1],
                 "--report", report, status=None)
    assert result.returncode in (2, -signal.SIGXFSZ) and before.items() <= contents().items()
    hdrsink("compare", *folders, "--report", report, status=1)
    assert len(list(report.glob("hdrsink-report-files/*"))) == 1


def test_another_index_html_is_kept(folders, tmp_path):
    (tmp_path / "index.html").write_text("mine")
    assert "not a report" in hdrsink("report", folders[1], "-o", tmp_path, status=2).stderr
    assert (tmp_path / "index.html").read_text() == "mine"


def test_past_the_budget_the_ten_worst_failures_are_carried(tmp_path):
    steps = [500] + [200 + 100 * (7 * n % 13) for n in range(13)]
    golden = write_capture(tmp_path / "golden", [flat()] * len(steps))
    actual = write_capture(tmp_path / "actual", [flat(30000 + step) for step in steps])
    # Bytes after its end spend the whole budget on the first frame.
    with frame_path(actual).open("ab") as file:
        file.truncate(200_000_000)
    hdrsink("compare", golden, actual, "--report", tmp_path / "report", status=1)
    expected = sorted([0, *(1 + np.argsort(steps[1:])[-10:])])
    assert carried(tmp_path / "report") == sorted(page_data(tmp_path / "report")["pictured"]) == \
        expected
    next(tmp_path.glob("report/*/*/0-actual.png")).unlink()


def test_a_capture_is_pictured_at_even_steps(folders, tmp_path):
    hdrsink("report", folders[0], "-o", tmp_path / "report", "--pictures=3")
    assert carried(tmp_path / "report") == [0, 2, 4]


def test_images_without_a_journal_are_measured(tmp_path):
    codes = flat(20000)
    codes[0, 0] = 50000
    write(tmp_path / "shots" / "a.png", codes)
    hdrsink("compare", tmp_path / "shots", tmp_path / "shots", "--report", tmp_path / "report")
    measured = page_data(tmp_path / "report")["frames"][0]["measured"]
    assert [measured["max_nits"], measured["average_nits"]] == \
        pytest.approx([nits(codes).max(), nits(codes).mean()], rel=1e-4)


def test_a_damaged_journal_or_frame_is_told_and_the_page_is_written(folders, tmp_path):
    (folders[1] / "surface0" / "journal.jsonl").write_text("not JSON\n{}\n")
    frame_path(folders[1], 2).write_text("no picture")
    result = hdrsink("report", folders[1], "-o", tmp_path / "report", status=2)
    assert "journal.jsonl" in result.stderr and "000002.png" in result.stderr
    assert "journal.jsonl" in page_data(tmp_path / "report")["surfaces"][0]["error"]


def test_a_folder_with_no_capture_gets_no_report(tmp_path):
    assert "no frame" in hdrsink("report", tmp_path, "-o", tmp_path / "report", status=2).stderr
    assert not (tmp_path / "report").exists()
