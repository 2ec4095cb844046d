"""`hdrsink compare` on folders: pairing, selection, its outputs, and --update."""
import os
import pty
import shutil
import subprocess
from xml.etree import ElementTree

import pytest

from goldens import compare, flat, write, write_capture
from support import HDRSINK, P3, capture, frame_path, hdrsink, need, run


def statuses(frames):
    return {frame["name"]: frame["status"] for frame in frames}


def snapshot(folder):
    return {str(path.relative_to(folder)): (path.read_bytes(), path.stat().st_ino)
            for path in folder.rglob("*") if path.is_file()}


@pytest.fixture(name="folders")
def folders_fixture(tmp_path):
    """Frame 0 is identical, 1 is close enough, 2 differs, 3 is missing and 4 is new."""
    golden = write_capture(tmp_path / "golden", [flat()] * 4)
    actual = write_capture(tmp_path / "actual", [flat(), flat(30001), flat(31000), flat(), flat()])
    frame_path(actual, 3).unlink()
    return golden, actual


def test_each_frame_gets_its_status(folders):
    assert [frame["status"] for frame in compare(*folders, status=1)] == \
        ["same", "same", "differs", "missing", "new"]
    assert "5 frames: 2 same, 1 differs, 1 missing, 1 new" in \
        hdrsink("compare", *folders, status=1).stdout


def test_folders_pair_by_path_without_the_extension_and_need_no_journal(tmp_path):
    need("avifenc")
    source = write(tmp_path / "golden" / "menu" / "v1.2.PNG", flat(0))
    (tmp_path / "actual" / "menu").mkdir(parents=True)
    run("avifenc", "-l", "--cicp", "9/16/0", source, tmp_path / "actual" / "menu" / "v1.2.avif")
    assert statuses(compare(tmp_path / "golden", tmp_path / "actual", status=0)) == \
        {"menu/v1.2": "same"}


def test_captures_compare_across_formats_and_show_a_change_of_state(tmp_path):
    def record(name, cll, dimming, **settings):
        capture(tmp_path / name, f"swapchain 40x30; metadata {P3} 1000 0.00123 {cll} 400.5;"
                                 f"present; dimming {dimming}; present", **settings)
        return tmp_path / name
    golden = record("golden", 999.5, 1)
    assert compare(golden, record("avif", 999.5, 1, format="avif"), "--exact", status=0)
    frames = compare(golden, record("changed", 999.75, 0, format="avif"), status=1)
    assert [frame["metadata_changed"] for frame in frames] == \
        [["max_cll"], ["max_cll", "local_dimming"]]


def test_having_nothing_to_compare_never_passes(folders, tmp_path):
    (tmp_path / "empty").mkdir()
    for words in ([tmp_path / "empty"] * 2, [*folders, "--frames=9-"], [*folders, "--shard=9/9"]):
        assert "nothing to compare" in hdrsink("compare", *words, status=2).stderr
    assert compare(folders[0], tmp_path / "empty", status=1)
    assert "--update" in hdrsink("compare", tmp_path / "absent", folders[1], status=2).stderr


def test_frames_picks_by_number(folders):
    assert list(statuses(compare(*folders, "--frames=0-1", status=0))) == \
        ["surface0/000000", "surface0/000001"]


def test_shards_cover_every_frame_once(folders):
    shards = [compare(*folders, f"--shard={index}/2", status=1) for index in (1, 2)]
    assert sorted(shards[0] + shards[1], key=lambda frame: frame["name"]) == \
        compare(*folders, status=1)


def test_an_unreadable_frame_does_not_hide_the_others(folders):
    frame_path(folders[1], 0).write_bytes(b"text")
    frames = compare(*folders, status=2)
    assert "000000.png" in frames[0]["error"] and len(frames) == 5


def test_a_golden_from_another_mesa_version_names_both_renderers(tmp_path):
    golden = write_capture(tmp_path / "golden", [flat()], renderer_version="Mesa 22.3.6")
    actual = write_capture(tmp_path / "actual", [flat(30200)], renderer_version="Mesa 25.0.7")
    assert "the renderers differ: golden llvmpipe, Mesa 22.3.6; actual llvmpipe, Mesa 25.0.7" in \
        hdrsink("compare", golden, actual, status=1).stdout
    assert "renderers" not in hdrsink("compare", golden, golden).stdout


def test_perceptual_is_suggested_where_another_renderer_may_be_the_cause(tmp_path):
    def suggests(codes, *flags, version="Mesa 25.0.7"):
        actual = write_capture(tmp_path / "actual", [codes], renderer_version=version)
        return "--perceptual forgives" in hdrsink("compare", golden, actual, *flags,
                                                  status=1).stdout
    golden = write_capture(tmp_path / "golden", [flat()], renderer_version="Mesa 22.3.6")
    speckled = flat()
    speckled[::3, ::3] = speckled[5:7, 5:7] = 50000
    assert suggests(speckled)
    assert not suggests(speckled, version="Mesa 22.3.6")
    assert not suggests(speckled, "--perceptual")
    assert not suggests(flat(35000))


def test_junit_has_a_case_for_each_frame(folders, tmp_path):
    hdrsink("compare", *folders, "--junit", tmp_path / "new" / "results.xml", status=1)
    cases = list(ElementTree.parse(tmp_path / "new" / "results.xml").iter("testcase"))
    assert [case.find("failure") is not None for case in cases] == [False, False, True, True, True]


def test_names_stay_text(tmp_path):
    name = "<a href='x'>&\"\x1b[31m\né"
    golden, actual = tmp_path / "golden", tmp_path / "actual"
    write(golden / f"{name}.png", flat())
    write(actual / f"{name}.png", flat(0))
    output = hdrsink("compare", golden, actual, "--junit", tmp_path / "j.xml", status=1).stdout
    assert "\x1b" not in output and "<a href='x'>&\"?[31m?é" in output
    assert next(ElementTree.parse(tmp_path / "j.xml").iter("testcase")).get("name") \
        .startswith("<a href='x'>&\"")
    assert compare(golden, actual, status=1)[0]["name"] == name


def test_progress_shows_only_on_a_terminal(folders):
    assert hdrsink("compare", *folders, status=1).stderr == ""
    reader, writer = pty.openpty()
    subprocess.run([HDRSINK, "compare", *folders], stdout=subprocess.DEVNULL, stderr=writer,
                   env={**os.environ, "TERM": "xterm"})
    os.close(writer)
    assert b"0 of 5 frames" in os.read(reader, 4096)
    os.close(reader)


def test_update_rewrites_only_what_failed_and_removes_only_frames(folders):
    golden, actual = folders
    (golden / "surface0" / "notes.txt").write_text("mine")
    before = snapshot(golden)
    output = hdrsink("compare", golden, actual, "--update").stdout
    after = snapshot(golden)
    assert {name for name in {*before, *after} if before.get(name) != after.get(name)} == \
        {".hdrsink-removed/.gitignore", ".hdrsink-removed/1/surface0/000003.png",
         *(f"surface0/{name}"
           for name in ("000002.png", "000003.png", "000004.png", "journal.jsonl"))}
    for action, frame in ("replaced", 2), ("removed", 3), ("added", 4):
        assert f"{action:9}{frame_path(golden, frame)}" in output
    assert compare(golden, actual, status=0)
    hdrsink("compare", golden, actual, "--update")
    assert snapshot(golden) == after


def test_update_keeps_a_picture_that_is_no_frame(folders):
    logo = write(folders[0] / "logo.png", flat())
    assert "kept" in hdrsink("compare", *folders, "--update", status=1).stdout
    assert logo.exists()


def test_update_creates_the_golden_folder(folders, tmp_path):
    hdrsink("compare", tmp_path / "new" / "golden", folders[1], "--update")
    assert len(compare(tmp_path / "new" / "golden", folders[1], "--exact", status=0)) == 4


def test_update_keeps_the_goldens_when_the_capture_is_empty_or_damaged(folders):
    golden, actual = folders
    before = snapshot(golden)
    frame_path(actual, 2).write_bytes(b"text")
    hdrsink("compare", golden, actual, "--update", "--frames=2", status=2)
    shutil.rmtree(actual / "surface0")
    hdrsink("compare", golden, actual, "--update", status=2)
    assert snapshot(golden) == before


def test_update_follows_a_change_of_format(tmp_path):
    need("avifenc")
    source = write(tmp_path / "golden" / "000000.png", flat())
    (tmp_path / "actual").mkdir()
    run("avifenc", source, tmp_path / "actual" / "000000.avif")
    hdrsink("compare", tmp_path / "golden", tmp_path / "actual", "--update")
    assert list(snapshot(tmp_path / "golden")) == ["000000.avif"]
