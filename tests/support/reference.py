"""Colour in double precision, from BT.2100, BT.2124, IEC 61966-2-1 and the Vulkan specification."""
import numpy as np

D65 = (0.3127, 0.3290)
BT709 = ((0.640, 0.330), (0.300, 0.600), (0.150, 0.060), D65)
P3 = ((0.680, 0.320), (0.265, 0.690), (0.150, 0.060), D65)
BT2020 = ((0.708, 0.292), (0.170, 0.797), (0.131, 0.046), D65)
ADOBE = ((0.640, 0.330), (0.210, 0.710), (0.150, 0.060), D65)
XYZ = ((1, 0), (0, 1), (0, 0), (1 / 3, 1 / 3))

M1, M2 = 2610 / 16384, 2523 / 32
C1, C2, C3 = 3424 / 4096, 2413 / 128, 2392 / 128


def to_xyz(primaries):
    *corners, white = [np.array([x, y, 1 - x - y]) for x, y in primaries]
    matrix = np.array(corners).T
    return matrix * np.linalg.solve(matrix, white / white[1])


def to_bt2020(linear, primaries):
    return linear @ np.linalg.solve(to_xyz(BT2020), to_xyz(primaries)).T


def pq_encode(nits):
    root = (np.asarray(nits, dtype=float) / 10000) ** M1
    return ((C1 + C2 * root) / (1 + C3 * root)) ** M2


def pq_decode(signal):
    root = np.clip(signal, 0, 1) ** (1 / M2)
    return 10000 * (np.maximum(root - C1, 0) / (C2 - C3 * root)) ** (1 / M1)


def srgb_decode(signal):
    size = np.abs(signal)
    return np.sign(signal) * np.where(size <= 0.04045, size / 12.92,
                                      ((size + 0.055) / 1.055) ** 2.4)


def hlg_decode(signal):
    """Display light for a peak of 1, at system gamma 1.2."""
    scene = np.where(signal <= 0.5, signal ** 2 / 3,
                     (np.exp((signal - 0.55991073) / 0.17883277) + 0.28466892) / 12)
    return scene * (scene @ [0.2627, 0.6780, 0.0593])[..., None] ** 0.2


def delta_e(nits_a, nits_b):
    """Delta E ITP between two arrays of linear BT.2020."""
    to_lms = np.array([[1688, 2146, 262], [683, 2951, 462], [99, 309, 3688]]) / 4096
    to_itp = np.array([[2048, 2048, 0], [3305, -6806.5, 3501.5], [17933, -17390, -543]]) / 4096
    a, b = (pq_encode(np.asarray(nits) @ to_lms.T) @ to_itp.T for nits in (nits_a, nits_b))
    return 720 * np.linalg.norm(a - b, axis=-1)
