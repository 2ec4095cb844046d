"""--update and --overwrite lose no file of the user's."""
import shutil

import pytest

from goldens import compare, flat, write, write_capture
from support import CLIENT, capture, frame_path, hdrsink, need, run

ONE_FRAME = "swapchain 4x4; present"


def contents(folder):
    return {str(path.relative_to(folder)): path.is_file() and path.read_bytes()
            for path in folder.rglob("*")}


def update(golden, actual, *flags, status=0):
    return hdrsink("compare", golden, actual, "--update", *flags, status=status)


def rewrite_journal(folder, change):
    path = folder / "surface0" / "journal.jsonl"
    path.write_text("".join(change(path.read_text().splitlines(keepends=True))))


@pytest.fixture(name="golden")
def golden_fixture(tmp_path):
    return write_capture(tmp_path / "golden", [flat(), flat(100), flat(200)])


@pytest.fixture(name="actual")
def actual_fixture(tmp_path):
    return write_capture(tmp_path / "actual", [flat(40000)])


def test_removed_frames_are_moved_aside_and_the_goldens_then_pass(golden, actual):
    before = contents(golden)
    last = update(golden, actual).stdout.splitlines()[-1]
    aside = golden / ".hdrsink-removed" / "1"
    assert last.startswith("UPDATED") and last.endswith(f"2 files moved to {aside}")
    assert contents(aside / "surface0") == \
        {name: before[f"surface0/{name}"] for name in ("000001.png", "000002.png")}
    assert len(compare(golden, actual, status=0)) == 1


def test_a_later_update_keeps_what_an_earlier_one_removed(golden, actual):
    first = frame_path(golden, 1).read_bytes()
    update(golden, actual)
    second = write(frame_path(golden, 1), flat(7)).read_bytes()
    update(f"{golden}/", actual)
    assert [frame_path(golden / ".hdrsink-removed" / name, 1).read_bytes() for name in "12"] == \
        [first, second]


def test_git_ignores_what_was_removed(golden, actual):
    need("git")
    run("git", "init", "-q", golden)
    update(golden, actual)
    assert run("git", "-C", golden, "ls-files", "--others", "--exclude-standard").stdout.split() \
        == ["surface0/000000.png", "surface0/journal.jsonl"]


def test_mixed_up_arguments_lose_no_picture(tmp_path):
    pictures, other = tmp_path / "Pictures", tmp_path / "other"
    mine = {name: write(pictures / name, flat(code)).read_bytes()
            for code, name in enumerate(["cat.png", "holiday/beach.png"])}
    write(other / "cat.png", flat(50000))
    assert "2 files moved" in update(pictures, other).stdout
    assert {name: (pictures / ".hdrsink-removed/1" / name).read_bytes() for name in mine} == mine


@pytest.mark.parametrize("flags", [["--update", "--dry-run"], ["--dry-run"]])
def test_a_dry_run_lists_the_update_and_writes_nothing(golden, actual, tmp_path, flags):
    before = contents(tmp_path)
    lines = hdrsink("compare", golden, actual, *flags).stdout.splitlines()
    assert f"replace  {frame_path(golden)}" in lines
    assert f"remove   {frame_path(golden, 2)}" in lines
    assert lines[-1].startswith("DRY RUN  3 frames: 1 to replace, 2 to remove; 2 files would be")
    hdrsink("compare", tmp_path / "new", actual, *flags)
    planned = compare(golden, actual, *flags, status=0)
    assert contents(tmp_path) == before
    assert planned == compare(golden, actual, "--update", status=0)


def test_another_tests_goldens_are_left_alone(golden, actual):
    before = contents(write_capture(golden / "menu", [flat()]))
    assert "left alone: 1 golden" in update(golden, actual).stdout
    assert contents(golden / "menu") == before
    compare(golden, actual, status=0)


def test_a_capture_that_a_tree_lacks_fails_and_is_kept(tmp_path):
    for name in "golden/game", "golden/menu", "actual/game":
        write_capture(tmp_path / name, [flat()])
    before = contents(tmp_path)
    assert compare(tmp_path / "golden", tmp_path / "actual", status=1)[1]["status"] == "missing"
    assert "whole capture" in update(tmp_path / "golden", tmp_path / "actual", status=1).stdout
    assert contents(tmp_path) == before


def test_a_surface_that_is_gone_is_removed(golden, actual):
    shutil.copytree(golden / "surface0", golden / "surface1")
    compare(golden, actual, "--frames=1", status=1)
    assert "5 files moved" in update(golden, actual).stdout
    compare(golden, actual, status=0)


def test_nothing_changes_behind_a_link_that_leads_out(golden, actual, tmp_path):
    elsewhere = tmp_path / "golden-elsewhere"
    (golden / "surface0").rename(elsewhere)
    (golden / "surface0").symlink_to(elsewhere)
    write(frame_path(actual, 5), flat())
    write(actual / "surface0" / "new" / "000000.png", flat())
    before = contents(elsewhere)
    assert update(golden, actual, status=1).stdout.count("link that leads out") == 5
    assert contents(elsewhere) == before


def test_a_linked_file_is_replaced_as_a_link(golden, actual, tmp_path):
    target = frame_path(golden).rename(tmp_path / "mine.png")
    before = target.read_bytes()
    frame_path(golden).symlink_to(target)
    update(golden, actual)
    assert target.read_bytes() == before and not frame_path(golden).is_symlink()


def test_a_wanted_frame_is_not_removed_under_another_name(golden, actual):
    (golden / "surface1").symlink_to("surface0")
    update(golden, actual, "--frames=0", status=1)
    assert frame_path(golden).read_bytes() == frame_path(actual).read_bytes()


def test_the_goldens_may_themselves_be_a_link(golden, actual, tmp_path):
    (tmp_path / "link").symlink_to(golden)
    update(tmp_path / "link", actual)
    compare(golden, actual, status=0)


def test_nothing_is_moved_aside_through_a_link(golden, actual, tmp_path):
    (tmp_path / "elsewhere").mkdir()
    (golden / ".hdrsink-removed").symlink_to(tmp_path / "elsewhere")
    update(golden, actual, status=2)
    assert contents(tmp_path / "elsewhere") == {} and frame_path(golden, 1).exists()


@pytest.mark.parametrize("change", [
    lambda lines: lines[:-1], lambda lines: [], lambda lines: ["{\n", *lines],
    lambda lines: [*lines[:-1], '{"event": "error", "message": "full"}\n', lines[-1]]],
    ids=["no end", "empty", "damaged", "error"])
def test_an_incomplete_capture_is_refused(golden, actual, change):
    rewrite_journal(actual, change)
    before = contents(golden)
    for folders in (golden, actual), (golden / "surface0", actual / "surface0"):
        assert "incomplete" in update(*folders, status=2).stderr
    assert contents(golden) == before


@pytest.mark.parametrize("extension", ["png", "avif"])
def test_named_frames_are_updated_as_numbered_ones_are(tmp_path, extension):
    def golden_test(scenes, *flags, status):
        script = "".join(f"; label hdrsink:{name}; fill {level} 0 0; present"
                         for name, level in scenes.items())
        return hdrsink("test", "--golden=golden", "--frames=named", f"--format={extension}",
                       "--expect-color-space=HDR10", *flags, CLIENT, f"swapchain 4x4{script}",
                       cwd=tmp_path, status=status)
    folder = tmp_path / "golden" / "surface0"
    golden_test({"title": .1, "menu": .2, "map": .3}, "--update", status=0)
    before = contents(folder)
    later = {"intro": .4, "title": .1, "menu": .5}
    golden_test(later, "--update", status=0)
    assert sorted(contents(folder)) == sorted(["journal.jsonl",
                                               *(f"{name}.{extension}" for name in later)])
    assert contents(folder)[f"title.{extension}"] == before[f"title.{extension}"]
    assert contents(tmp_path / "golden/.hdrsink-removed/1/surface0") == \
        {f"map.{extension}": before[f"map.{extension}"]}
    write(folder / "000000.png", flat())
    assert len(compare(folder, folder, "--frames=named", status=0)) == 3
    mine = write(folder / "sketch.png", flat())
    assert "does not seem to be a frame" in golden_test(later, "--update", status=1).stdout
    assert mine.exists()


def test_accepting_one_frame_of_a_test_keeps_the_others(tmp_path):
    def golden_test(*flags):
        return hdrsink("test", "--golden=golden", *flags, CLIENT, f"{ONE_FRAME} 3", cwd=tmp_path)
    golden_test("--update")
    before = contents(tmp_path / "golden")
    assert "2 to remove" in golden_test("--frames=1", "--update", "--dry-run").stdout
    assert contents(tmp_path / "golden") == before
    assert golden_test("--frames=1", "--update").stdout.endswith(
        "2 files moved to golden/.hdrsink-removed/1\n")
    assert frame_path(tmp_path / "golden/.hdrsink-removed/1", 2).read_bytes() == \
        before["surface0/000002.png"]
    golden_test("--frames=1")


@pytest.mark.parametrize("change", [
    lambda folder: (folder / "surface0" / "journal.jsonl").unlink(),
    lambda folder: (folder / "surface0" / "journal.jsonl").write_text("my diary"),
    lambda folder: write(frame_path(folder, 3), flat()),
    lambda folder: write(frame_path(folder, 0, surface=1), flat())],
    ids=["no journal", "not a journal", "unlisted frame", "second surface"])
def test_overwrite_refuses_frames_that_no_journal_lists(golden, change):
    change(golden)
    before = contents(golden)
    result = hdrsink("run", "-o", golden, "--overwrite", CLIENT, ONE_FRAME, status=2)
    assert "no journal shows" in result.stderr and contents(golden) == before


def test_overwrite_removes_a_capture_that_died_before_a_frames_line(tmp_path):
    capture(tmp_path, f"{ONE_FRAME} 3")
    rewrite_journal(tmp_path, lambda lines: lines[:-2])
    hdrsink("run", "-o", tmp_path, "--overwrite", CLIENT, ONE_FRAME)
    assert sorted(contents(tmp_path / "surface0")) == ["000000.png", "journal.jsonl"]
