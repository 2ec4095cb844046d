"""Faults to plant in a picture, which is height x width x 3 of linear BT.2020 nits."""
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Light = NDArray[np.float64]
# Linear BT.709 to BT.2020, from ITU-R BT.2087.
TO_BT2020 = np.array([[0.6274, 0.3293, 0.0433], [0.0691, 0.9195, 0.0114], [0.0164, 0.0880, 0.8956]])
THREE, EIGHT = ("###", "..#", "###", "..#", "###"), ("###", "#.#", "###", "#.#", "###")


def luminance(light: Light) -> Light:
    return np.asarray(light @ [0.2627, 0.6780, 0.0593])


def place(light: Light, height: int, width: int) -> tuple[slice, slice]:
    """A seeded choice among the brighter half of the cells of that size that are not black."""
    rows, columns = light.shape[0] // height, light.shape[1] // width
    cells = luminance(light)[:rows * height, :columns * width].reshape(rows, height, columns, width)
    levels = np.median(cells, axis=(1, 3))
    lit = np.argwhere(levels >= np.median(levels[levels > levels.max() / 100]))
    row, column = lit[np.random.default_rng(height * width).integers(len(lit))]
    return slice(row * height, (row + 1) * height), slice(column * width, (column + 1) * width)


def within(height: int, width: int, change: Callable[[Light], Light]) -> Callable[[Light], Light]:
    def plant(light: Light) -> Light:
        where, changed = place(light, height, width), light.copy()
        changed[where] = change(light[where])
        return changed
    return plant


def tint(red: float, green: float, blue: float) -> Callable[[Light], Light]:
    matrix = TO_BT2020 @ np.diag([red, green, blue]) @ np.linalg.inv(TO_BT2020)
    return lambda light: np.asarray(light @ matrix.T)


def blur(light: Light) -> Light:
    for axis in 0, 1:
        light = np.mean([np.roll(light, by, axis) for by in range(-2, 3)], axis=0)
    return light


def bands(light: Light) -> Light:
    peak = light.max()
    return np.asarray((np.rint((light / peak) ** (1 / 2.2) * 15) / 15) ** 2.2 * peak)


def digit(rows: tuple[str, ...]) -> Callable[[Light], Light]:
    """White on black, 6 by 10 pixels, near the top left corner."""
    dots = np.kron([[dot == "#" for dot in row] for row in rows], np.ones((2, 2)))

    def plant(light: Light) -> Light:
        changed = light.copy()
        changed[8:22, 8:18] = np.pad(dots, 2)[..., None] * 203
        return changed
    return plant


FAULTS: dict[str, Callable[[Light], Light]] = {
    "6% brighter": lambda light: light * 1.06,
    "5% darker": lambda light: light * 0.95,
    "a tint of 5% to red and from blue": tint(1.05, 1, 0.95),
    "black raised to 0.5 nits": lambda light: np.maximum(light, 0.5),
    "highlights cut at half the peak": lambda light: np.minimum(light, light.max() / 2),
    "16 levels": bands,
    "a blur of 5x5": blur,
    "moved by 2 pixels": lambda light: np.roll(light, 2, axis=1),
    "4x4 pixels black": within(4, 4, lambda light: light * 0),
    "3x3 pixels magenta": within(3, 3, lambda light: light * 0 + [140, 16, 180]),
    "a white or black line of 1x24": within(1, 24, lambda light: light * 0 + 203 * (
        luminance(light).mean() < 40)),
    "32x32 pixels 20% brighter": within(32, 32, lambda light: light * 1.2),
}
