"""The --expect options of `hdrsink check`, on a client that switches from SDR to HDR."""
import json

import pytest

import reference
from checking import SDR, check, flood, metadata, pq_code, spans, spot
from support import P3, capture, frame_path, hdrsink, journal

PEAK = float(reference.pq_decode(pq_code(500) / 1023))
KEYS = {**dict(zip(["red", "green", "blue", "white"], reference.P3)), "max_luminance": 1000,
        "min_luminance": 0.001, "max_cll": 600, "max_fall": 250}
DXGI = {"RedPrimary": [34000, 16000], "GreenPrimary": [13250, 34500], "BluePrimary": [7500, 3000],
        "WhitePoint": [15635, 16450], "MaxMasteringLuminance": 1000, "MinMasteringLuminance": 10,
        "MaxContentLightLevel": 600, "MaxFrameAverageLightLevel": 250}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Frames 0-1 are SDR white, and 2-6 HDR10, with local dimming off from 5. 6 is not measured."""
    folder = tmp_path_factory.mktemp("capture")
    capture(folder, f"{SDR}; {flood(1)}; present 2; swapchain 8x8; {spot(pq_code(500) / 1023)};"
                    f"{metadata(P3, 1000, 0.001, 600, 250)}; present 3; dimming 0; present 2",
            frames="0-5")
    return folder


@pytest.fixture
def expect_metadata(folder, tmp_path):
    def expect_metadata(stated, status, frames="2-"):
        path = tmp_path / "stated.json"
        path.write_text(stated if isinstance(stated, str) else json.dumps(stated))
        return check(folder, "--expect-metadata", path, "--frames", frames, status=status)
    return expect_metadata


@pytest.mark.parametrize("words, found", [
    ("--expect-color-space HDR10", [("expect-color-space", 0, 1)]),
    ("--expect-color-space HDR10 --frames 1-", [("expect-color-space", 1, 1)]),
    ("--expect-color-space hdr10 --frames 2-", []),
    ("--expect-color-space VK_COLOR_SPACE_HDR10_ST2084_EXT --frames 2-6", []),
    ("--expect-color-space HLG --frames 2-", [("expect-color-space", 2, 6)]),
    ("--expect-color-space sRGB --frames 0,1", []),
    ("--expect-peak 203-203 --frames 0-1", []),
    (f"--expect-peak {PEAK - 0.1}-{PEAK + 0.1} --frames 2-5", []),
    (f"--expect-peak {PEAK + 0.1}- --frames 2-5", [("expect-peak", 2, 5)]),
    (f"--expect-peak 0-{PEAK - 0.1} --frames 0-5", [("expect-peak", 2, 5)]),
    ("--expect-peak 400-600 --frames 0-5", [("expect-peak", 0, 1)]),
    ("--expect-peak 400-600 --frames 2-", [("expect-frames", 6, 6)]),
    ("--expect-local-dimming on", [("expect-local-dimming", 5, 6)]),
    ("--expect-local-dimming on --frames 0-4", []),
    ("--expect-local-dimming off --frames 4-", [("expect-local-dimming", 4, 4)]),
    ("--expect-local-dimming off --frames 5-", []),
    ("--expect-color-space HDR10 --frames 2-7", [("expect-frames", 7, 7)]),
    ("--expect-color-space HDR10 --frames 7-", [("expect-frames", 7, 7)]),
    ("--expect-color-space HDR10 --frames 2-7/2", []),
    ("--expect-color-space HDR10 --expect-local-dimming on",
     [("expect-color-space", 0, 1), ("expect-local-dimming", 5, 6)]),
])
def test_an_expectation_fails_in_just_the_chosen_frames_that_break_it(folder, words, found):
    assert spans(check(folder, *words.split(), status=int(bool(found)))) == found


@pytest.mark.parametrize("stated", [
    KEYS, DXGI, {**DXGI, "MaxMasteringLuminance": 10000000}, {"max_cll": 600},
    {"WhitePoint": [15635, 16450]}, {"max_cll": 600.4, "red": [0.680009, 0.32]},
])
def test_metadata_is_stated_in_the_journals_keys_or_in_dxgis_fields(expect_metadata, stated):
    assert expect_metadata(stated, status=0) == []


@pytest.mark.parametrize("stated, named", [
    ({**KEYS, "max_fall": 251}, "MaxFALL is 250 (expected 251)"),
    ({**KEYS, "max_cll": 0}, "MaxCLL is 600 (expected 0)"),
    ({**DXGI, "GreenPrimary": [13249, 34500]}, "displayPrimaryGreen.x is 0.265 (expected 0.26498)"),
    ({**DXGI, "MinMasteringLuminance": 11}, "minLuminance is 0.001 (expected 0.0011)"),
])
def test_a_value_that_is_off_by_one_of_dxgis_units_is_named(expect_metadata, stated, named):
    findings = expect_metadata(stated, status=1)
    assert spans(findings) == [("expect-metadata", 2, 6)] and findings[0]["message"] == named


def test_frames_with_no_metadata_do_not_meet_an_expectation_of_it(expect_metadata):
    assert spans(expect_metadata(KEYS, status=1, frames="all")) == [("expect-metadata", 0, 1)]


def test_a_journals_frame_line_serves_as_an_expectation(folder, expect_metadata):
    assert expect_metadata(journal(folder, "frame")[2], status=0) == []


@pytest.mark.parametrize("words", [[], ["--dxgi"]])
def test_what_info_prints_serves_as_an_expectation(folder, expect_metadata, words):
    printed = hdrsink("info", frame_path(folder, 2), "--json", *words).stdout
    assert expect_metadata(printed, status=0) == []
    assert expect_metadata(printed, status=1, frames="0")
