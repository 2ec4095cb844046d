"""The faults that `hdrsink audit` must name, each with its rule and a word of its cause."""
import numpy as np

FAULTS = {
    "srgb-as-pq": ("transfer-mismatch", "sRGB codes"),
    "linear-as-pq": ("transfer-mismatch", "Linear values"),
    "pq-twice": ("transfer-mismatch", "twice"),
    "gamma-in-scrgb": ("transfer-mismatch", "Gamma-encoded"),
    "gamut-unconverted": ("gamut-mismatch", "no conversion"),
    "gamut-twice": ("gamut-mismatch", "once too often"),
    "clamped-at-white": ("clamped-at-white", "clamp"),
    "limited-range": ("raised-black", "64 to 940"),
    "raised-black": ("raised-black", "offset"),
    "eight-bit-steps": ("eight-bit-steps", "8-bit buffer"),
    "pixels-at-limit": ("pixels-at-limit", "overlay"),
    "display-peak-ignored": ("display-peak-ignored", "peak"),
    "colorspace-not-enabled": ("colorspace-not-enabled", "drivers"),
    "blank-frames": ("blank-frames", "draws nothing"),
}
# What a wrong picture does to true metadata.
CONSEQUENCES = {"pixels-above-cll", "pixels-above-fall", "sdr-in-hdr"}


def srgb_encode(light):
    return np.where(light <= 0.0031308, 12.92 * light, 1.055 * light ** (1 / 2.4) - 0.055)
