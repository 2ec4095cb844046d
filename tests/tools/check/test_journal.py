"""`hdrsink check` on journals made here: damage, size, and what it prints."""
import json
import os
import pty
import subprocess
import xml.etree.ElementTree as ElementTree

import pytest

import reference
from checking import check, spans
from support import HDRSINK, SANITIZED, SOURCE, environment, hdrsink, need, run

METADATA = {**dict(zip(["red", "green", "blue", "white"], reference.P3)), "max_luminance": 1000,
            "min_luminance": 0.001, "max_cll": 1000, "max_fall": 400}
SWAPPED = {**METADATA, "max_cll": 600, "max_fall": 700}
SURFACE = {"event": "surface", "version": 1, "display": {}}


def swapchain(number=0, space="HDR10_ST2084_EXT", **more):
    return {"event": "swapchain", "swapchain": number, "width": 8, "height": 8,
            "format": "A2B10G10R10_UNORM_PACK32", "color_space": space, **more}


def frame(metadata=METADATA, peak=500, **more):
    measured = None if peak is None else {"max_nits": peak, "average_nits": peak / 4}
    return {"event": "frame", "swapchain": 0, "file": None, "local_dimming": True,
            "metadata": metadata, "measured": measured, **more}


def write(folder, events, surface=0, end=True):
    """Numbers the frames, and puts a surface and a swapchain before them."""
    path = folder / f"surface{surface}" / "journal.jsonl"
    path.parent.mkdir(parents=True)
    with path.open("w") as file:
        count = 0
        file.write(f"{json.dumps(SURFACE)}\n{json.dumps(swapchain())}\n")
        for event in events:
            file.write(json.dumps({"frame": count, **event}) + "\n")
            count += event["event"] == "frame"
        if end:
            file.write(json.dumps({"event": "end", "presented": count, "written": 0}) + "\n")
    return path


def test_a_run_of_frames_is_one_finding_with_its_worst_frame(tmp_path):
    write(tmp_path, [frame(peak=nits) for nits in (500, 1100, 1300, 1200, 0, 1100)])
    findings = check(tmp_path, status=1)
    assert spans(findings) == [("pixels-above-cll", 1, 3), ("pixels-above-cll", 5, 5)]
    assert "frame 2 peaks at 1300.0 nits" in findings[0]["message"]
    assert findings[0]["cause"] and findings[0]["fix"] and findings[0]["surface"] == 0


def test_frames_that_were_not_measured_do_not_part_a_run(tmp_path):
    write(tmp_path, [frame(peak=nits) for nits in (None, 1100, None, None, 1100, None)])
    assert spans(check(tmp_path, status=1)) == [("pixels-above-cll", 1, 4)]
    assert "2 of frames 1-4" in hdrsink("check", tmp_path, status=1).stdout


def test_each_surface_is_judged_on_its_own(tmp_path):
    write(tmp_path, [frame()], surface=0)
    write(tmp_path, [], surface=2)
    journal = write(tmp_path, [frame(None)], surface=10)
    for path in (tmp_path, f"{journal.parent}/", journal):
        finding, = check(path, status=0)
        assert (finding["rule"], finding["surface"]) == ("metadata-missing", 10)


def test_a_retired_swapchains_last_frames_are_judged_by_its_own_colour_space(tmp_path):
    write(tmp_path, [frame(), swapchain(1, "SRGB_NONLINEAR_KHR"), frame(None, 203, swapchain=1),
                     frame(), frame(None, 203, swapchain=1)])
    assert check(tmp_path, status=0) == []


def test_metadata_on_a_newer_swapchain_was_not_lost_by_an_older_one(tmp_path):
    write(tmp_path, [swapchain(1), frame(swapchain=1), frame(None)])
    assert spans(check(tmp_path, status=0)) == [("metadata-missing", 1, 1)]


def test_a_fault_is_found_among_more_swapchains_than_are_remembered(tmp_path):
    events = [swapchain(1, offered=False)]
    for number in range(2, 200):
        events += [swapchain(number), frame(swapchain=number)]
    write(tmp_path, events)
    assert spans(check(tmp_path, status=1)) == [("format-not-offered", 0, 0)]


def test_events_keys_and_names_of_a_later_version_are_skipped(tmp_path):
    write(tmp_path, [{"event": "later"}, frame(later=1), swapchain(1, "LATER_EXT"),
                     frame(None, swapchain=1), {"event": "misuse", "vuid": "VUID-later"}])
    assert check(tmp_path, status=0) == []


def test_a_torn_last_line_is_tolerated_and_the_frames_before_it_are_judged(tmp_path):
    path = write(tmp_path, [frame(SWAPPED), frame(SWAPPED)], end=False)
    path.write_bytes(path.read_bytes()[:-30])
    assert spans(check(tmp_path, status=1)) == [("fall-above-cll", 0, 0),
                                                ("capture-incomplete", 1, 1)]


def test_a_failed_capture_is_one_finding_that_gives_the_drivers_reason(tmp_path):
    write(tmp_path, [frame(), {"event": "error", "message": "No space left"}], end=False)
    finding, = check(tmp_path, status=1)
    assert finding["rule"] == "capture-incomplete" and "No space left" in finding["message"]


def test_a_lost_line_journal_or_capture_is_incomplete(tmp_path):
    def message():
        finding = check(tmp_path, status=1)[0]
        assert finding["rule"] == "capture-incomplete"
        return finding["message"]
    assert "no frame" in message()
    path = write(tmp_path, [frame()] * 3)
    lines = path.read_text().splitlines(keepends=True)
    path.write_text("".join(lines[:3] + lines[4:]))
    assert "2 of 3 presents" in message()
    path.unlink()
    assert "journal.jsonl is missing" in message()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_hand_edited_files_read_like_clean_ones(tmp_path, encoding):
    journal = write(tmp_path / "a é", [frame(SWAPPED)])
    stated = tmp_path / "stated é.json"
    stated.write_text(json.dumps(METADATA, indent=1))
    clean = check(journal, "--expect-metadata", stated, status=1)
    for path in (journal, stated):
        path.write_bytes(path.read_text().replace("\n", "\r\n").encode(encoding))
    assert check(journal, "--expect-metadata", stated, status=1) == clean
    assert len(clean) == 2


def test_a_damaged_line_is_named_and_json_that_had_begun_is_completed(tmp_path):
    path = write(tmp_path, [frame(SWAPPED), frame(), frame({"max_cll": "lots"})])
    result = hdrsink("check", tmp_path, "--json", status=2)
    assert f"{path}: line 5" in result.stderr and '"max_cll"' in result.stderr
    printed = json.loads(result.stdout)
    assert printed["pass"] is False and "line 5" in printed["error"]


@pytest.mark.parametrize("words, named", [
    (["--allow", "fall-above-cl"], "the nearest is fall-above-cll"),
    (["--expect-peak", "1000"], "--expect-peak"),
    (["--expect-peak", "2-1"], "rising range"),
    (["--expect-color-space", "HDR11"], "HDR10"),
    (["--expect-local-dimming", "maybe"], "on or off"),
    (["--expect-peak", "1-2", "--frames", "none"], "at least one frame"),
    (["--frames", "3-1"], "--frames"),
    (["--expect-metadata", "absent.json"], "absent.json"),
    (["--junit", "surface0/journal.jsonl/report.xml"], "journal.jsonl"),
])
def test_a_wrong_call_is_refused_in_one_line(tmp_path, words, named):
    write(tmp_path, [frame()])
    result = hdrsink("check", ".", "--json", *words, status=2, cwd=tmp_path)
    assert named in result.stderr and result.stderr.count("\n") == 1 and result.stdout == ""


@pytest.mark.parametrize("text, named", [
    ('{\n"max_cll": 1,\n}', "line 3"),
    ("{}", "states no value"),
    ("[1]", "expected an object"),
    ('{"max_cl": 1000}', '"max_cl"; the nearest is "max_cll"'),
    ('{"red": 0.68}', '"red"'),
    ('{"MaxContentLightLevel": 1000, "max_fall": 400}', 'unknown key "max_fall"'),
    ('{"RedPrimary": [0.68, 0.32]}', '"RedPrimary"'),
    ('{"MaxContentLightlevel": 1000}', 'the nearest is "MaxContentLightLevel"'),
])
def test_a_mistake_in_expected_metadata_is_named_by_file_and_line_or_key(tmp_path, text, named):
    write(tmp_path, [frame()])
    (tmp_path / "stated.json").write_text(text)
    result = hdrsink("check", tmp_path, "--expect-metadata", tmp_path / "stated.json", status=2)
    assert "stated.json" in result.stderr and named in result.stderr


def test_frames_without_an_expectation_hides_no_finding_and_says_so(tmp_path):
    write(tmp_path, [frame(SWAPPED), frame()])
    assert "--frames limits only" in hdrsink("check", tmp_path, "--frames", 1, status=1).stderr


def test_a_missing_folder_is_unreadable_input(tmp_path):
    assert "absent" in hdrsink("check", tmp_path / "absent", status=2).stderr


def test_errors_fail_warnings_fail_when_strict_and_notes_never_do(tmp_path):
    for name, event in dict(error=frame(SWAPPED), warning=frame(None), note=frame(peak=9)).items():
        write(tmp_path / name, [event])
        finding, = check(tmp_path / name, status=int(name == "error"))
        assert finding["severity"] == name
        check(tmp_path / name, "--strict", status=int(name != "note"))


def test_allow_waives_only_the_rules_that_it_names(tmp_path):
    write(tmp_path, [frame(SWAPPED), frame(peak=1500)])
    assert spans(check(tmp_path, "--allow", "Fall-Above-CLL", status=1)) == [
        ("pixels-above-cll", 1, 1)]
    assert check(tmp_path, "--allow=fall-above-cll, pixels-above-cll", status=0) == []
    assert "2 allowed" in hdrsink("check", tmp_path, "--allow", "fall-above-cll",
                                  "--allow", "pixels-above-cll").stdout


@pytest.mark.parametrize("strict", [False, True])
def test_junit_fails_the_cases_that_fail_the_check(tmp_path, strict):
    write(tmp_path, [frame(None), frame(SWAPPED)])
    hdrsink("check", tmp_path, "--junit", tmp_path / "new" / "r.xml", *["--strict"] * strict,
            status=1)
    suite = ElementTree.parse(tmp_path / "new" / "r.xml").find("testsuite")
    failed = [case.get("name") for case in suite if case.find("failure") is not None]
    assert failed == ["metadata-missing: surface 0, frame 0"] * strict + [
        "fall-above-cll: surface 0, frame 1"]
    assert (int(suite.get("tests")), int(suite.get("failures"))) == (len(suite), len(failed))
    assert "luminance-units" in [case.get("name") for case in suite]


def test_a_journals_text_stays_text_in_every_output(tmp_path):
    name = '<b a="&">\x1b[2J\n.png'
    write(tmp_path, [frame(file=name)])
    assert name in check(tmp_path, status=1)[0]["message"]
    assert "\x1b" not in hdrsink("check", tmp_path, "--junit", tmp_path / "r.xml", status=1).stdout
    assert '<b a="&">' in ElementTree.parse(tmp_path / "r.xml").find(".//failure").get("message")


@pytest.mark.parametrize("no_color, coloured", [("", True), ("1", False)])
def test_a_terminal_gets_colour_unless_no_color_is_set(tmp_path, no_color, coloured):
    write(tmp_path, [frame(SWAPPED)])
    ours, theirs = pty.openpty()
    subprocess.run([HDRSINK, "check", tmp_path], stdout=theirs, timeout=60,
                   env=environment(NO_COLOR=no_color, TERM="xterm"))
    shown = os.read(ours, 4096)
    os.close(ours)
    os.close(theirs)
    assert shown.startswith(b"\x1b[1;31merror" if coloured else b"error fall-above-cll")


def test_text_shows_ten_findings_of_a_rule_and_counts_the_rest(tmp_path):
    write(tmp_path, [frame(SWAPPED), frame()] * 25)
    text = hdrsink("check", tmp_path, status=1).stdout
    assert text.count("error fall-above-cll") == 10 and text.count("fix:") == 1
    assert "15 more of fall-above-cll" in text and "25 errors" in text


@pytest.mark.skipif(SANITIZED, reason="a sanitizer keeps freed memory")
def test_memory_does_not_grow_when_every_frame_has_a_new_swapchain_and_finding(tmp_path):
    need("prlimit")

    def events():
        for number in range(1, 50001):
            yield swapchain(number)
            yield frame(SWAPPED if number % 2 else None, swapchain=number)
    write(tmp_path, events())

    def passes_within(kilobytes, path):
        return run("prlimit", f"--data={kilobytes * 1024}", HDRSINK, "check", path, "--json",
                   "--junit", tmp_path / "r.xml", status=None)
    small = write(tmp_path / "small", [frame(SWAPPED)])
    enough = next(kilobytes for kilobytes in range(512, 65536, 512)
                  if passes_within(kilobytes, small).stdout.endswith("}\n"))
    result = passes_within(enough + 512, tmp_path)
    assert result.returncode == 1 and len(json.loads(result.stdout)["findings"]) == 50000


def test_the_manual_has_every_rule(tmp_path):
    write(tmp_path, [frame()])
    hdrsink("check", tmp_path, "--junit", tmp_path / "r.xml", "--expect-peak", "0-")
    manual = (SOURCE / "docs" / "rules.md").read_text()
    names = [case.get("name") for case in ElementTree.parse(tmp_path / "r.xml").iter("testcase")]
    assert len(names) == 29 and [name for name in names if f"`{name}`" not in manual] == []
