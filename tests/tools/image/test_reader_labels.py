"""Files that say more than their pixels and CICP: profiles, gain maps, codes beyond a range."""
import struct
import zlib

import numpy as np
import pytest

import reference
from goldens import compare
from images import assert_levels, info, noise, srgb_nits, write_avif, write_png
from support import hdrsink

CODES = noise(8, 8, 3, 16)
SIGNAL = CODES / 65535


def profile(name="Screenshot", cicp=None):
    tags = {b"desc": b"desc" + struct.pack(">II", 0, len(name) + 1) + name.encode() + b"\0"}
    if cicp:
        tags[b"cicp"] = b"cicp" + bytes(4) + bytes(cicp)
    table, body = b"", b""
    for signature, data in tags.items():
        table += struct.pack(">4sII", signature, 132 + 12 * len(tags) + len(body), len(data))
        body += data
    return bytes(128) + struct.pack(">I", len(tags)) + table + body


def profiled_png(path, data, *chunks, label=b"icc"):
    return write_png(path, CODES, ("iCCP", label + b"\0\0" + zlib.compress(data)), *chunks,
                     bitdepth=16)


@pytest.mark.parametrize("cicp, nits", [
    ([9, 16, 0, 1], reference.pq_decode(SIGNAL)),
    ([9, 16, 0, 0], reference.pq_decode((CODES / 256 - 16) / 219)),
    ([9, 18, 0, 1], reference.hlg_decode(SIGNAL) * 1000),
    ([12, 13, 0, 1], srgb_nits(SIGNAL, reference.P3))])
def test_a_profiles_cicp_tag_decides_the_light(tmp_path, cicp, nits):
    report = info(profiled_png(tmp_path / "a.png", profile(cicp=cicp)))
    assert (report["cicp"], report["cicp_from_profile"], report["warnings"]) == (cicp, True, [])
    assert not report["assumed_srgb"]
    assert_levels(report, nits)


@pytest.mark.parametrize("name, label", [("ITUR_2100_PQ_FULL", b"icc"),
                                         ("Other", b"ITUR_2100_PQ_FULL")])
def test_the_w3cs_profile_name_means_pq(tmp_path, name, label):
    path = profiled_png(tmp_path / "a.png", profile(name), label=label)
    assert_levels(info(path), reference.pq_decode(SIGNAL))
    assert "not applied" not in hdrsink("info", path).stdout


def test_a_cicp_chunk_outranks_the_profile(tmp_path):
    report = info(profiled_png(tmp_path / "a.png", profile(cicp=[9, 16, 0, 1]),
                               ("cICP", bytes([1, 13, 0, 1]))))
    assert (report["cicp"], report["cicp_from_profile"]) == ([1, 13, 0, 1], False)


def test_a_cicp_tag_that_is_not_supported_earns_a_warning(tmp_path):
    report = info(profiled_png(tmp_path / "a.png", profile(cicp=[9, 9, 0, 1])))
    assert report["assumed_srgb"] and "9/9" in report["warnings"][0]


@pytest.mark.parametrize("stated, has_nclx, expected", [
    ("2/2/6", True, [9, 16]), ("1/13/6", True, [1, 13]), ("1/13/6", False, [9, 16]),
    ("12/2/6", True, [12, 16])])
def test_in_avif_a_profile_ranks_between_nclx_and_the_stream(tmp_path, stated, has_nclx, expected):
    (tmp_path / "a.icc").write_bytes(profile(cicp=[9, 16, 0, 0]))
    path = write_avif(tmp_path / "a.avif", write_png(tmp_path / "a.png", noise(8, 8, 3, 8)),
                      "--icc", tmp_path / "a.icc", "--cicp", stated)
    assert b"colrnclx" in path.read_bytes()
    if not has_nclx:
        path.write_bytes(path.read_bytes().replace(b"colrnclx", b"freenclx"))
    assert info(path)["cicp"] == [*expected, 6, 1]


def with_gain_map(source, kind):
    """Relabels the alpha image, which is a second item as a gain map is."""
    path = write_avif(source.with_name(f"{kind}.avif"), source)
    data = path.read_bytes()
    alpha = b"urn:mpeg:mpegB:cicp:systems:auxiliary:alpha"
    path.write_bytes(data.replace(b"av01Alpha", b"tmapAlpha") if kind == "iso" else data.replace(
        alpha, b"urn:com:apple:photo:2020:aux:hdrgainmap".ljust(len(alpha), b"\0")))
    return path


@pytest.mark.parametrize("kind", ["iso", "auxiliary"])
def test_a_gain_map_is_said_not_to_be_applied(tmp_path, kind):
    source = write_png(tmp_path / "a.png", noise(8, 8, 4, 8), alpha=True)
    assert info(write_avif(tmp_path / "plain.avif", source))["warnings"] == []
    warning, = info(with_gain_map(source, kind))["warnings"]
    assert "gain map is not applied" in warning


@pytest.mark.parametrize("mark, order", [(b"II", "<"), (b"MM", ">")])
def test_a_pngs_exif_orientation_is_said_not_to_be_applied(tmp_path, mark, order):
    for orientation, size, is_told in (1, 38, False), (2, 38, True), (6, 38, True), (6, 30, False):
        width = struct.pack(order + "HHIHH", 256, 3, 1, 8, 0)
        exif = (mark + struct.pack(order + "HIH", 42, 8, 2) + width
                + struct.pack(order + "HHIHHI", 274, 3, 1, orientation, 0, 0))
        path = write_png(tmp_path / "a.png", noise(8, 8, 3, 8), ("eXIf", exif[:size]))
        assert info(path)["warnings"] == ["its Exif rotation or mirroring is not applied"] * is_told


@pytest.mark.parametrize("said, make", [
    ("rotation", lambda plain: write_avif(plain.with_name("b.avif"), plain, "-l", "--irot", 1)),
    ("gAMA", lambda plain: write_png(plain.with_name("b.png"), noise(8, 8, 3, 8),
                                     ("gAMA", struct.pack(">I", 100000)))),
    ('"Wide" is not applied', lambda plain: write_png(
        plain.with_name("b.png"), noise(8, 8, 3, 8),
        ("iCCP", b"icc\0\0" + zlib.compress(profile("Wide"))))),
], ids=["rotation", "gamma", "profile"])
def test_compare_tells_what_it_did_not_apply(tmp_path, said, make):
    plain = write_png(tmp_path / "a.png", noise(8, 8, 3, 8))
    odd = make(plain)
    for side, files in ("actual", (plain, odd)), ("golden", (odd, plain)):
        warning, = compare(*files, status=0)[0]["warnings"]
        assert warning.startswith(side) and said in warning
        assert warning in hdrsink("compare", *files, "--junit", tmp_path / "junit.xml").stdout
        assert said.split()[-1] in (tmp_path / "junit.xml").read_text()


@pytest.mark.parametrize("depth", [8, 16])
def test_png_codes_beyond_the_limited_range_count_as_clipped(tmp_path, depth):
    black, white = 16 << depth - 8, 235 << depth - 8
    pixels = [[black] * 3, [white] * 3, [black - 1, black, black], [white, white, white + 1],
              [0, white + 9, 0]]
    for full_range, clipped in (0, 3), (1, 0):
        path = write_png(tmp_path / "a.png", [pixels], ("cICP", bytes([9, 16, 0, full_range])),
                         bitdepth=depth)
        assert info(path)["measured"]["clipped"] == clipped


@pytest.mark.parametrize("depth", [8, 10])
def test_avif_codes_beyond_the_limited_range_count_as_clipped(tmp_path, depth):
    luma, chroma = np.full(64, 128 << depth - 8), np.full(32, 128 << depth - 8)
    luma[:4] = (np.array([16, 235, 16, 235]) << depth - 8) + [0, 0, -1, 1]
    chroma[14:16] = (240 << depth - 8) + np.arange(2)
    (tmp_path / "a.y4m").write_bytes(
        f"YUV4MPEG2 W8 H8 F1:1 C420{'p10' if depth > 8 else 'jpeg'} XCOLORRANGE=LIMITED\nFRAME\n"
        .encode() + np.concatenate([luma, chroma]).astype("<u2" if depth > 8 else "u1").tobytes())
    path = write_avif(tmp_path / "a.avif", tmp_path / "a.y4m", "--cicp", "9/16/9")
    assert info(path)["measured"]["clipped"] == 2 + 4
