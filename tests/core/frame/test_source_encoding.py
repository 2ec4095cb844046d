"""encoding=source keeps the swapchain's code values where CICP can label them."""
import numpy as np
import pytest

import reference
from images import assert_levels, avif_planes, info, noise, present, srgb_nits
from support import capture, frame_path, journal, png_chunks, png_samples


@pytest.mark.parametrize("pixel_format", ["R8G8B8A8_UNORM", "R8G8B8A8_SRGB", "B8G8R8A8_UNORM",
                                          "B8G8R8A8_SRGB"])
def test_8_bit_srgb_becomes_an_8_bit_png_of_the_presented_bytes(tmp_path, pixel_format):
    stored = noise(19, 37, 4, 8).astype("u1")
    stored.tofile(tmp_path / "pixels")
    capture(tmp_path, f"swapchain 37x19 {pixel_format} sRGB; load {tmp_path}/pixels; present",
            encoding="source")
    chunks = dict(png_chunks(frame_path(tmp_path)))
    assert (chunks["IHDR"][8:10], chunks["cICP"]) == (bytes([8, 2]), bytes([1, 13, 0, 1]))
    order = [0, 1, 2] if pixel_format[0] == "R" else [2, 1, 0]
    assert (png_samples(frame_path(tmp_path)) == stored[..., order]).all()


@pytest.mark.parametrize("name", ["png", "avif"])
@pytest.mark.parametrize("space, bits, cicp, decode", [
    ("sRGB", 8, [1, 13, 0, 1], srgb_nits),
    ("Display-P3", 10, [12, 13, 0, 1], lambda signal: srgb_nits(signal, reference.P3)),
    ("HLG", 10, [9, 18, 0, 1], lambda signal: reference.hlg_decode(signal) * 1000),
])
def test_codes_are_kept_and_read_back_as_the_same_light(tmp_path, name, space, bits, cicp, decode):
    codes = noise(19, 37, 3, bits)
    path = present(tmp_path, codes, bits, space, format=name, encoding="source")
    if name == "png":
        assert (png_samples(path) >> (0 if bits == 8 else 16 - bits) == codes).all()
    else:
        assert (np.dstack(avif_planes(path, bits)[[2, 0, 1]]) == codes).all()
    report = info(path)
    assert (report["cicp"], report["bits"]) == (cicp, bits)
    for measures in report, journal(tmp_path, "frame")[0]:
        assert_levels(measures, decode(codes / ((1 << bits) - 1)))


def test_the_image_remembers_its_sdr_white(tmp_path):
    path = present(tmp_path, np.full((1, 1, 3), 255), 8, "sRGB", encoding="source", sdr_white=100)
    assert_levels(info(path), np.full((1, 3), 100))


@pytest.mark.parametrize("pair", ["R16G16B16A16_SFLOAT scRGB", "R8G8B8A8_UNORM AdobeRGB",
                                  "A2B10G10R10_UNORM_PACK32 native"])
def test_floats_and_spaces_without_a_code_become_pq(tmp_path, pair):
    for encoding in "source", "pq":
        capture(tmp_path / encoding, f"swapchain 2x2 {pair}; fill 1 0.5 0.25; present",
                encoding=encoding, display="reference")
    assert frame_path(tmp_path / "source").read_bytes() == frame_path(tmp_path / "pq").read_bytes()
