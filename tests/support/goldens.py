"""Frames and journals for the tests of compare and its report, written without our encoders."""
import json
import re
import struct
import zlib

import numpy as np

import reference
from support import hdrsink

PQ = bytes([9, 16, 0, 1])
METADATA = {"red": [0.68, 0.32], "green": [0.265, 0.69], "blue": [0.15, 0.06],
            "white": [0.3127, 0.329], "max_luminance": 1000, "min_luminance": 0.001,
            "max_cll": 1000, "max_fall": 400}


def flat(code=30000, width=48, height=40):
    return np.full((height, width, 3), code, dtype=np.int64)


def noise(seed=0, width=131, height=70):
    return np.random.default_rng(seed).integers(0, 65536, (height, width, 3))


def nits(codes):
    return reference.pq_decode(codes / 65535)


def codes_of(light):
    return np.rint(reference.pq_encode(np.clip(light, 0, 10000)) * 65535).astype(np.int64)


def metadata_chunks(metadata):
    points = [round(value * 50000) for key in ("red", "green", "blue", "white")
              for value in metadata[key]]
    levels = [round(metadata[key] * 10000)
              for key in ("max_luminance", "min_luminance", "max_cll", "max_fall")]
    return [(b"mDCV", struct.pack(">8H2I", *points, *levels[:2])),
            (b"cLLI", struct.pack(">2I", *levels[2:]))]


def write(path, codes, cicp=PQ, depth=16, bits=None, metadata=None, embedded=None, level=1):
    """An RGB PNG. `embedded` is the JSON of a capture, to which the metadata is added."""
    height, width, _ = codes.shape
    rows = codes.astype(">u2" if depth == 16 else "u1").view("u1").reshape(height, -1)
    chunks = [(b"IHDR", struct.pack(">2I5B", width, height, depth, 2, 0, 0, 0))]
    chunks += [(b"cICP", cicp)] if cicp else []
    chunks += [(b"sBIT", bytes([bits] * 3))] if bits else []
    chunks += metadata_chunks(metadata) if metadata else []
    if embedded is not None:
        text = json.dumps({"metadata": metadata, "local_dimming": True, **embedded})
        chunks.append((b"tEXt", b"hdrsink\0" + text.encode()))
    chunks += [(b"IDAT", zlib.compress(np.insert(rows, 0, 0, axis=1).tobytes(), level)),
               (b"IEND", b"")]
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(data)) + name + data + struct.pack(">I", zlib.crc32(name + data))
        for name, data in chunks))
    return path


def write_capture(folder, frames, metadata=METADATA, **surface):
    """One surface with its journal. `surface` overrides keys of the journal's first line."""
    height, width, _ = frames[0].shape
    lines = [{"event": "surface", "version": 1, "kind": "headless", "application": "game",
              "renderer": "llvmpipe", "renderer_version": "Mesa 22.3.6", **surface},
             {"event": "swapchain", "swapchain": 0, "width": width, "height": height,
              "format": "R16G16B16A16_UNORM", "color_space": "HDR10_ST2084_EXT"}]
    for number, codes in enumerate(frames):
        path = write(folder / "surface0" / f"{number:06}.png", codes, metadata=metadata,
                     embedded={})
        levels = nits(codes.max(axis=-1))
        lines.append({"event": "frame", "frame": number, "swapchain": 0, "file": path.name,
                      "local_dimming": True, "metadata": metadata,
                      "measured": {"max_nits": levels.max(), "average_nits": levels.mean()}})
    lines.append({"event": "end", "presented": len(frames), "written": len(frames)})
    (folder / "surface0" / "journal.jsonl").write_text(
        "".join(json.dumps(line) + "\n" for line in lines))
    return folder


def compare(golden, actual, *flags, status, **options):
    """The frames of `compare --json`."""
    result = json.loads(
        hdrsink("compare", golden, actual, "--json", *flags, status=status, **options).stdout)
    assert result["pass"] == (status == 0)
    return result["frames"]


def page_data(report):
    return json.loads(re.search(r'id="data"[^>]*>(.*?)</script>',
                                (report / "index.html").read_text())[1])
