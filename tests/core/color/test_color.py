"""Every offered format and colour space, against a double-precision reference."""
import itertools
import json

import numpy as np
import pytest

import reference as ref
from support import capture, frame_path, journal, png_chunks, png_samples

WIDTH, HEIGHT = 257, 96
HALF = "R16G16B16A16_SFLOAT"
TEN_BIT = "A2B10G10R10_UNORM_PACK32"


def gamma(exponent):
    return lambda signal: np.sign(signal) * np.abs(signal) ** exponent


# Primaries, transfer function, and nits of 1.0.
SPACES = {
    "SRGB_NONLINEAR_KHR": (ref.BT709, ref.srgb_decode, 203),
    "DISPLAY_P3_NONLINEAR_EXT": (ref.P3, ref.srgb_decode, 203),
    "BT709_NONLINEAR_EXT": (ref.BT709, gamma(2.4), 203),
    "ADOBERGB_NONLINEAR_EXT": (ref.ADOBE, gamma(563 / 256), 203),
    "EXTENDED_SRGB_LINEAR_EXT": (ref.BT709, gamma(1), 80),
    "BT709_LINEAR_EXT": (ref.BT709, gamma(1), 80),
    "EXTENDED_SRGB_NONLINEAR_EXT": (ref.BT709, ref.srgb_decode, 80),
    "DISPLAY_P3_LINEAR_EXT": (ref.P3, gamma(1), 80),
    "BT2020_LINEAR_EXT": (ref.BT2020, gamma(1), 80),
    "ADOBERGB_LINEAR_EXT": (ref.ADOBE, gamma(1), 80),
    "HDR10_ST2084_EXT": (ref.BT2020, ref.pq_decode, 1),
    "PASS_THROUGH_EXT": (ref.BT2020, ref.pq_decode, 1),
    "HDR10_HLG_EXT": (ref.BT2020, ref.hlg_decode, 1000),
    "DCI_P3_NONLINEAR_EXT": (ref.XYZ, gamma(2.6), 52.37),
    "DISPLAY_NATIVE_AMD": (ref.BT2020, gamma(2.2), 10000),
}


def meaning(pixel_format, space):
    is_scrgb = space == "DISPLAY_NATIVE_AMD" and pixel_format == HALF
    return SPACES["EXTENDED_SRGB_LINEAR_EXT" if is_scrgb else space]


def expected_nits(signal, primaries, decode, nits):
    return np.clip(ref.to_bt2020(decode(signal) * nits, primaries), 0, 10000)


def stored_nits(path):
    return ref.pq_decode(png_samples(path) / 65535)


def random_pixels(pixel_format, unbounded, seed):
    """Raw bytes and their signals. A third are near black, and a third have a channel at 0."""
    rng = np.random.default_rng(seed)
    signal = rng.random((HEIGHT, WIDTH, 4))
    signal[:HEIGHT // 3] *= 10.0 ** rng.uniform(-7, -1, (HEIGHT // 3, WIDTH, 1))
    signal[-HEIGHT // 3:] *= rng.integers(0, 2, (HEIGHT // 3, WIDTH, 4))
    signal[0, :2] = [[0] * 4, [1] * 4]
    if pixel_format == HALF:
        if unbounded:
            signal[1::2] = (signal[1::2] - 0.2 * signal[1::2].max(-1, keepdims=True)) * \
                10.0 ** rng.uniform(0, 3, (HEIGHT // 2, WIDTH, 1))
        raw = signal.astype("<f2")
        return raw.tobytes(), raw[..., :3].astype(float)
    largest = 1023 if "PACK32" in pixel_format else 65535 if "16" in pixel_format else 255
    codes = np.rint(signal * largest).astype("<u4")
    red, green, blue, alpha = np.moveaxis(codes, -1, 0)
    if pixel_format.startswith(("B8", "A2R")):
        red, blue = blue, red
    raw = red | green << 10 | blue << 20 | alpha << 30 if largest == 1023 else \
        np.stack([red, green, blue, alpha], -1).astype("u1" if largest == 255 else "<u2")
    return raw.tobytes(), codes[..., :3] / largest


@pytest.fixture(scope="module")
def offered(tmp_path_factory):
    folder = tmp_path_factory.mktemp("offered")
    return json.loads(capture(folder, "query", status=125, display="reference").stdout)["formats"]


def test_the_reference_display_offers_every_colour_space(offered):
    assert {space for _, space in offered} == set(SPACES)
    assert offered[0] == ["B8G8R8A8_UNORM", "SRGB_NONLINEAR_KHR"]


@pytest.mark.parametrize("space", SPACES)
def test_every_pixel_is_within_delta_e_0_05(tmp_path, offered, space):
    formats = [pixel_format for pixel_format, other in offered if other == space]
    script, expected = "", []
    for seed, pixel_format in enumerate(formats):
        unbounded = meaning(pixel_format, space)[2] == 80
        raw, signal = random_pixels(pixel_format, unbounded, seed)
        (tmp_path / f"{seed}.raw").write_bytes(raw)
        script += f"swapchain {WIDTH}x{HEIGHT} {pixel_format} {space};" \
            f"load {tmp_path}/{seed}.raw; present;"
        expected.append(expected_nits(signal, *meaning(pixel_format, space)))
    capture(tmp_path, script, display="reference")
    for frame, nits in zip(journal(tmp_path, "frame"), expected, strict=True):
        path = frame_path(tmp_path, frame["frame"])
        assert dict(png_chunks(path))["cICP"] == bytes([9, 16, 0, 1])
        assert ref.delta_e(stored_nits(path), nits).max() <= 0.05, formats[frame["frame"]]
        assert frame["measured"]["max_nits"] == pytest.approx(nits.max(), rel=2e-4)
        assert frame["measured"]["average_nits"] == pytest.approx(nits.max(-1).mean(), rel=2e-4)


@pytest.mark.parametrize("effort", ["fast", "default", "small"])
def test_every_hdr10_code_comes_back_exactly(tmp_path, effort):
    codes = np.arange(1024 * 130, dtype="<u4").reshape(130, 1024, 1) * np.uint32([1, 3, 5]) % 1024
    (tmp_path / "raw").write_bytes((codes @ np.uint32([1, 1 << 10, 1 << 20])).tobytes())
    capture(tmp_path, f"swapchain 1024x130; load {tmp_path}/raw; present", effort=effort)
    samples = png_samples(frame_path(tmp_path))
    assert np.array_equal(samples, np.rint(codes * 65535.0 / 1023))
    assert np.array_equal(samples >> 6, codes)
    assert dict(png_chunks(frame_path(tmp_path)))["sBIT"] == bytes([10, 10, 10])


@pytest.mark.parametrize("first, second", [
    ("A2R10G10B10_UNORM_PACK32 HDR10; fill 1 0 0", f"{TEN_BIT} HDR10; fill 1 0 0"),
    ("B8G8R8A8_SRGB sRGB; fill .7373 .7373 0", "R8G8B8A8_UNORM sRGB; fill .7373 .7373 0"),
    (f"{TEN_BIT} HDR10; fill .5 .4 .3 0", f"{TEN_BIT} HDR10; fill .5 .4 .3 1"),
    (f"{HALF} scRGB; fill 2 1 3 nan", f"{HALF} scRGB; fill 2 1 3 1"),
])
def test_channel_order_srgb_formats_and_alpha_change_no_pixel(tmp_path, first, second):
    capture(tmp_path, f"swapchain 9x2 {first}; present; swapchain 9x2 {second}; present")
    samples = png_samples(frame_path(tmp_path, 0))
    assert samples[0, 0, 0] > 20000
    assert np.array_equal(samples, png_samples(frame_path(tmp_path, 1)))


@pytest.mark.parametrize("nits, signal", [(100, 0.508078), (203, 0.580689), (1000, 0.751827)])
def test_sdr_white_sets_the_light_of_white(tmp_path, nits, signal):
    capture(tmp_path, "swapchain 1x1 B8G8R8A8_UNORM sRGB; fill 1 1 1; present", sdr_white=nits)
    assert png_samples(frame_path(tmp_path)) / 65535 == pytest.approx(signal, abs=2e-5)


@pytest.mark.parametrize("display, dimming, primaries, peak", [
    ("hdr1000", 1, ref.P3, 1000), ("hdr1000", 0, ref.P3, 600), ("oled", 0, ref.P3, 800)])
def test_the_native_space_decodes_by_the_display(tmp_path, display, dimming, primaries, peak):
    capture(tmp_path, f"swapchain 8x8 {TEN_BIT} DISPLAY_NATIVE_AMD dimming={dimming};"
            f"fill 1 {600 / 1023} {200 / 1023}; present", display=display)
    nits = expected_nits(np.array([1023, 600, 200]) / 1023, primaries, gamma(2.2), peak)
    assert ref.delta_e(stored_nits(frame_path(tmp_path)), nits).max() <= 0.05


def test_pixels_out_of_range_are_clipped_and_counted(tmp_path):
    capture(tmp_path, f"swapchain 16x1 {HALF} BT2020_LINEAR; rect 0 0 1 1 nan nan nan;"
            "rect 1 0 2 1 inf inf inf; rect 3 0 3 1 200 200 200; rect 6 0 1 1 -1 -1 -1; present")
    assert list(png_samples(frame_path(tmp_path))[0, :8, 1]) == [0] + [65535] * 5 + [0, 0]
    measured = journal(tmp_path, "frame")[0]["measured"]
    assert (measured["not_finite"], measured["clipped"], measured["max_nits"]) == (3, 4, 10000)


def test_a_colour_space_that_is_not_extended_ends_at_0_and_1(tmp_path):
    capture(tmp_path, f"swapchain 8x1 {HALF} sRGB; fill 1 1 1; rect 1 0 2 1 2 2 2;"
            "rect 4 0 1 1 inf 1 1; rect 5 0 1 1 1 -.5 0; rect 6 0 1 1 1 -0 0; present",
            display="sdr")
    samples = png_samples(frame_path(tmp_path))[0]
    assert (samples[:5] == samples[7]).all() and (samples[5] == samples[6]).all()
    measured = journal(tmp_path, "frame")[0]["measured"]
    assert (measured["not_finite"], measured["clipped"]) == (1, 3)
    assert measured["max_nits"] == pytest.approx(203, rel=1e-5)


@pytest.mark.parametrize("effort", ["fast", "default", "small"])
def test_threads_and_vector_code_change_no_byte(tmp_path, effort):
    rng = np.random.default_rng(1)
    (tmp_path / "raw").write_bytes((rng.random((500, 701, 4)) * 4).astype("<f2").tobytes())
    script = f"swapchain 701x500 {HALF} scRGB; load {tmp_path}/raw; rect 9 9 400 300 1 2 3; present"
    files = set()
    for threads, simd in (1, "auto"), (5, "auto"), (2, "off"):
        folder = tmp_path / str(threads)
        capture(folder, script, threads=threads, simd=simd, effort=effort)
        files.add((frame_path(folder).read_bytes(), str(journal(folder, "frame"))))
    assert len(files) == 1


@pytest.mark.parametrize("simd", ["auto", "off"])
def test_any_half_float_is_within_delta_e_0_05_or_counted(tmp_path, offered, simd):
    raw = np.random.default_rng(2).integers(0, 65536, (64, 256, 4)).astype("<u2").view("<f2")
    edges = list(itertools.product([np.nan, np.inf, -np.inf, 65504, -65504, 0, 6e-8, 1], repeat=3))
    raw.reshape(-1, 4)[:len(edges), :3] = edges
    (tmp_path / "raw").write_bytes(raw.tobytes())
    spaces = [space for pixel_format, space in offered if pixel_format == HALF]
    capture(tmp_path, "".join(f"swapchain 256x64 {HALF} {space}; load {tmp_path}/raw; present;"
                              for space in spaces), display="reference", simd=simd)
    signal = raw[..., :3].astype(float)
    finite = np.isfinite(signal).all(-1)
    for frame, space in zip(journal(tmp_path, "frame"), spaces, strict=True):
        is_extended = meaning(HALF, space)[2] == 80
        defined = finite if is_extended else ~np.isnan(signal).any(-1)
        meant = signal if is_extended else np.clip(signal, 0, 1)
        stored = stored_nits(frame_path(tmp_path, frame["frame"]))
        nits = expected_nits(meant[defined], *meaning(HALF, space))
        assert ref.delta_e(stored[defined], nits).max() <= 0.05, space
        assert not stored[np.isnan(signal).all(-1)].any()
        assert frame["measured"]["not_finite"] == np.count_nonzero(~finite)
