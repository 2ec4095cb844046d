"""Profiles and EDIDs, as `hdrsink displays` shows them. edid-decode is the independent reader."""
import json
import re
import struct

import pytest

import reference
from support import capture, hdrsink, need, run, sample

BUILT_IN = ["hdr1000", "hdr400", "oled", "sdr", "reference"]
MONITORS = ["apple-xdr-dp", "asus-ux3405", "dell-2408wfp-dp", "hisense-55u8k", "hitachi-55r6+",
            "hp-5dq99aa-hdmi", "msi-mag321curv-dp", "samsung-odyssey-g60sd",
            "samsung-q800t-hdmi2.0"]
POINTS = ["red", "green", "blue", "white"]
ENCODINGS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16-be": lambda text: text.encode("utf-16-be"),
}


def show(name, **options):
    return json.loads(hdrsink("displays", name, "--json", **options).stdout)


@pytest.fixture
def load(tmp_path):
    def load(contents, name="my monitor é.dat"):
        if isinstance(contents, dict):
            contents = json.dumps(contents)
        (tmp_path / name).write_bytes(contents.encode() if isinstance(contents, str) else contents)
        return show(name, cwd=tmp_path)
    return load


@pytest.fixture
def warnings(tmp_path):
    def warnings(contents):
        path = tmp_path / "odd"
        path.write_bytes(contents.encode() if isinstance(contents, str) else contents)
        return hdrsink("displays", path).stderr.replace(f"hdrsink: warning: {path}: ", "")
    return warnings


@pytest.fixture
def refusal(tmp_path):
    def refusal(contents):
        path = tmp_path / "bad"
        path.write_bytes(contents.encode() if isinstance(contents, str) else contents)
        result = hdrsink("displays", path, status=2)
        assert result.stdout == "" and result.stderr.count("\n") == 1
        assert str(path) in result.stderr
        return result.stderr
    return refusal


def luminances(display):
    return [display[f"{key}_luminance"] for key in ("max", "max_full_frame", "min")]


def spaces(display):
    return list(dict.fromkeys(pair["color_space"] for pair in display["formats"]))


def modes(display):
    return [(mode["width"], mode["height"], mode["refresh_hz"]) for mode in display["modes"]]


def sealed(block):
    block = bytes(block).ljust(127, b"\0")
    assert len(block) == 127
    return block + bytes([-sum(block) % 256])


def cta(*data_blocks):
    body = b"".join(bytes([tag << 5 | len(payload), *payload]) for tag, payload in data_blocks)
    return sealed(bytes([2, 3, 4 + len(body), 0]) + body)


def displayid(*data_blocks, revision=0):
    body = b"".join(bytes([tag, revision, len(payload), *payload]) for tag, payload in data_blocks)
    section = bytes([0x20, len(body), 2, 0]) + body
    return sealed(b"\x70" + section + bytes([-sum(section) % 256]))


def edid(*extensions, primaries=reference.P3, established=b"\0\0\0", timing=True):
    base = bytearray(b"\0\xff\xff\xff\xff\xff\xff\0".ljust(127, b"\0"))
    base[18:21] = 1, 4, 0xA5
    codes = [round(value * 1024) for point in primaries for value in point]
    base[25:27] = sum((code & 3) << 14 - 2 * i for i, code in enumerate(codes)).to_bytes(2, "big")
    base[27:54] = bytes(code >> 2 for code in codes) + established + b"\1" * 16
    if timing:  # 800x600 in a total of 1000x625, at 50 MHz
        base[54:66] = 0x88, 0x13, 0x20, 200, 0x30, 0x58, 25, 0x20, 8, 8, 0x11, 0
    base[72:90] = b"\0\0\0\xfc\0Test panel\n  "
    base[126] = len(extensions)
    return sealed(base) + b"".join(extensions)


HDR_EDID = edid(cta((7, [6, 0b1101, 1, 128, 96, 51])))


def hex_lines(data, indent="\t\t"):
    return "".join(f"{indent}{data[at:at + 16].hex()}\n" for at in range(0, len(data), 16))


def xrandr(*edids):
    return "Screen 0: minimum 320 x 200, current 800 x 600\n" + "".join(
        f"DP-{i} connected 800x600+0+0 (0x47) normal\n\tTimestamp:  123456\n"
        f"\tCTM: 00 01\n\t\t00 01 \n\tEDID: \n{hex_lines(data)}\tmax bpc: 12 \n\t\trange: (6, 12)\n"
        for i, data in enumerate(edids))


def decoded(path):
    need("edid-decode")
    return run("edid-decode", "-s", path, status=None).stdout


def assert_same_modes(display, text):
    """Standard timings have their nominal rate, and formats that repeat pixels are left out."""
    listed = {(int(width), int(height), float(hertz))
              for width, height, hertz in re.findall(r": +(\d+)x(\d+) +([\d.]+) Hz", text)
              if not (width in ("1440", "2880") and int(height) <= 576)}

    def has(among, mode):
        return any(other[:2] == mode[:2] and abs(other[2] - mode[2])
                   < (0.2 if other[2] % 1 == 0 or mode[2] % 1 == 0 else 0.001) for other in among)
    assert [mode for mode in listed if not has(modes(display), mode)] == []
    assert [mode for mode in modes(display) if not has(listed, mode)] == []
    assert len(set(modes(display))) == len(modes(display))


@pytest.mark.parametrize("name, primaries, nits, undimmed, space_count", [
    ("hdr1000", reference.P3, [1000, 600, 0.005], [600, 600, 0.1], 7),
    ("hdr400", reference.BT709, [400, 320, 0.4], None, 3),
    ("oled", reference.P3, [800, 200, 0.0001], None, 7),
    ("sdr", reference.BT709, [203, 203, 0.2], None, 1),
    ("reference", reference.BT2020, [10000, 10000, 0], [10000, 10000, 0], 15),
])
def test_built_in_displays_are_as_the_manual_says(name, primaries, nits, undimmed, space_count):
    display = show(f" {name.upper()} ")
    assert tuple(tuple(display[point]) for point in POINTS) == primaries
    assert luminances(display) == nits
    assert (luminances(display["undimmed"]) if display["local_dimming"] else None) == undimmed
    assert len(spaces(display)) == space_count
    assert display["formats"][0] == {"format": "B8G8R8A8_UNORM",
                                     "color_space": "SRGB_NONLINEAR_KHR"}


def test_without_a_name_all_built_in_displays_are_listed():
    assert re.findall(r"^\S+", hdrsink("displays").stdout, re.M) == BUILT_IN
    assert json.loads(hdrsink("displays", "--json").stdout)["displays"] == list(map(show, BUILT_IN))


def test_an_unknown_name_is_answered_with_the_built_in_names():
    message = hdrsink("displays", "hdr100", status=2).stderr
    assert '"hdr100"' in message and ", ".join(BUILT_IN) in message


@pytest.mark.parametrize("name", BUILT_IN)
def test_a_printed_profile_loads_as_the_same_display(load, name):
    assert load(hdrsink("displays", name, "--json").stdout) == show(name)


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_files_read_alike_however_an_editor_saved_them(load, encoding):
    profile = hdrsink("displays", "oled", "--json").stdout
    assert load(ENCODINGS[encoding](profile)) == show("oled")
    assert load(ENCODINGS[encoding](xrandr(HDR_EDID))) == load(HDR_EDID)


def test_keys_left_out_of_a_profile_get_their_defaults(load):
    display = load({})
    assert display["name"] == "my monitor é"
    assert tuple(tuple(display[point]) for point in POINTS) == reference.P3
    assert luminances(display) == [1000, 1000, 0] and not display["local_dimming"]
    assert modes(display) == [(1920, 1080, 60)]
    assert display["formats"] == show("hdr1000")["formats"]
    dimming = load({"max_luminance": 1400, "min_luminance": 0.01,
                    "undimmed": {"max_luminance": 500}})
    assert luminances(dimming) == [1400, 1400, 0.01] and dimming["local_dimming"]
    assert luminances(dimming["undimmed"]) == [500, 500, 0.01]


def test_a_profile_sets_the_order_of_formats_and_modes(load):
    display = load({
        "modes": [{"width": 640, "height": 480}, {"width": 8, "height": 9, "refresh_hz": 59.94}],
        "formats": [{"color_space": "hdr10", "format": "VK_FORMAT_A2R10G10B10_UNORM_PACK32"},
                    {"color_space": "scRGB"}, {"color_space": "EXTENDED_SRGB_LINEAR_EXT"}]})
    assert modes(display) == [(640, 480, 60), (8, 9, 59.94)]
    assert display["formats"] == [
        {"format": "A2R10G10B10_UNORM_PACK32", "color_space": "HDR10_ST2084_EXT"},
        {"format": "R16G16B16A16_SFLOAT", "color_space": "EXTENDED_SRGB_LINEAR_EXT"}]


@pytest.mark.parametrize("contents, named", [
    ("", "empty"),
    ("a shopping list", "neither a JSON profile nor an EDID"),
    (b"\x89PNG\r\n\x1a\n\0\0{", "neither a JSON profile nor an EDID"),
    ('{\n"name": "a",\n"max_luminance" 5}', "line 3"),
    ('[{}]', "expected a JSON object"),
    ('{"version": 2, "later": 1}', '"version"'),
    ('{"displays": []}', "several displays"),
    ('{"max_luminence": 5}', '"max_luminence"; the nearest is "max_luminance"'),
    ('{"max_luminance": "bright"}', '"max_luminance"'),
    ('{"max_luminance": "nan"}', '"max_luminance"'),
    ('{"max_luminance": 10001}', '"max_luminance"'),
    ('{"max_luminance": 400, "max_full_frame_luminance": 401}', '"max_full_frame_luminance"'),
    ('{"min_luminance": 1000}', '"min_luminance"'),
    ('{"local_dimming": 1}', '"local_dimming"'),
    ('{"undimmed": {"min_luminance": -1}}', '"undimmed": "min_luminance"'),
    ('{"undimmed": {"max": 1}}', '"undimmed": unknown key "max"'),
    ('{"red": [0.68]}', '"red"'),
    ('{"red": [34000, 16000]}', "from 0 to 1"),
    ('{"red": [0.15, 0.06], "blue": [0.68, 0.32]}', "red must have the largest x"),
    ('{"white": [0.1, 0.5]}', "white must lie inside"),
    ('{"modes": []}', '"modes"'),
    ('{"modes": [{"width": 1, "height": 1}, {"width": 0, "height": 1}]}', '"modes"[1]: "width"'),
    ('{"modes": [{"width": 1, "height": 1, "hz": 1}]}', '"modes"[0]: unknown key "hz"'),
    (json.dumps({"modes": [{"width": 1, "height": 1}] * 65}), "limit of 64"),
    ('{"formats": [{"color_space": "DOLBYVISION_EXT"}]}', '"formats"[0]: "color_space"'),
    ('{"formats": [{"color_space": "sRGB", "format": "R8_UNORM"}]}', '"formats"[0]: "format"'),
    (HDR_EDID[:100], "100 of its 128 bytes"),
    (HDR_EDID[:128], "128 of its 256 bytes"),
    (edid(cta((7, [0x78, 2]))), "cut short: it stops after 256 of its 384 bytes"),
    (edid(cta((7, [0x78, 2]))) + HDR_EDID, "cut short"),
    (edid(cta((7, [0x78, 2]))) + HDR_EDID[128:-1] + b"\0", "block 2 of the EDID has a wrong"),
    (HDR_EDID[:-1] + b"\0", "block 1 of the EDID has a wrong checksum"),
    (hex_lines(HDR_EDID[:160]) + "0g\n" + hex_lines(HDR_EDID[161:]), "lines 1 to 10"),
], ids=lambda value: ascii(value)[:40])
def test_a_mistake_is_reported_with_its_file_and_its_line_or_key(refusal, contents, named):
    assert named in refusal(contents)


@pytest.mark.parametrize("monitor", MONITORS)
def test_a_real_monitor_reads_as_edid_decode_reads_it(load, monitor):
    path = sample(f"edid/{monitor}.edid")
    display, text = show(path), decoded(path)
    for point in POINTS:
        expected = re.search(rf"{point} *: ([\d.]+), ([\d.]+)", text, re.I).groups()
        assert display[point] == pytest.approx(list(map(float, expected)), abs=1e-4)
    stated = [float(nits) for nits in re.findall(r"Desired content .*\(([\d.]+) cd", text)]
    is_hdr = "SMPTE ST2084" in text
    assert luminances(display) == pytest.approx(
        stated or ([1000, 1000, 0] if is_hdr else [203, 203, 0.2]), abs=6e-4)
    assert ("HDR10_ST2084_EXT" in spaces(display)) == is_hdr
    assert ("HDR10_HLG_EXT" in spaces(display)) == ("Hybrid Log-Gamma" in text)
    # Older versions of edid-decode print AMD's feature byte as a minor version.
    amd = re.search(r"\(AMD\).*\n +Version: (\d+)(?:\.|\n.*: (?=0x))(\w+)", text)
    assert display["local_dimming"] == bool(amd and int(amd[1]) > 1 and int(amd[2], 0) & 8)
    name = re.search(r"Display Product Name: '(.*)'", text)
    assert display["name"] == (name[1] if name else monitor)
    timing = r": +(\d+)x(\d+) +([\d.]+) Hz"
    preferred = (re.search(rf"DTD{timing}.*preferred", text)
                 or re.search(f"DTD +1{timing}", text)).groups()
    assert modes(display)[0] == pytest.approx(tuple(map(float, preferred)), abs=6e-4)
    assert_same_modes(display, text)
    assert load(run("edid-decode", path, status=None).stdout, path.name) == display
    assert load(display) == display


@pytest.mark.parametrize("text", [
    xrandr(HDR_EDID), HDR_EDID.hex(), HDR_EDID.hex(" ").upper(), "EDID: " + HDR_EDID.hex(),
    "edid-decode (hex):\n\n" + hex_lines(HDR_EDID[:128]) + "\n" + hex_lines(HDR_EDID[128:]),
    "const unsigned char edid[] = {\n" + "".join(f"0x{byte:02x},\n" for byte in HDR_EDID) + "};\n",
], ids=["xrandr", "one-line", "spaced", "labelled", "blocks", "c-array"])
def test_hex_text_reads_like_the_binary_edid(load, text):
    assert load(text) == load(HDR_EDID)


@pytest.mark.parametrize("text", [xrandr(HDR_EDID, edid()), hex_lines(HDR_EDID + edid())],
                         ids=["xrandr", "joined"])
def test_of_several_edids_the_first_is_taken_with_a_warning(load, tmp_path, text):
    assert load(text, "two") == load(HDR_EDID)
    assert "holds 2 EDIDs" in hdrsink("displays", tmp_path / "two").stderr


@pytest.mark.parametrize("codes, nits", [
    ([128, 96, 51], [800, 400, 0.32]), ([128], [800, 800, 0]), ([], [1000, 1000, 0]),
    ([0, 0, 0], [1000, 1000, 0]), ([96, 128], [400, 400, 0]), ([255, 255], [10000, 10000, 0])])
def test_luminances_that_an_edid_lacks_get_their_defaults(load, codes, nits):
    assert luminances(load(edid(cta((7, [6, 0b101, 1, *codes]))))) == pytest.approx(nits)


def test_a_bare_edid_is_an_sdr_display_with_the_default_primaries_and_mode(load):
    display = load(edid(primaries=[(0, 0)] * 4, timing=False))
    assert {**display, "name": "sdr"} == show("sdr")


def test_blocks_beyond_the_base_blocks_count_are_read(load):
    override = edid(cta((7, [0x78, 2])))
    assert load(override + HDR_EDID[128:] + b"\xff" * 128) == load(HDR_EDID)


@pytest.mark.parametrize("text", [xrandr(HDR_EDID, HDR_EDID), hex_lines(HDR_EDID * 2)],
                         ids=["xrandr", "joined"])
def test_the_same_edid_twice_needs_no_warning(load, warnings, text):
    assert load(text) == load(HDR_EDID) and warnings(text) == ""


def test_a_second_binary_edid_lends_no_blocks_to_the_first(load):
    assert load(edid() + HDR_EDID) == load(edid())


def test_a_cut_after_the_hdr_block_that_only_the_override_shows_is_a_warning(load, warnings):
    cut = edid(cta((7, [0x78, 3]), (7, [6, 0b1101, 1, 128, 96, 51])))
    assert load(cut) == load(HDR_EDID) and "cut short" in warnings(cut)


@pytest.mark.parametrize("block, place, named", [
    ([2, 3, 14, 0, 0x5F, 16, 4, 0xE6, 6, 5, 1, 96, 80], 4, "CTA data block with tag 2"),
    ([2, 3, 200, 0, 0xE3, 6, 5, 1], 2, "CTA data blocks"),
    ([2, 3, 2, 0, 0xE3, 6, 5, 1], 2, "CTA data blocks"),
    ([0x70, 0x20, 7, 2, 0, 0x81, 0, 9, 0xE3, 6, 5, 1], 5, "DisplayID data block with tag 129"),
    ([0x70, 0x20, 7, 2, 0, 0x81, 0, 4, 0xE6, 6, 5, 1], 8, "CTA data block with tag 7"),
    ([0x70, 0x20, 200, 2, 0, 0x81, 0, 4, 0xE3, 6, 5, 1], 2, "DisplayID section"),
])
def test_a_length_that_overruns_is_named_with_its_block(warnings, block, place, named):
    line, = warnings(edid(sealed([2, 3, 0]), sealed(block))).splitlines()
    assert line.startswith(f"block 2 of the EDID is damaged at its byte {place}:") and named in line


def test_a_warning_comes_once_a_process_however_often_the_file_is_read(tmp_path):
    (tmp_path / "two").write_text(xrandr(HDR_EDID, edid()))
    result = capture(tmp_path / "out", "swapchain 8x8; present", display=tmp_path / "two")
    assert 1 <= result.stderr.count("holds 2 EDIDs") <= 2


def test_luminances_without_pq_stay_sdr_and_the_advice_gives_hdr(load, warnings):
    handheld = edid(cta((7, [6, 1, 1, 128, 128, 3])))
    display = load(handheld)
    assert spaces(display) == ["SRGB_NONLINEAR_KHR"]
    assert re.search('800 nits but no PQ.*--json.*delete "formats"', warnings(handheld))
    del display["formats"]
    assert "HDR10_ST2084_EXT" in spaces(load(display)) and luminances(load(display))[0] == 800
    assert warnings(HDR_EDID) == warnings(edid()) == ""


@pytest.mark.parametrize("version, features, curves, valid, dimming", [
    (2, 0x0B, 0, True, True), (3, 0x0B, 4, True, True), (2, 0x03, 4, True, False),
    (2, 0x07, 4, True, False), (2, 0x01, 4, False, False), (2, 0x09, 0, False, True),
    (1, 0x0B, 4, False, False)])
def test_amds_feature_byte_gives_local_dimming_and_validates_its_luminances(
        load, version, features, curves, valid, dimming):
    freesync = (3, [0x1A, 0, 0, version, features, 48, 144, 0, curves, 128, 51, 96, 102])
    display = load(edid(cta(freesync, (7, [6, 0b101, 1]))))
    assert (display["local_dimming"], "DISPLAY_NATIVE_AMD" in spaces(display)) == (dimming, valid)
    assert luminances(display) == pytest.approx([800, 800, 0.32] if valid else [1000, 1000, 0])
    if dimming:
        assert luminances(display["undimmed"]) == pytest.approx(
            [400, 400, 0.64] if valid else [1000, 1000, 0])


@pytest.mark.parametrize("tag, revision, flags, first", [
    (0x03, 0, [0, 0x80, 0x80], 1), (0x22, 0, [0, 0x90, 0x80], 2), (0x22, 0, [0, 0, 0], 3),
    (0x22, 2, [0, 0x80, 0], 3)])
def test_the_timing_that_displayid_prefers_comes_first(load, tag, revision, flags, first):
    listed = [(5800, 1800, 100), (2800, 1800, 100), (1800, 1800, 100), (800, 600, 80)]
    timings = b"".join(
        ((width + 200) * (20 if tag == 0x03 else 200) - 1).to_bytes(3, "little")
        + struct.pack("<B8H", flag, width - 1, 199, 7, 7, 1799, 199, 7, 7)
        for (width, _, _), flag in zip(listed, flags))
    display = load(edid(displayid((tag, timings), revision=revision)))
    progressive = [mode for mode, flag in zip(listed, [*flags, 0]) if not flag & 0x10]
    assert modes(display) == sorted(progressive, key=lambda mode: mode != listed[first])


def test_a_panel_described_by_displayid_alone_is_read(load, tmp_path):
    points = b"".join((round(x * 4096) | round(y * 4096) << 12).to_bytes(3, "little")
                      for x, y in reference.BT2020)
    parameters = bytes(9) + points + struct.pack("<3e", 500, 1200, 0.25) + b"\0\0"
    timing = (599999).to_bytes(3, "little") + struct.pack(
        "<B8H", 0x80, 2879, 119, 7, 7, 1799, 199, 7, 7)
    display = load(edid(displayid((0x21, parameters), (0x26, [0] * 6 + [0x40, 0, 0]),
                                  (0x22, timing)), primaries=[(0, 0)] * 4, timing=False), "panel")
    assert luminances(display) == [1200, 500, 0.25]
    for point, expected in zip(POINTS, reference.BT2020):
        assert display[point] == pytest.approx(expected, abs=1 / 8192)
    assert "HDR10_ST2084_EXT" in spaces(display)
    assert modes(display) == [(2880, 1800, 100)]
    assert_same_modes(display, decoded(tmp_path / "panel"))


def test_every_video_code_and_established_timing_is_the_mode_of_edid_decode(load, tmp_path):
    cases = [edid(cta((2, [code]))) for code in [*range(1, 128), 128 + 16, *range(193, 220)]]
    hdmi = (3, [3, 12, 0, 0x10, 0, 0, 0, 0xA0, 1, 1, 0, 4 << 5, 1, 2, 3, 4])
    for data in [*cases, edid(established=b"\xff\xff\x80"), edid(cta(hdmi, (7, [14, 97])))]:
        assert_same_modes(load(data, "codes"), decoded(tmp_path / "codes"))


def test_of_too_many_modes_the_preferred_and_the_largest_are_kept(load):
    codes = [*range(60, 128), *range(193, 220)]
    display = load(edid(cta(*((2, codes[at:at + 31]) for at in range(0, len(codes), 31)))))
    assert len(modes(display)) == 64
    assert modes(display)[:2] == [(800, 600, 80), (10240, 4320, 120)]
