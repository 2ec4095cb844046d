"""`hdrsink info` on images and on captures."""
import json
import re
import struct

import numpy as np
import pytest

import reference
from images import CLLI, MDCV, METADATA, info, write_pq
from support import frame_path, hdrsink

RED = np.array([100.0, 0, 0])
REDS = [reference.to_bt2020(RED, primaries).clip(0)
        for primaries in (reference.BT709, reference.P3, reference.BT2020)]


def rows(*words):
    """The cells of each printed line."""
    return [re.split(r"  +", line.strip()) for line in hdrsink("info", *words).stdout.splitlines()]


@pytest.fixture
def image(tmp_path):
    return write_pq(tmp_path / "a.png", [[[600] * 3, [0] * 3, [0] * 3, [200] * 3]],
                    ("mDCV", MDCV), ("cLLI", CLLI))


def test_declared_stands_beside_measured(image):
    table = rows(image)
    assert ["peak", "MaxCLL 1000 nits", "600.0 nits"] in table
    assert ["average", "MaxFALL 250 nits", "200.0 nits"] in table
    assert ["gamut", "P3", "within BT.709"] in table
    assert ["mastering", "0.001 to 1000 nits"] in table


@pytest.mark.parametrize("primaries, name", [
    (reference.BT709, "BT.709"), (reference.P3, "P3"), (reference.BT2020, "BT.2020"),
    (((0.7, 0.3), (0.2, 0.7), (0.1, 0.1), (0.3, 0.3)), None),
])
def test_known_primaries_are_named(tmp_path, primaries, name):
    mdcv = struct.pack(">8H", *np.rint(np.ravel(primaries) * 50000).astype(int)) + MDCV[16:]
    path = write_pq(tmp_path / "a.png", [[RED]], ("mDCV", mdcv))
    assert info(path)["primaries"] == name
    assert (name or "R (0.7, 0.3) G (0.2, 0.7)") in hdrsink("info", path).stdout


@pytest.mark.parametrize("count, smallest", [(1, "BT.709"), (2, "P3"), (3, "BT.2020")])
def test_gamut_use_counts_the_pixels_outside_each_gamut(tmp_path, count, smallest):
    too_dark = REDS[2] / 10000
    assert info(write_pq(tmp_path / "a.png", [REDS[:count] + [too_dark]]))["gamut"] == {
        "smallest": smallest, "pixels": count + 1, "outside_bt709": count - 1,
        "outside_p3": count // 3}


def test_dxgi_has_the_maximum_in_both_units(image):
    assert info(image, "--dxgi")["dxgi"] == {
        "RedPrimary": [34000, 16000], "GreenPrimary": [13250, 34500], "BluePrimary": [7500, 3000],
        "WhitePoint": [15635, 16450], "MaxMasteringLuminance": 1000,
        "MaxMasteringLuminance2018": 10000000, "MinMasteringLuminance": 10,
        "MaxContentLightLevel": 1000, "MaxFrameAverageLightLevel": 250}
    table = [row[:2] for row in rows("--dxgi", image)]
    assert ["GreenPrimary", "13250, 34500"] in table
    assert table[table.index(["MaxMasteringLuminance", "1000"]) + 1] == ["or", "10000000"]


def test_dxgi_without_metadata_says_so(tmp_path):
    path = write_pq(tmp_path / "a.png", [[RED]])
    assert info(path, "--dxgi")["dxgi"] is None
    assert "no metadata" in hdrsink("info", "--dxgi", path).stdout


def test_a_bad_path_among_several_does_not_hide_the_rest(image):
    result = hdrsink("info", image, image.with_name("missing.png"), image, status=2)
    assert result.stdout.count("MaxCLL") == 2 and "missing.png" in result.stderr


def test_a_file_name_stays_text(image):
    path = image.rename(image.with_name('"\x1b[2J\n%s.png'))
    assert info(path)["path"] == str(path)
    assert '"?[2J?%s.png' in hdrsink("info", path).stdout


def frame(number, peak=None, average=None, **more):
    return {"event": "frame", "frame": number, "swapchain": 0, "file": None, "metadata": METADATA,
            "measured": peak and {"max_nits": peak, "average_nits": average}, **more}


def write_capture(folder, *events, surface=0):
    lines = [{"event": "surface", "version": 1, "application": "game",
              "display": {"name": "oled", "max_luminance": 1000}},
             {"event": "swapchain", "swapchain": 0, "width": 1, "height": 1,
              "format": "A2B10G10R10_UNORM_PACK32", "color_space": "HDR10_ST2084_EXT"}, *events]
    path = folder / f"surface{surface}" / "journal.jsonl"
    path.parent.mkdir()
    path.write_text("".join(json.dumps(line) + "\n" for line in lines))
    return path


def test_a_capture_is_cut_where_its_state_changes(tmp_path):
    brighter = {**METADATA, "max_cll": "nan"}
    write_capture(tmp_path, frame(0, 5, 5, metadata=None), frame(1, 900, 10),
                  frame(2, 300, 70, hdr_vivid="01"), frame(3), frame(4, metadata=brighter),
                  frame(5, metadata=brighter), frame(6, metadata=brighter, local_dimming=True),
                  frame(7, swapchain=1, metadata=None), {"event": "end"})
    report = info(tmp_path)
    surface, = report["surfaces"]
    segments = surface["segments"]
    assert [(each["first_frame"], each["last_frame"], each["metadata"]) for each in segments] == [
        (0, 0, None), (1, 3, METADATA), (4, 5, brighter), (6, 6, brighter), (7, 7, None)]
    assert (segments[1]["hdr_vivid_frames"], segments[2]["measured"]) == (1, None)
    for whole in report, segments[1]:
        assert (whole["measured"]["max_nits"], whole["measured"]["average_nits"]) == (900, 70)
    assert (surface["application"], surface["display"], surface["presented"], surface["ended"]) == \
        ("game", "oled", 8, True)
    table = rows(tmp_path)
    assert ["frames 1-3"] in table and ["peak", "MaxCLL 1000 nits", "900.0 nits"] in table


def test_a_capture_a_surface_folder_and_a_journal_are_all_taken(tmp_path):
    write_capture(tmp_path, frame(0, 1, 1))
    journal = write_capture(tmp_path, frame(0, 2, 2), surface=10)
    assert [each["surface"] for each in info(tmp_path)["surfaces"]] == [0, 10]
    assert info(journal)["surfaces"] == info(journal.parent)["surfaces"] == \
        info(tmp_path)["surfaces"][1:]


def test_gamut_use_is_of_the_brightest_image_that_is_left_or_of_all(tmp_path):
    write_capture(tmp_path, *(frame(n, 100, average, file=f"{n:06}.png")
                              for n, average in enumerate([10, 30, 20, 99])))
    for number, red in enumerate(REDS):
        write_pq(frame_path(tmp_path, number), [[red]])
    assert info(tmp_path)["gamut"]["smallest"] == "P3"
    assert ["gamut use", "of frame 1 alone"] in rows(tmp_path)
    assert info(tmp_path, "--every-frame")["gamut"] == {
        "smallest": "BT.2020", "pixels": 3, "outside_bt709": 2, "outside_p3": 1}


def test_a_capture_that_failed_or_did_not_end_says_so(tmp_path):
    write_capture(tmp_path, frame(0), {"event": "error", "message": "disk\x1b full"})
    text = hdrsink("info", tmp_path).stdout
    assert "disk? full" in text and "the process died" in text


def test_metadata_that_changes_every_frame_gives_short_text_and_full_json(tmp_path):
    write_capture(tmp_path, *(frame(n, metadata={"max_cll": n}) for n in range(500)))
    assert ["490 more segments; --json lists them all"] in rows(tmp_path)
    assert len(info(tmp_path)["surfaces"][0]["segments"]) == 500


@pytest.mark.parametrize("options", [(), ("--dxgi",)])
def test_check_takes_what_info_prints(tmp_path, options):
    write_capture(tmp_path, frame(0, 900, 200), {"event": "end"})
    expected = tmp_path / "expected.json"
    report = hdrsink("info", "--json", *options, tmp_path).stdout
    for text, status in (report, 0), (report.replace("250", "260"), 1):
        expected.write_text(text)
        hdrsink("check", tmp_path, "--expect-metadata", expected, status=status)


def test_what_is_no_capture_or_is_damaged_is_refused(tmp_path):
    assert "not a capture" in hdrsink("info", tmp_path, status=2).stderr
    journal = write_capture(tmp_path, frame(0, 1, 1, file="000000.png"))
    frame_path(tmp_path).write_bytes(b"")
    assert "000000.png: the file is empty" in hdrsink("info", tmp_path, status=2).stderr
    journal.write_text(journal.read_text() + "nonsense\n")
    result = hdrsink("info", "--json", tmp_path, status=2)
    assert "journal.jsonl: line 4" in result.stderr and not result.stdout
