"""`hdrsink test`: run, check and compare in one."""
import json
import signal
import xml.etree.ElementTree as ElementTree

import pytest

from support import CLIENT, P3, hdrsink


def script(level=0.5, cll=1000, ending=""):
    return (f"swapchain 8x8; metadata {P3} 1000 0.001 {cll} {min(cll, 400)}; fill {level} .1 .1;"
            f"say noise; present 2; {ending}")


def golden_test(folder, *options, status=0, env=None, **drawing):
    return hdrsink("test", "--golden", "golden", *options, "--", CLIENT, script(**drawing),
                   status=status, env=env, cwd=folder)


@pytest.fixture
def folder(tmp_path):
    golden_test(tmp_path, env={"HDRSINK_UPDATE": "1"})
    return tmp_path


def goldens(folder):
    return {path.name: path.read_bytes() for path in folder.glob("golden/*/*.png")}


def test_without_goldens_it_says_how_to_make_them(tmp_path):
    assert "HDRSINK_UPDATE=1" in golden_test(tmp_path, status=2).stderr


def test_it_passes_on_the_goldens_that_it_wrote(folder):
    assert sorted(goldens(folder)) == ["000000.png", "000001.png"]
    golden_test(folder, env={"HDRSINK_UPDATE": "0"})


def test_a_changed_picture_fails_and_leaves_a_report(folder):
    before = goldens(folder)
    result = golden_test(folder, level=0.52, status=1)
    assert "FAILED   compare: 2 frames: 2 differ" in result.stdout
    assert "000001" in (folder / "hdrsink-capture-report" / "index.html").read_text()
    assert goldens(folder) == before
    golden_test(folder, "--max-delta-e", 100, level=0.52)
    golden_test(folder, "--compare-word=--max-pixels", "--compare-word=100%", level=0.52)


def test_a_finding_fails_though_the_pictures_match(folder):
    assert "pixels-above-cll" in golden_test(folder, "--ignore-metadata", cll=10, status=1).stdout
    golden_test(folder, "--ignore-metadata", "--allow=pixels-above-cll,pixels-above-fall", cll=10)


def test_a_golden_frame_that_was_not_captured_is_missing(folder):
    assert "missing" in golden_test(folder, "--frames=0", status=1).stdout
    golden_test(folder, "--frames=0", "--compare-word=--frames=0", "--expect-peak=80-100")


def test_a_failed_run_gives_its_status_and_never_becomes_golden(folder):
    before = goldens(folder)
    golden_test(folder, "--update", level=0.6, ending="exit 7", status=7)
    assert goldens(folder) == before


def test_an_interrupted_run_never_becomes_golden_though_the_application_succeeds(folder):
    before = goldens(folder)
    wrapper = 'trap "exit 0" TERM; "$@"; kill $PPID; while :; do sleep 0.05; done'
    result = hdrsink("test", "--golden", "golden", "--update", "sh", "-c", wrapper, "sh", CLIENT,
                     script(level=0.6), cwd=folder, status=128 + signal.SIGTERM)
    assert "no goldens were written" in result.stderr and goldens(folder) == before


def test_a_stray_file_in_the_last_capture_does_not_fail_the_next(folder):
    (folder / "hdrsink-capture" / "surface0" / "out.mkv").touch()
    golden_test(folder)


def test_goldens_are_not_first_written_into_the_output_folder(tmp_path):
    result = hdrsink("test", "--golden", "out/new/golden/", "-o", "out", "--update", CLIENT,
                     script(), cwd=tmp_path, status=2)
    assert "lie in the output folder" in result.stderr


@pytest.mark.parametrize("option, message", [
    ("--output=golden", "lie in the output folder"), ("--output=.", "lie in the output folder"),
    ("--max-delta-e=much", "much"), ("--check-word=--strickt", "did you mean --strict?")])
def test_a_bad_call_is_refused_before_the_application_runs(folder, option, message):
    result = golden_test(folder, option, status=2)
    assert message in result.stderr and "noise" not in result.stdout
    assert len(goldens(folder)) == 2


def test_json_and_junit_hold_all_three_steps(folder):
    result = golden_test(folder, "--json", "--junit", "ci/report.xml", level=0.52, status=1)
    answer = json.loads(result.stdout)
    assert (answer["pass"], answer["run"], answer["check"]["pass"], answer["compare"]["pass"]) == \
        (False, 0, True, False)
    suites = ElementTree.parse(folder / "ci" / "report.xml").getroot()
    assert [(suite.get("name"), suite.get("failures")) for suite in suites] == \
        [("hdrsink test", "0"), ("hdrsink check", "0"), ("hdrsink compare", "2")]


def test_json_stays_whole_when_a_step_cannot_start(folder):
    answer = json.loads(golden_test(folder, "--json", "--shard=9/9", status=2).stdout)
    assert answer["pass"] is False
