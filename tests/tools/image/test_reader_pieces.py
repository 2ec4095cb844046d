"""PNG files with a chunk for each band of rows, which the reader has a quicker way for."""
import struct
import zlib

import numpy as np
import pytest

from goldens import compare, write
from support import png_chunks

BAND = 40


def picture():
    """Dense bands, one of them a repeat, between a flat and a random one. Their number is odd."""
    rng = np.random.default_rng(3)
    dense = [rng.geometric(0.2, (BAND, 500, 3)) for _ in range(4)]
    return np.concatenate([*dense[:3], dense[0] * 0, rng.integers(0, 65536, dense[0].shape),
                           dense[3], dense[3][::-1]])


def in_pieces(path, plain, flush, rows_a_piece):
    codes = picture()
    rows = np.insert(codes.astype(">u2").view("u1").reshape(len(codes), -1), 0, 0, axis=1).tobytes()
    size = int(rows_a_piece * len(rows) // len(codes))
    deflater = zlib.compressobj(1)
    pieces = [deflater.compress(rows[at:at + size]) + deflater.flush(flush)
              for at in range(0, len(rows), size)]
    chunks = [*png_chunks(plain)[:-2], *(("IDAT", piece) for piece in [*pieces, deflater.flush()]),
              ("IEND", b"")]
    path.write_bytes(b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(data)) + name.encode() + data
        + struct.pack(">I", zlib.crc32(name.encode() + data)) for name, data in chunks))
    return path


@pytest.mark.parametrize("flush, rows", [
    (zlib.Z_FULL_FLUSH, BAND), (zlib.Z_SYNC_FLUSH, BAND), (zlib.Z_FULL_FLUSH, 33.5),
    (zlib.Z_FULL_FLUSH, 1)], ids=["apart", "with references back", "within rows", "small"])
def test_pieces_give_the_pixels_of_one_stream(tmp_path, flush, rows):
    plain = write(tmp_path / "plain.png", picture())
    frame, = compare(plain, in_pieces(tmp_path / "pieces.png", plain, flush, rows), "--exact",
                     status=0)
    assert frame["pixels_compared"] == 7 * BAND * 500
