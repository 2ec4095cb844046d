"""The files of raw pixels that the benchmark presents: drawn scenes, and frames that real programs
make when they are first asked for."""
import html
import json
import shutil
import subprocess
from collections.abc import Callable
from pathlib import Path

import numpy as np

import scenes
from measure import HDRSINK, Picture, run

HD, UHD = (1920, 1080), (3840, 2160)
SCENES = {"flat": scenes.flat, "dither": scenes.dither, "grain": scenes.grain}
HDR10 = "A2B10G10R10_UNORM_PACK32", "HDR10_ST2084_EXT"
HDR10_WIDE = "R16G16B16A16_UNORM", "HDR10_ST2084_EXT"
SCRGB = "R16G16B16A16_SFLOAT", "EXTENDED_SRGB_LINEAR_EXT"
SRGB = "R8G8B8A8_UNORM", "SRGB_NONLINEAR_KHR"
PACKERS = {HDR10: scenes.as_hdr10, SCRGB: scenes.as_scrgb, SRGB: scenes.as_srgb}


def draw(folder: Path, scene: str, size: tuple[int, int] = HD,
         pair: tuple[str, str] = HDR10) -> Picture:
    path = folder / f"{scene}-{size[1]}-{pair[0]}"
    if not path.exists():
        path.write_bytes(PACKERS[pair]({**SCENES, "tiled": scenes.tiled}[scene](*size)))
    return Picture(path, *size, pair)


def decode(image: Path, path: Path, pair: tuple[str, str]) -> Picture:
    pixels = subprocess.check_output(["ffmpeg", "-v", "error", "-i", image, "-f", "rawvideo",
                                      "-pix_fmt", "rgba" if pair == SRGB else "rgba64le", "-"])
    if pair == HDR10:
        codes = np.frombuffer(pixels, "<u2").reshape(-1, 4) >> 6
        pixels = scenes.as_hdr10(codes.astype(np.uint32))
    path.write_bytes(pixels)
    return Picture(path, *HD, pair)


def last_frame(path: Path, command: str, *words: object) -> Picture:
    """The code values of the last frame that an hdrsink command captures."""
    out = path.with_name("out")
    run(HDRSINK, command, "-o", out, "--encoding=source", "--size=1920x1080", *words, out=out)
    lines = (out / "surface0" / "journal.jsonl").read_text().splitlines()
    swapchain = [line for line in map(json.loads, lines) if line["event"] == "swapchain"][-1]
    pair = SRGB if "SRGB" in swapchain["color_space"] else \
        HDR10_WIDE if swapchain["format"] == HDR10_WIDE[0] else HDR10
    return decode(max(out.glob("surface0/*.png")), path, pair)


def demo(path: Path) -> Picture:
    return last_frame(path, "demo", "--count=1")


def vkcube(path: Path) -> Picture:
    return last_frame(path, "run", "--xvfb", "--stop-after=1", "vkcube", "--width", HD[0],
                      "--height", HD[1])


def mpv(path: Path) -> Picture:
    return last_frame(
        path, "run", "--device-type=discrete", "mpv", "--no-config", "--vo=gpu-next",
        "--gpu-api=vulkan", "--gpu-context=displayvk", "--gpu-sw=yes", "--target-colorspace-hint",
        "--untimed", "--frames=1",
        "--vf=format=fmt=yuv420p10:gamma=pq:primaries=bt.2020:colormatrix=bt.2020-ncl",
        "av://lavfi:mandelbrot=s=1280x720")


def chromium(path: Path) -> Picture:
    """A screen full of text."""
    page, image = path.with_suffix(".html"), path.with_suffix(".png")
    text = html.escape(Path("/usr/share/common-licenses/GPL-3").read_text())
    page.write_text("<body style='columns: 3'>" + text.replace("\n\n", "<p>"))
    run("chromium", "--headless", "--no-sandbox", "--disable-gpu",
        "--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND",
        f"--user-data-dir={path.with_suffix('.profile')}", "--window-size=1920,1080",
        f"--screenshot={image}", page.as_uri(), out=path.with_name("out"))
    return decode(image, path, SRGB)


def of_programs(folder: Path) -> dict[str, Picture]:
    """One frame of each program that is installed."""
    makers: list[Callable[[Path], Picture]] = [demo, vkcube, mpv, chromium]
    return {maker.__name__: maker(folder / maker.__name__) for maker in makers
            if maker is demo or shutil.which(maker.__name__)}
