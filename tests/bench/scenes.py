"""The benchmark's pictures, as 10-bit PQ codes of height x width x 3. They are seeded."""
import numpy as np
from numpy.typing import NDArray

Codes = NDArray[np.uint32]


def flat(width: int, height: int) -> Codes:
    """Panels of one colour each."""
    rng = np.random.default_rng(1)
    codes = np.full((height, width, 3), 200, np.uint32)
    for _ in range(60):
        x, y, across, down = (rng.random(4) * [width, height, width / 4, height / 4]).astype(int)
        codes[y:y + down, x:x + across] = rng.integers(100, 770, 3)
    return codes


def shading(width: int, height: int) -> NDArray[np.float64]:
    """Slow sines over half the PQ range."""
    y, x = np.mgrid[:height, :width] / height
    return np.stack([512 + 256 * np.sin(x * (2.0 + c) + c) * np.cos(y * (3.5 - c) + 2 * c)
                     for c in range(3)], -1)


def dither(width: int, height: int) -> Codes:
    """The shading with one code of random dither, which the channels share."""
    noise = np.random.default_rng(2).random((height, width, 1))
    return np.floor(shading(width, height) + noise).astype(np.uint32)


def grain(width: int, height: int) -> Codes:
    """The shading with Gaussian grain of two codes, apart in each channel."""
    noise = np.random.default_rng(3).normal(0, 2, (height, width, 3))
    return np.rint(shading(width, height) + noise).astype(np.uint32)


def tiled(width: int, height: int) -> Codes:
    """Half as wide a picture with grain, twice across."""
    return np.tile(grain(width // 2, height), (1, 2, 1))


def as_hdr10(codes: Codes) -> bytes:
    return (codes[..., 0] | codes[..., 1] << 10 | codes[..., 2] << 20).astype("<u4").tobytes()


def as_scrgb(codes: Codes) -> bytes:
    return np.dstack([(codes / 400) ** 4, np.ones(codes.shape[:2])]).astype("<f2").tobytes()


def as_srgb(codes: Codes) -> bytes:
    return np.dstack([codes >> 2, np.full(codes.shape[:2], 255)]).astype("u1").tobytes()
