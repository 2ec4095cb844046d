"""Makes image files, through the driver or as other programs do, and reads them back."""
import io
import json
import struct
import zlib

import numpy as np
import png
import pytest

import reference
from support import capture, frame_path, hdrsink, need, run

PQ = ("cICP", bytes([9, 16, 0, 1]))
# P3 with D65, 1000 to 0.001 nits; 1000 and 250 nits.
MDCV = bytes.fromhex("84D0 3E80 33C2 86C4 1D4C 0BB8 3D13 4042 00989680 0000000A")
CLLI = bytes.fromhex("00989680 002625A0")
METADATA = {"red": [0.68, 0.32], "green": [0.265, 0.69], "blue": [0.15, 0.06],
            "white": [0.3127, 0.329], "max_luminance": 1000, "min_luminance": 0.001,
            "max_cll": 1000, "max_fall": 250}


def chunk(name, data):
    body = name.encode() + data
    return struct.pack(">I", len(data)) + body + struct.pack(">I", zlib.crc32(body))


def write_png(path, samples, *chunks, **options):
    """`samples` is height x width x channels. The (name, data) chunks follow the header."""
    samples = np.asarray(samples)
    height, width, _ = samples.shape
    stream = io.BytesIO()
    png.Writer(width, height, **{"greyscale": False, **options}).write(
        stream, samples.reshape(height, -1).tolist())
    data = stream.getvalue()
    path.write_bytes(data[:33] + b"".join(chunk(*each) for each in chunks) + data[33:])
    return path


def write_pq(path, nits, *chunks):
    """A 16-bit PQ image of linear BT.2020."""
    codes = np.rint(reference.pq_encode(nits) * 65535).astype(int)
    return write_png(path, codes, PQ, *chunks, bitdepth=16)


def write_avif(path, source, *options):
    need("avifenc")
    run("avifenc", "-j", 1, "-s", 9, "--min", 0, "--max", 0, *options, source, path)
    return path


def noise(height, width, channels, bits):
    return np.random.default_rng(width * bits).integers(0, 1 << bits, (height, width, channels))


def info(path, *options):
    return json.loads(hdrsink("info", "--json", *options, path).stdout)


def assert_levels(report, nits, rel=1e-4):
    """Checks the measures of `hdrsink info` against linear BT.2020."""
    levels = np.clip(nits, 0, 10000).max(axis=-1)
    assert report["measured"]["max_nits"] == pytest.approx(levels.max(), rel=rel)
    assert report["measured"]["average_nits"] == pytest.approx(levels.mean(), rel=rel)


def srgb_nits(signal, primaries=reference.BT709):
    return reference.to_bt2020(reference.srgb_decode(signal), primaries) * 203


def present(folder, codes, bits, space, statement="", **settings):
    """Captures one frame of 8-bit or 10-bit RGB codes, and returns its file."""
    folder.mkdir(exist_ok=True)
    (codes @ [1, 1 << bits, 1 << 2 * bits]).astype("<u4").tofile(folder / "pixels")
    height, width, _ = codes.shape
    pixel_format = {8: "R8G8B8A8_UNORM", 10: "A2B10G10R10_UNORM_PACK32"}[bits]
    capture(folder, f"swapchain {width}x{height} {pixel_format} {space}; load {folder}/pixels;"
            f"{statement}; present", **settings)
    return frame_path(folder, extension=settings.get("format", "png"))


def avif_planes(path, bits):
    """The three planes of a 4:4:4 file, from avifdec, which is strict unless told otherwise."""
    need("avifdec")
    run("avifdec", path, path.with_suffix(".y4m"))
    header, _, planes = path.with_suffix(".y4m").read_bytes().split(b"\n", 2)
    _, width, height, *words = header.decode().split()
    assert ("C444" if bits == 8 else f"C444p{bits}") in words
    return np.frombuffer(planes, "u1" if bits == 8 else "<u2").reshape(
        3, int(height[1:]), int(width[1:]))
