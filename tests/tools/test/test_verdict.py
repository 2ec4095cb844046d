"""The exit status, the last line, JSON, JUnit and the page tell one verdict."""
import json
import os
import re
from xml.etree import ElementTree

import pytest

from goldens import flat, write, write_capture
from support import CLIENT, P3, hdrsink


def client(cll=1000, level=0.5, ending=""):
    return [CLIENT, f"swapchain 8x8; metadata {P3} 1000 0.001 {cll} {min(cll, 400)};"
                    f"fill {level} .1 .1; present 2; {ending}"]


def golden_test(folder, *words, status):
    return hdrsink("test", "--golden=golden", "--report=report", "--junit=junit.xml",
                   "--ignore-metadata", *words, status=status, cwd=folder)


def page_data(folder):
    page = (folder / "report" / "index.html").read_text()
    return json.loads(re.search(r'<script id="data"[^>]*>(.*?)</script>', page, re.S)[1])


def cases(folder):
    return list(ElementTree.parse(folder / "junit.xml").iter("testcase"))


def junit_fails(folder):
    return any(case.find("failure") is not None for case in cases(folder))


@pytest.fixture(name="folder")
def folder_fixture(tmp_path):
    """Holds goldens, and the page and the JUnit report of a run that passed."""
    golden_test(tmp_path, "--update", *client(), status=0)
    return tmp_path


@pytest.mark.parametrize("words, status, headline", [
    (client(), 0, "PASSED"),
    (client(cll=10), 1, "FAILED: check"),
    (["--expect-color-space=scRGB", *client()], 1, "FAILED: check"),
    (client(level=0.52), 1, "FAILED: compare"),
    (client(ending="exit 7"), 7, "FAILED: run"),
    (client(cll=10, level=0.52, ending="exit 1"), 1, "FAILED: run, check, compare"),
    (["true"], 125, "FAILED: run, check, compare"),
    (["no-such-program"], 127, "FAILED: run"),
    (["--shard=9/9", *client()], 2, "FAILED: compare"),
    (["--allow=no-such-rule", *client()], 2, "FAILED: setup")])
def test_every_output_tells_the_same(folder, words, status, headline):
    result = golden_test(folder, *words, status=status)
    verdict = page_data(folder)["verdict"]
    assert (verdict["headline"], verdict["status"]) == (headline, status)
    assert junit_fails(folder) == (status != 0)
    last = (result.stdout or result.stderr).splitlines()[-1]
    assert last.startswith("PASSED") == (status == 0)
    assert all(step["summary"] in last for step in verdict["steps"] if step["status"])
    answer = json.loads(golden_test(folder, "--json", *words, status=status).stdout)
    assert answer["verdict"] == verdict and answer["pass"] == (status == 0)


def test_an_output_that_cannot_be_written_fails_the_others(folder):
    golden_test(folder, "--junit=golden", *client(), status=2)
    assert page_data(folder)["verdict"]["headline"] == "FAILED: junit"
    hdrsink("compare", "golden", "golden", "--junit=golden", "--report=report", cwd=folder,
            status=2)
    assert page_data(folder)["verdict"]["status"] == 2
    (folder / "report" / "index.html").write_text("mine")
    golden_test(folder, *client(), status=2)
    assert junit_fails(folder) and (folder / "report" / "index.html").read_text() == "mine"


def test_a_command_that_cannot_start_leaves_no_earlier_pass(folder):
    hdrsink("check", "absent", "--junit=junit.xml", cwd=folder, status=2)
    assert junit_fails(folder)
    golden_test(folder, *client(), status=0)
    hdrsink("compare", "golden", "absent", "--junit=junit.xml", "--report=report", cwd=folder,
            status=2)
    assert junit_fails(folder) and page_data(folder)["verdict"]["headline"] == "FAILED"


def test_the_page_has_the_findings_of_the_check(folder):
    answer = json.loads(golden_test(folder, "--json", "--allow=pixels-above-cll",
                                    "--expect-peak=1-2", *client(cll=10), status=1).stdout)
    findings = page_data(folder)["findings"]
    assert findings == answer["check"]["findings"]
    assert {"pixels-above-cll", "expect-peak"} & {each["rule"] for each in findings} == \
        {"expect-peak"}


def test_frames_whose_names_read_alike_are_cases_that_differ(tmp_path):
    for name in b"a\xfe", b"a\xff", b"a\x01", "a\ufffd (2)".encode():
        write(tmp_path / "frames" / os.fsdecode(name + b".png"), flat())
    hdrsink("compare", "frames", "frames", "--junit=junit.xml", cwd=tmp_path)
    assert len({case.get("name") for case in cases(tmp_path)}) == 4


def test_findings_of_one_rule_and_place_are_cases_that_differ(tmp_path):
    journal = write_capture(tmp_path, [flat()]) / "surface0" / "journal.jsonl"
    with journal.open("a") as file:
        file.write('{"event": "error", "message": "full"}\n' * 3)
    hdrsink("check", ".", "--junit=junit.xml", cwd=tmp_path, status=1)
    name = "capture-incomplete: surface 0, before frame 1"
    assert [case.get("name") for case in cases(tmp_path) if name in case.get("name")] == \
        [name, f"{name} (2)", f"{name} (3)"]


@pytest.mark.parametrize("display", [
    "oled", [], {"name": "oled"}, {"max_luminance": "bright"}, {"max_luminance": 400, "red": 1}])
def test_a_damaged_display_is_named_by_file_and_line(tmp_path, display):
    first = write_capture(tmp_path / "first", [flat()], display=display)
    assert 'journal.jsonl: line 1: "display"' in hdrsink("check", first, status=2).stderr
    later = write_capture(tmp_path / "later", [flat()]) / "surface0" / "journal.jsonl"
    with later.open("a") as file:
        file.write(json.dumps({"event": "scenario", "display": display}) + "\n")
    assert f'{later}: line 5: "display"' in hdrsink("check", later, status=2).stderr


def test_a_display_from_a_later_hdrsink_is_no_damage(tmp_path):
    write_capture(tmp_path, [flat()], display={"version": 2})
    assert 'line 1: "display"' in hdrsink("check", tmp_path).stderr
    write_capture(tmp_path, [flat(40000)],
                  display={"max_luminance": 100, "formats": [{"color_space": "NEW"}]})
    assert "exceeds-display" in hdrsink("check", tmp_path).stdout
