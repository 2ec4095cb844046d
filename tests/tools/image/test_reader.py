"""The image reader on other programs' files, good and bad, through `info` and `preview`."""
import resource
import struct
import zlib

import numpy as np
import png
import pytest

import reference
from images import (CLLI, MDCV, METADATA, PQ, assert_levels, chunk, info, noise, srgb_nits,
                    write_avif, write_png, write_pq)
from support import SANITIZED, hdrsink, need, png_samples, run, sample

GREY = np.full((2, 2, 3), 100.0)


def preview(path):
    hdrsink("preview", path, "-o", path.with_name("preview.png"))
    return png_samples(path.with_name("preview.png"))


@pytest.mark.parametrize("interlace", [False, True])
@pytest.mark.parametrize("channels, bits", [(1, 1), (1, 2), (1, 4), (1, 8), (1, 16), (2, 8),
                                            (2, 16), (3, 8), (3, 16), (4, 8), (4, 16)])
def test_every_kind_of_png_gives_its_pixels(tmp_path, channels, bits, interlace):
    codes = noise(11, 13, channels, bits)
    path = write_png(tmp_path / "a.png", codes, greyscale=channels < 3, alpha=channels % 2 == 0,
                     bitdepth=bits, interlace=interlace)
    signal = codes[..., [0, 0, 0] if channels < 3 else [0, 1, 2]] / ((1 << bits) - 1)
    report = info(path)
    assert (report["width"], report["height"], report["alpha"]) == (13, 11, channels % 2 == 0)
    assert_levels(report, srgb_nits(signal))
    assert np.abs(preview(path) - signal * 255).max() <= (0.6 if bits == 16 else 1e-9)


@pytest.mark.parametrize("bits, channels", [(1, 3), (4, 4), (8, 3)])
def test_a_palette_is_looked_up(tmp_path, bits, channels):
    palette, indices = noise(1, 1 << bits, channels, 8)[0], noise(5, 9, 1, bits)
    path = write_png(tmp_path / "a.png", indices, palette=palette.tolist(), bitdepth=bits)
    assert (preview(path) == palette[indices[..., 0], :3]).all()


@pytest.mark.parametrize("depth", [8, 16])
@pytest.mark.parametrize("row_filter", ["sub", "up", "avg", "paeth", "mixed"])
def test_every_row_filter_is_undone(tmp_path, depth, row_filter):
    need("ffmpeg")
    codes = noise(9, 37, 3, 8)
    source = write_png(tmp_path / "a.png", codes * (257 if depth == 16 else 1), bitdepth=depth)
    run("ffmpeg", "-i", source, "-pred", row_filter, tmp_path / "b.png")
    assert (preview(tmp_path / "b.png") == codes).all()


@pytest.mark.parametrize("cicp, decode", [
    ([9, 16, 0, 1], reference.pq_decode),
    ([12, 16, 0, 1], lambda v: reference.to_bt2020(reference.pq_decode(v), reference.P3)),
    ([9, 18, 0, 1], lambda v: reference.hlg_decode(v) * 1000),
    ([12, 13, 0, 1], lambda v: srgb_nits(v, reference.P3)),
    ([1, 1, 0, 1], lambda v: reference.to_bt2020(v ** 2.4, reference.BT709) * 203),
    ([9, 8, 0, 1], lambda v: v * 80),
    ([9, 16, 0, 0], lambda v: reference.pq_decode((v * 65535 / 256 - 16) / 219)),
])
def test_cicp_decides_the_light(tmp_path, cicp, decode):
    codes = noise(16, 16, 3, 16)
    report = info(write_png(tmp_path / "a.png", codes, ("cICP", bytes(cicp)), bitdepth=16))
    assert report["cicp"] == cicp and not report["assumed_srgb"]
    assert_levels(report, decode(codes / 65535))


@pytest.mark.parametrize("names", [("mDCV", "cLLI"), ("mDCv", "cLLi"), ("mDCv", "cLLI")])
def test_either_spelling_gives_the_metadata(tmp_path, names):
    report = info(write_pq(tmp_path / "a.png", GREY, *zip(names, (MDCV, CLLI))))
    assert (report["metadata"], report["warnings"]) == (METADATA, [])


def test_a_malformed_ancillary_chunk_earns_a_warning(tmp_path):
    report = info(write_pq(tmp_path / "a.png", GREY, ("mDCv", bytes(40)), ("cLLI", CLLI),
                           ("tEXt", b"hdrsink\0{")))
    assert (report["metadata"]["max_cll"], report["metadata"]["max_luminance"]) == (1000, 0)
    assert "40 bytes" in report["warnings"][0] and "JSON" in report["warnings"][1]


def test_an_untagged_image_is_said_to_be_assumed_srgb(tmp_path):
    untagged = write_png(tmp_path / "a.png", noise(2, 2, 3, 8))
    tagged = write_png(tmp_path / "b.png", noise(2, 2, 3, 8), ("sRGB", b"\0"))
    avif = write_avif(tmp_path / "a.avif", untagged, "--cicp", "2/2/6")
    for path in untagged, tagged, avif:
        assert info(path)["assumed_srgb"] == (path != tagged)
        assert ("sRGB, assumed" in hdrsink("info", path).stdout) == (path != tagged)


def icc_profile(description):
    return bytes(128) + struct.pack(">I4sII", 1, b"desc", 144, len(description)) + description


@pytest.mark.parametrize("description, name", [
    (b"desc" + struct.pack(">II", 0, 10) + b"Wide\x1b[2Jx\0", "Wide?[2Jx"),
    (b"mluc" + struct.pack(">III4sII", 0, 1, 12, b"frFR", 10, 28) + "Écran".encode("utf-16-be"),
     "Écran"),
])
def test_an_icc_profile_is_named_as_not_applied(tmp_path, description, name):
    (tmp_path / "a.icc").write_bytes(icc_profile(description))
    plain = write_png(tmp_path / "plain.png", noise(2, 2, 3, 8))
    for path in (write_png(tmp_path / "a.png", noise(2, 2, 3, 8),
                           ("iCCP", b"icc\0\0" + zlib.compress(icc_profile(description)))),
                 write_avif(tmp_path / "a.avif", plain, "--icc", tmp_path / "a.icc")):
        assert info(path)["icc_profile"] == name
        assert f'"{name}", not applied' in hdrsink("info", path).stdout


@pytest.mark.parametrize("signal_range", ["full", "limited"])
@pytest.mark.parametrize("depth, layout, matrix", [(8, 420, 1), (8, 400, 6), (10, 420, 9),
                                                   (10, 422, 6), (10, 444, 9), (12, 444, 1)])
def test_ycbcr_avif_follows_h273(tmp_path, depth, layout, matrix, signal_range):
    y, cb, cr = (140 << depth - 8), (118 << depth - 8), (141 << depth - 8)
    chroma_size = {400: 0, 420: 16, 422: 32, 444: 64}[layout]
    kind = "mono" if layout == 400 else f"{layout}p{depth}" if depth > 8 else "420jpeg"
    planes = np.repeat([y, cb, cr], [64, chroma_size, chroma_size])
    (tmp_path / "a.y4m").write_bytes(
        f"YUV4MPEG2 W8 H8 F1:1 C{kind} XCOLORRANGE={signal_range.upper()}\nFRAME\n".encode() +
        planes.astype("<u2" if depth > 8 else "u1").tobytes())
    report = info(write_avif(tmp_path / "a.avif", tmp_path / "a.y4m", "--cicp", f"9/16/{matrix}"))

    unit = 1 << depth - 8
    black, luma_span, chroma_span = (0, 256 * unit - 1, 256 * unit - 1) \
        if signal_range == "full" else (16 * unit, 219 * unit, 224 * unit)
    kr, kb = {1: (0.2126, 0.0722), 6: (0.299, 0.114), 9: (0.2627, 0.0593)}[matrix]
    luma = (y - black) / luma_span
    blue, red = (luma + (code - 128 * unit) / chroma_span * 2 * (1 - k) * (layout != 400)
                 for code, k in ((cb, kb), (cr, kr)))
    green = (luma - kr * red - kb * blue) / (1 - kr - kb)
    assert (report["cicp"], report["bits"]) == ([9, 16, matrix, signal_range == "full"], depth)
    assert_levels(report, reference.pq_decode(np.array([[red, green, blue]])), rel=2e-4)


@pytest.mark.parametrize("options", [(), ("--grid", "2x1")])
def test_lossless_avif_with_alpha_gives_its_colours(tmp_path, options):
    codes = noise(64, 128, 4, 8)
    source = write_png(tmp_path / "a.png", codes, alpha=True)
    path = write_avif(tmp_path / "a.avif", source, "--cicp", "1/13/0", *options)
    assert info(path)["alpha"]
    assert (preview(path) == codes[..., :3]).all()


def test_content_decides_the_format(tmp_path):
    source = write_pq(tmp_path / "a.png", GREY)
    write_avif(tmp_path / "a.avif", source).rename(tmp_path / "SHOT.PNG")
    assert info(tmp_path / "SHOT.PNG")["container"] == "AVIF"
    for name in "Shot.AvIf", "no extension":
        source = source.rename(tmp_path / name)
        assert info(source)["container"] == "PNG"


@pytest.mark.parametrize("name, cicp, levels", [
    ("basn0g16", None, None), ("basn2c08", None, None), ("basn2c16", None, None),
    ("basn6a16", None, None), ("ibasn2c16", None, None), ("pngtest", [1, 13, 0, 1], (300, 20)),
    ("cicp-display-p3_reencoded", [12, 13, 0, 1], None), ("cicp_pq", [9, 16, 0, 1], None),
    ("cicp_pq_crcfixed", [9, 16, 0, 1], (4000, 2627)),
    ("cicp_pq_oldnames", [9, 16, 0, 1], (4000, 2627)),
])
@pytest.mark.filterwarnings("ignore:Checksum error")
def test_public_png_samples_read_as_in_pypng(name, cicp, levels):
    path = sample(f"png/{name}.png")
    width, height, rows, details = png.Reader(bytes=path.read_bytes()).read(lenient=True)
    codes = np.array([np.asarray(row) for row in rows]).reshape(height, width, -1)
    if "palette" in details:
        codes = np.array(details["palette"])[codes[..., 0]]
    signal = codes[..., [0, 0, 0] if details["greyscale"] else [0, 1, 2]]
    signal = signal / ((1 << details["bitdepth"]) - 1)
    report = info(path)
    assert (None if report["assumed_srgb"] else report["cicp"]) == cicp
    metadata = report["metadata"]
    assert (metadata and (metadata["max_cll"], metadata["max_fall"])) == levels
    assert_levels(report, reference.pq_decode(signal) if "pq" in name else
                  srgb_nits(signal, reference.P3 if "p3" in name else reference.BT709))


@pytest.mark.parametrize("name, cicp, levels", [
    ("colors_hdr_p3", [12, 16, 6, 1], (470, 263)), ("colors_sdr_srgb", [1, 13, 6, 1], None),
    ("colors_hdr_rec2020", [9, 16, 9, 1], (470, 263)),
    ("colors_wcg_hdr_rec2020", [9, 16, 9, 1], (506, 269)),
    ("seine_hdr_rec2020", [9, 16, 9, 1], (703, 165)),
])
def test_public_avif_samples_read_as_in_avifdec(tmp_path, name, cicp, levels):
    need("avifdec")
    path = sample(f"avif/{name}.avif")
    run("avifdec", "-d", 16, path, tmp_path / "a.png")
    signal = png_samples(tmp_path / "a.png")[..., :3] / 65535
    report = info(path)
    metadata = report["metadata"]
    assert report["cicp"] == cicp
    assert (metadata and (metadata["max_cll"], metadata["max_fall"])) == levels
    assert_levels(report, srgb_nits(signal) if "srgb" in name else reference.to_bt2020(
        reference.pq_decode(signal), reference.P3 if "p3" in name else reference.BT2020))


def limit_memory():
    if not SANITIZED:
        resource.setrlimit(resource.RLIMIT_DATA, (256 << 20, 256 << 20))


def assert_refused(path, cause):
    output = path.with_name("refused.png")
    for words in ("info", path), ("info", "--json", path), ("preview", path, "-o", output):
        result = hdrsink(*words, status=2, preexec_fn=limit_memory)
        line, = result.stderr.splitlines()
        assert str(path) in line and cause in line.replace(str(path), "")
        assert not result.stdout and not output.exists()


def resized(data, width, height):
    return data[:8] + chunk("IHDR", struct.pack(">II", width, height) + data[24:29]) + data[33:]


def with_cicp(data, *codes):
    return data.replace(chunk(*PQ), chunk("cICP", bytes(codes)))


@pytest.mark.parametrize("cause, spoil", [
    ("empty", lambda data: b""),
    ("truncated", lambda data: data[:-20]),
    ("JPEG", lambda data: b"\xff\xd8\xff\xe0" + data),
    ("not a PNG or AVIF", lambda data: b"<html>404</html>"),
    ("git lfs pull", lambda data: b"version https://git-lfs.github.com/spec/v1\noid sha256:0\n"),
    ("line ends", lambda data: data.replace(b"\r\n", b"\n")),
    ("checksum", lambda data: data[:-20] + bytes([data[-20] ^ 1]) + data[-19:]),
    ("primaries 200", lambda data: with_cicp(data, 200, 16, 0, 1)),
    ("transfer characteristics 9", lambda data: with_cicp(data, 9, 9, 0, 1)),
    ("matrix coefficients 9", lambda data: with_cicp(data, 9, 16, 9, 1)),
    ("size limit", lambda data: resized(data, 16385, 16384)),
    ("size limit", lambda data: resized(data, 0xFFFFFFFF, 0xFFFFFFFF)),
    ("too little data", lambda data: resized(data, 16384, 16384)),
    ("damaged", lambda data: resized(data, 2, 3)),
    ("0x2", lambda data: resized(data, 0, 2)),
])
def test_a_bad_png_gets_one_line_with_its_path_and_cause(tmp_path, cause, spoil):
    path = write_pq(tmp_path / "a.png", GREY)
    path.write_bytes(spoil(path.read_bytes()))
    assert_refused(path, cause)


def patched(data, marker, offset, patch):
    at = data.index(marker) + offset
    return data[:at] + patch + data[at + len(patch):]


@pytest.mark.parametrize("cause, spoil", [
    ("truncated", lambda data: data[:-5]),
    ("truncated", lambda data: data[:100]),
    ("HEIF", lambda data: data.replace(b"avif", b"heic")),
    ("size limit", lambda data: patched(data, b"ispe", 8, struct.pack(">II", 20000, 20000))),
    ("holds 2x2", lambda data: patched(data, b"ispe", 8, struct.pack(">II", 16384, 16384))),
    ("transfer characteristics 10", lambda data: patched(data, b"nclx", 6, b"\0\x0a")),
    ("matrix coefficients 14", lambda data: patched(data, b"nclx", 8, b"\0\x0e")),
])
def test_a_bad_avif_gets_one_line_with_its_path_and_cause(tmp_path, cause, spoil):
    path = write_avif(tmp_path / "a.avif", write_pq(tmp_path / "a.png", GREY), "--cicp", "9/16/9")
    path.write_bytes(spoil(path.read_bytes()))
    assert_refused(path, cause)


def test_damaged_av1_data_is_refused(tmp_path):
    path = write_avif(tmp_path / "a.avif", write_pq(tmp_path / "a.png", GREY))
    path.write_bytes(patched(path.read_bytes(), b"mdat", 4, b"\xff" * 12))
    assert f"{path}: damaged" in hdrsink("info", path, status=2).stderr


def test_a_missing_file_is_named(tmp_path):
    assert_refused(tmp_path / "a.png", "No such file")
