"""Metadata and local dimming, from the application's calls to the files."""
import json

import numpy as np
import pytest

from support import (BT2020, P3, capture, embedded_json, frame_path, journal, png_chunks,
                     png_samples)

P3_1000 = bytes.fromhex("84D0 3E80 33C2 86C4 1D4C 0BB8 3D13 4042 00989680 0000000A")
BT2020_4000 = bytes.fromhex("8A48 3908 2134 9BAA 1996 08FC 3D13 4042 02625A00 00000005")
LEVELS_1000_250 = bytes.fromhex("00989680 002625A0")
METADATA_CHUNKS = {"mDCV", "mDCv", "cLLI", "cLLi"}


def chunks(folder, frame=0, surface=0):
    return dict(png_chunks(frame_path(folder, frame, surface=surface)))


def test_metadata_applies_from_the_next_present_until_it_is_replaced(tmp_path):
    capture(tmp_path, f"swapchain 8x8; present; metadata {BT2020} 1 0 1 1;"
            f"metadata {P3} 1000 0.001 1000 250; present 2;"
            f"metadata {BT2020} 4000 0.0005 0 0; present; swapchain 8x8; present")
    assert [chunks(tmp_path, frame).get("mDCV") for frame in range(5)] == \
        [None, P3_1000, P3_1000, BT2020_4000, None]
    assert [chunks(tmp_path, frame).get("cLLI") for frame in range(5)] == \
        [None, LEVELS_1000_250, LEVELS_1000_250, None, None]
    frames = journal(tmp_path, "frame")
    assert [(line["frame"], line["swapchain"]) for line in frames] == \
        [(0, 0), (1, 0), (2, 0), (3, 0), (4, 1)]
    assert frames[0]["metadata"] is None and frames[4]["metadata"] is None
    assert frames[1]["metadata"] == embedded_json(frame_path(tmp_path, 1))["metadata"] == {
        "red": [0.68, 0.32], "green": [0.265, 0.69], "blue": [0.15, 0.06],
        "white": [0.3127, 0.329], "max_luminance": 1000, "min_luminance": 0.001,
        "max_cll": 1000, "max_fall": 250}


def test_each_queued_frame_keeps_the_metadata_of_its_own_present(tmp_path):
    capture(tmp_path, "swapchain 640x480;" + "".join(
        f"metadata {P3} 1000 0.001 {cll} 1; present;" for cll in range(1, 31)))
    assert [chunks(tmp_path, frame)["cLLI"][:4] for frame in range(30)] == \
        [(cll * 10000).to_bytes(4, "big") for cll in range(1, 31)]


def test_each_surface_has_its_own_folder_and_metadata(tmp_path):
    capture(tmp_path, f"swapchain 8x8; metadata {P3} 1000 0.001 0 0; window 1; swapchain 4x4;"
            "present; window 0; present 2")
    assert chunks(tmp_path, 1)["mDCV"] == P3_1000
    assert "mDCV" not in chunks(tmp_path, surface=1)
    assert [journal(tmp_path, surface=n)[-1]["presented"] for n in (0, 1)] == [2, 1]


@pytest.mark.parametrize("setting, names", [
    ("both", METADATA_CHUNKS), ("standard", {"mDCV", "cLLI"}), (" Draft ", {"mDCv", "cLLi"})])
def test_png_chunks_chooses_the_spellings(tmp_path, setting, names):
    capture(tmp_path, f"swapchain 8x8; metadata {P3} 1000 0.001 1000 250; present",
            png_chunks=setting)
    found = chunks(tmp_path)
    assert METADATA_CHUNKS & set(found) == names
    assert {found[name] for name in names} == {P3_1000, LEVELS_1000_250}
    assert list(found)[-2:] == ["IDAT", "IEND"]


@pytest.mark.parametrize("values, names", [
    (f"{BT2020} 1000 0.005 0 0", {"mDCV", "mDCv"}),
    ("0 0 0 0 0 0 0 0 0 0 270 500", {"cLLI", "cLLi"}),
    ("0 0 0 0 0 0 0 0 0 0 0 0", set())])
def test_a_chunk_whose_values_are_all_unknown_is_left_out(tmp_path, values, names):
    capture(tmp_path, f"swapchain 8x8 R16G16B16A16_SFLOAT HDR10; metadata {values}; present")
    assert METADATA_CHUNKS & set(chunks(tmp_path)) == names
    assert journal(tmp_path, "frame")[0]["metadata"] is not None


def test_values_that_do_not_fit_are_saturated_and_journalled_exactly(tmp_path):
    result = capture(tmp_path, "swapchain 8x8; repeat 3;"
                     "metadata 34000 16000 nan -1 0.15 0.06 0.3127 0.329 10000000 0 inf 500;"
                     "present; end")
    assert chunks(tmp_path)["mDCV"].hex(" ", 4) == \
        "ffffffff 00000000 1d4c0bb8 3d134042 7fffffff 00000000"
    assert chunks(tmp_path)["cLLI"].hex(" ", 4) == "7fffffff 004c4b40"
    metadata = journal(tmp_path, "frame")[0]["metadata"]
    assert (metadata["red"], metadata["green"], metadata["max_luminance"], metadata["max_cll"]) \
        == ([34000, 16000], ["nan", -1], 10000000, "inf")
    assert embedded_json(frame_path(tmp_path))["metadata"] == metadata
    assert result.stderr.count("hdrsink: warning") == 1


def test_metadata_on_an_sdr_swapchain_is_carried_and_changes_no_pixel(tmp_path):
    capture(tmp_path, "swapchain 8x8 B8G8R8A8_UNORM sRGB; fill 1 .5 0; present;"
            f"metadata {P3} 1000 0.001 2000 500; present")
    assert chunks(tmp_path, 1)["mDCV"] == P3_1000
    assert np.array_equal(*(png_samples(frame_path(tmp_path, frame)) for frame in (0, 1)))


def test_local_dimming_is_on_by_default_and_changes_from_the_next_present(tmp_path):
    capture(tmp_path, "swapchain 8x8; present; dimming 0; present 2; dimming 1; present;"
            "swapchain 8x8 dimming=0; present; swapchain 8x8; present")
    expected = [True, False, False, True, False, True]
    assert [line["local_dimming"] for line in journal(tmp_path, "frame")] == expected
    assert [embedded_json(frame_path(tmp_path, n))["local_dimming"] for n in range(6)] == expected


def test_local_dimming_changes_the_range_that_the_display_reports(tmp_path):
    result = capture(tmp_path, "no-validation; swapchain 8x8; query; dimming 0; query; present")
    assert [(answer["max_luminance"], answer["min_luminance"])
            for answer in map(json.loads, result.stdout.splitlines())] == \
        [(1000, 0.005), (600, 0.1)]


def test_local_dimming_stays_off_on_a_display_without_it(tmp_path):
    capture(tmp_path, "no-validation; swapchain 8x8 dimming=1; present; dimming 1; present",
            display="oled")
    assert [line["local_dimming"] for line in journal(tmp_path, "frame")] == [False, False]
    assert [line["vuid"][-5:] for line in journal(tmp_path, "misuse")] == ["04449", "04618"]
