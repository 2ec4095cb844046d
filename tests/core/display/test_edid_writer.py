"""`hdrsink displays --edid`, judged by edid-decode and by reading the file back."""
import json
import re

import pytest

from support import hdrsink, need, run

MODES = [(7680, 4320, 60), (3840, 2160, 119.88), (2560, 1440, 240), (1920, 1080, 59.94),
         (1280, 720, 50), (1024, 768, 75), (800, 600, 60), (320, 200, 70)]
PROFILES = {
    "studio": {"name": "A näme of more than thirteen letters", "max_luminance": 1400,
               "max_full_frame_luminance": 700, "min_luminance": 0.02,
               "modes": [{"width": w, "height": h, "refresh_hz": hz} for w, h, hz in MODES]},
    "tiny": {"modes": [{"width": 64, "height": 48, "refresh_hz": 30}],
             "formats": [{"color_space": "sRGB"}, {"color_space": "HLG"}]},
}
NAMES = ["hdr1000", "hdr400", "oled", "sdr", "reference", *PROFILES]


def write(folder, name):
    """The display's profile, and the path of its EDID."""
    if name in PROFILES:
        (folder / "profile.json").write_text(json.dumps(PROFILES[name]))
        name = folder / "profile.json"
    path = folder / "made.edid"
    return json.loads(hdrsink("displays", name, "--json", "--edid", path).stdout), path


def spaces(profile):
    return {pair["color_space"] for pair in profile["formats"]}


@pytest.mark.parametrize("name", NAMES)
def test_edid_decode_accepts_it_and_finds_the_peak(tmp_path, name):
    need("edid-decode")
    profile, path = write(tmp_path, name)
    text = run("edid-decode", "--check", path).stdout
    assert "EDID conformity: PASS" in text
    assert ("SMPTE ST2084" in text) == ("HDR10_ST2084_EXT" in spaces(profile))
    if name != "sdr":
        peak = re.search(r"Desired content max luminance: \d+ \(([\d.]+) cd", text)
        assert float(peak[1]) == pytest.approx(profile["max_luminance"], rel=0.011)


@pytest.mark.parametrize("name", NAMES)
def test_it_reads_back_within_the_steps_of_edid(tmp_path, name):
    profile, path = write(tmp_path, name)
    result = hdrsink("displays", path, "--json")
    again = json.loads(result.stdout)
    assert result.stderr == ""
    for key in "red", "green", "blue", "white":
        assert again[key] == pytest.approx(profile[key], abs=0.5 / 1024)
    for key in "max_luminance", "max_full_frame_luminance":
        assert again[key] == pytest.approx(profile[key], rel=0.011)
    assert again["min_luminance"] == pytest.approx(profile["min_luminance"], rel=0.25)
    assert again["local_dimming"] == profile["local_dimming"]
    assert again["modes"][0] == profile["modes"][0]
    assert all(mode in again["modes"] for mode in profile["modes"])
    curves = {"HDR10_ST2084_EXT", "HDR10_HLG_EXT"}
    assert spaces(again) & curves == spaces(profile) & curves


def test_a_users_own_edid_keeps_its_bytes_even_as_hex(tmp_path):
    own = bytearray(write(tmp_path, "studio")[1].read_bytes())
    own[12], own[127] = 7, (own[127] - 7) % 256  # a serial number, which no profile holds
    (tmp_path / "own.txt").write_text("\n".join(re.findall(".{32}", own.hex())))
    hdrsink("displays", tmp_path / "own.txt", "--edid", tmp_path / "copy.edid")
    assert (tmp_path / "copy.edid").read_bytes() == own


def test_an_edid_that_does_not_count_its_hdr_block_is_passed_on_as_hdr(tmp_path):
    own = bytearray(write(tmp_path, "oled")[1].read_bytes())
    own[126], own[127] = 0, (own[127] + own[126]) % 256
    (tmp_path / "own.edid").write_bytes(own)
    hdrsink("displays", tmp_path / "own.edid", "--edid", tmp_path / "copy.edid")
    assert (tmp_path / "copy.edid").read_bytes()[126] == 1
    assert "HDR10" in hdrsink("displays", tmp_path / "copy.edid").stdout


def test_it_needs_one_display_and_a_place(tmp_path):
    assert "one display" in hdrsink("displays", "--edid", tmp_path / "x", status=2).stderr
    assert "no/x" in hdrsink("displays", "sdr", "--edid", tmp_path / "no/x", status=2).stderr
    assert not list(tmp_path.iterdir())
