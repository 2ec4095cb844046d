"""`hdrsink test --repeat`: runs that disagree are explained, and never become golden."""
import json
import re
import xml.etree.ElementTree as ElementTree

import pytest

from support import CLIENT, P3, hdrsink

START = f"swapchain 64x48; metadata {P3} 1000 0.001 1000 400;"
SCENE = "fill .4 .3 .2; rect 30 20 4 4 .1 .1 .1;"
STEADY = f"{SCENE} present 4"
# Each run takes the next of its arguments as the client's script.
TAKE_TURNS = 'echo >>runs; shift $(($(wc -l <runs) - 1)); exec "$0" "$1"'


def repeat(folder, scripts, *options, status=1):
    (folder / "runs").unlink(missing_ok=True)
    return hdrsink("test", "--golden=golden", "-o", "out", f"--repeat={len(scripts)}", "--update",
                   *options, "--", "sh", "-c", TAKE_TURNS, CLIENT,
                   *(START + script for script in scripts), status=status, cwd=folder)


def findings(folder, scripts, *options):
    return json.loads(repeat(folder, scripts, "--json", *options).stdout)["repeat"]


def advice(found, option):
    """The words of the advice that begins with this option."""
    options, = (item["options"] for item in found["advice"] if item["options"].startswith(option))
    return options.split()


def goldens(folder):
    return {path: path.read_bytes() for path in folder.glob("golden/*/*.png")}


def test_runs_that_agree_become_golden_and_leave_one_capture(tmp_path):
    assert "3 runs agree" in repeat(tmp_path, [STEADY] * 3, status=0).stdout
    assert (tmp_path / "runs").read_text() == "\n" * 3
    assert len(goldens(tmp_path)) == 4
    assert not (tmp_path / "out-repeat").exists()


@pytest.mark.parametrize("option", ["--update", "--compare-word=--update"])
def test_one_run_that_differs_keeps_the_goldens_as_they_are(tmp_path, option):
    repeat(tmp_path, [STEADY], status=0)
    before = goldens(tmp_path)
    other = "fill .5 .5 .5; present 4"
    result = repeat(tmp_path, [other, other, STEADY, other], option, "--junit=j.xml")
    assert goldens(tmp_path) == before
    assert "1 of 4 runs differs from the first, in 4 frames: surface0/000000-000003" \
        in result.stdout
    assert "no goldens were written" in result.stderr
    assert "FAILED: repeat" in (tmp_path / "out-report" / "index.html").read_text()
    assert ElementTree.parse(tmp_path / "j.xml").find(".//testcase[@name='repeat']/failure") \
        is not None
    hdrsink("compare", "--exact", "golden", "out-repeat", cwd=tmp_path)


def test_runs_that_disagree_fail_though_the_first_matches_the_goldens(tmp_path):
    repeat(tmp_path, [STEADY], status=0)
    (tmp_path / "runs").unlink()
    hdrsink("test", "--golden=golden", "--repeat=2", "--", "sh", "-c", TAKE_TURNS, CLIENT,
            START + STEADY, START + "present 4", status=1, cwd=tmp_path)


def test_a_later_run_that_fails_fails_the_test(tmp_path):
    result = repeat(tmp_path, [STEADY, STEADY + "; exit 7", STEADY], status=7)
    assert "run 2 of 3" in result.stderr
    assert not goldens(tmp_path)


def test_it_names_the_frames_and_the_rectangles_to_ignore(tmp_path):
    scripts = [STEADY, f"{SCENE} present 2; rect 2 3 9 2 .5 .5 .5; present 2",
               f"{SCENE} present 3; rect 61 45 3 3 .5 .5 .5; present"]
    found = findings(tmp_path, scripts)
    assert (found["runs"], found["differing"]) == (3, 2)
    assert found["frames"] == ["surface0/000002", "surface0/000003"]
    assert [list(region.values()) for region in found["regions"]] == [[0, 0, 16, 8], [56, 40, 8, 8]]
    repeat(tmp_path, scripts, *advice(found, "--ignore"), status=0)
    assert not (tmp_path / "out-repeat").exists()


def test_many_specks_are_covered_by_a_few_rectangles(tmp_path):
    wide = "swapchain 400x200;" + SCENE
    specks = "".join(f"rect {x} {y} 1 1 .5 .5 .5;" for x in (3, 40, 70, 330, 360, 399)
                     for y in (0, 30, 199))
    scripts = [wide + "present", wide + specks + "present"]
    found = findings(tmp_path, scripts)
    assert len(found["regions"]) == 6
    repeat(tmp_path, scripts, *advice(found, "--ignore"), status=0)


@pytest.mark.parametrize("option, other", [
    ("--stop-after", f"{SCENE} present 6"),
    ("--start", f"present 2; {STEADY}"),
    ("--frames", f"rect 9 9 9 9 .5 .5 .5; present 2; {SCENE} present 2"),
    ("--max-delta-e", "fill .402 .3 .2; rect 30 20 4 4 .1 .1 .1; present 4"),
    ("--ignore-metadata", f"metadata {P3} 1000 0.001 900 400; {STEADY}"),
])
def test_the_advice_makes_the_runs_agree(tmp_path, option, other):
    found = findings(tmp_path, [STEADY, other])
    repeat(tmp_path, [STEADY, other], *advice(found, option), status=0)


def test_runs_that_settle_on_different_pictures_are_given_longer(tmp_path):
    scripts = [f"{SCENE} present 20", f"rect 9 9 9 9 .5 .5 .5; present 4; {SCENE} present 20"]
    found = findings(tmp_path, scripts, "--settle=3")
    repeat(tmp_path, scripts, *advice(found, "--settle"), status=0)


def test_the_clock_is_advised_only_to_runs_without_it(tmp_path):
    scripts = [STEADY, "fill .5 .1 .1; rect 1 1 1 1 0 0 0; present 4"]
    assert advice(findings(tmp_path, scripts), "--clock") == ["--clock", "60"]
    only, = findings(tmp_path, scripts, "--clock=60")["advice"]
    assert only["options"] == "" and "random seed" in only["reason"]


def test_a_file_of_the_users_in_the_folder_of_later_runs_stays(tmp_path):
    (tmp_path / "out-repeat").mkdir()
    (tmp_path / "out-repeat" / "notes.txt").write_text("mine")
    repeat(tmp_path, [STEADY] * 2, status=0)
    assert [path.name for path in (tmp_path / "out-repeat").iterdir()] == ["notes.txt"]


def test_goldens_in_the_folder_of_later_runs_are_refused(tmp_path):
    result = repeat(tmp_path, [STEADY] * 2, "--golden=out-repeat", status=2)
    assert "--repeat overwrites" in result.stderr


@pytest.mark.parametrize("count", ["0", "-1", "many", "1001"])
def test_a_wrong_count_is_refused_before_any_run(tmp_path, count):
    result = repeat(tmp_path, [STEADY], f"--repeat={count}", status=2)
    assert re.search("--repeat .*from 1 to 1000", result.stderr)
    assert not (tmp_path / "runs").exists()
