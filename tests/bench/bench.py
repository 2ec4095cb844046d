"""Measures hdrsink beside its baselines in one run, and prints Markdown tables."""
import argparse
import os
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from measure import (RELEASE, REPEATS, driver, on_cores, on_one_core, per_frame, probe, run,
                     side_by_side)
from pictures import HD, SCENES, SCRGB, SRGB, UHD, draw, of_programs
from tables import row, table
from targets import targets


def pictures(folder: Path) -> None:
    table("PNG at 1080p and the default effort", "Scene", "Swapchain", "CPU ms", "KiB",
          "Time ÷ c43d0be", "Size ÷ c43d0be", "Speed ÷ libpng", "Size ÷ libpng")
    drawn = {scene: draw(folder, scene) for scene in (*SCENES, "tiled")}
    for name, picture in {**drawn, **of_programs(folder)}.items():
        ours, released = side_by_side(partial(per_frame, picture, 90),
                                      partial(per_frame, picture, 90, build=RELEASE), repeats=3)
        libpng = probe("libpng", picture, 1)
        row(name, picture.pair[0].split("_")[0], f"{ours.added:.1f}", f"{ours.size / 1024:.0f}",
            f"{ours.added / released.added:.2f}", f"{ours.size / released.size:.2f}",
            f"{libpng.cpu / ours.added:.0f}", f"{ours.size / libpng.size:.2f}")


def efforts(folder: Path, size: tuple[int, int] = HD) -> None:
    table(f"PNG at {size[0]}×{size[1]}", "Scene", "`effort`", "CPU ms", "KiB", "Speed ÷ libpng",
          "Size ÷ libpng")
    count = 120 if size == HD else 60
    for scene in SCENES:
        picture = draw(folder, scene, size)
        counts = {"fast": count, "default": count, "small": 30 if scene == "flat" else 4}
        libpng, *costs = side_by_side(
            partial(probe, "libpng", picture, 1),
            *(partial(per_frame, picture, counts[effort], effort=effort) for effort in counts),
            repeats=3 if size == HD else 2)
        for effort, cost in zip(counts, costs):
            row(scene, f"`{effort}`", f"{cost.added:.1f}", f"{cost.size / 1024:.0f}",
                f"{libpng.cpu / cost.added:.1f}", f"{cost.size / libpng.size:.2f}")


def conversion(folder: Path) -> None:
    table("Conversion to PQ with measuring, 1080p grain", "Source", "`powf` loop, ms",
          "hdrsink, ms", "Ratio")
    for name, pair in ("scRGB FP16", SCRGB), ("8-bit sRGB", SRGB):
        picture = draw(folder, "grain", HD, pair)
        plain, ours = side_by_side(partial(probe, "powf", picture, 3),
                                   partial(probe, "convert", picture, 45))
        row(name, f"{plain.cpu:.1f}", f"{ours.cpu:.1f}", f"{plain.cpu / ours.cpu:.1f}×")


def cores(folder: Path) -> None:
    table("Frames a second with grain, the client's own work and start included", "Case",
          "One core", "Two cores", "Ratio")
    for name, size, count, sync in ("1080p", HD, 300, 0), ("1080p, `sync=1`", HD, 300, 1), \
            ("4K", UHD, 100, 0):
        job = partial(on_cores, draw(folder, "grain", size), count, sync=sync)
        one, two = side_by_side(partial(job, 1), partial(job, 2), repeats=3)
        row(name, f"{count / one.wall * 1e3:.0f}", f"{count / two.wall * 1e3:.0f}",
            f"{one.wall / two.wall:.2f}×")


def memory(folder: Path) -> None:
    table("Peak memory over the client's own, grain, two threads", "Size", "Frames", "MiB")
    for size, count in (HD, 30), (HD, 300), (UHD, 30):
        cost = per_frame(draw(folder, "grain", size), count, threads=2)
        row(f"{size[0]}×{size[1]}", str(count), f"{cost.memory:.0f}")


@contextmanager
def x_server() -> Iterator[dict[str, str]]:
    """Larger than the window, or gfxrecon-replay waits for a window manager's full screen."""
    with subprocess.Popen(["Xvfb", "-displayfd", "1", "-screen", "0", "2560x1440x24", "-noreset",
                           "-nolisten", "tcp"], stdout=subprocess.PIPE, text=True) as server:
        try:
            yield {"DISPLAY": ":" + next(iter(server.stdout or [""])).strip()}
        finally:
            server.terminate()


def ratio_row(what: str, unit: str, ours: float, theirs: float) -> None:
    row(what, f"{ours:.1f} {unit}", f"{theirs:.1f} {unit}", f"{ours / theirs:.3f}")


def applications(folder: Path) -> None:
    out, trace = folder / "out", folder / "cube.gfxr"
    lavapipe = {"VK_DRIVER_FILES": str(next(Path("/usr/share/vulkan/icd.d").glob("lvp_icd*"))),
                "NODEVICE_SELECT": "1"}
    cube = "vkcube", "--width", 1920, "--height", 1080, "--present_mode", 0, "--c"
    with x_server() as x11:
        ours, own = side_by_side(
            lambda: run(*cube, 300, out=out, env={**x11, **driver(out, frames="none")}),
            lambda: run(*cube, 300, out=out, env={**x11, **lavapipe}))
        ratio_row("vkcube with `frames=none`, against lavapipe alone: CPU a frame", "ms",
                  ours.cpu / 300, own.cpu / 300)
        run(*cube, 120, out=out, env={
            **x11, **lavapipe, "VK_INSTANCE_LAYERS": "VK_LAYER_LUNARG_gfxreconstruct",
            "GFXRECON_CAPTURE_FILE": str(trace), "GFXRECON_CAPTURE_FILE_TIMESTAMP": "false"})
        ours, own = side_by_side(
            lambda: run("gfxrecon-replay", "--wsi", "headless", trace, out=out, env=driver(out)),
            lambda: run("gfxrecon-replay", "--screenshot-all", "--screenshot-dir", out, trace,
                        out=out, env={**x11, **lavapipe}))
    ratio_row("`gfxrecon-replay` of 120 frames, against `--screenshot-all`: wall", "ms", ours.wall,
              own.wall)
    ratio_row("The same: bytes", "MiB", ours.size / 2**20, own.size / 2**20)


def avif(folder: Path) -> None:
    table("Lossless AVIF at `fast` against libavif at speed 10, CPU time at 1080p", "Scene",
          "hdrsink", "libavif", "Ratio")
    for scene in SCENES:
        picture = draw(folder, scene)
        pairs = [on_one_core("libavif-10", picture, 30, format="avif", effort="fast", threads=1)
                 for _ in range(REPEATS)]
        ratio_row(scene, "ms", *sorted(pairs, key=lambda pair: pair[0] / pair[1])[REPEATS // 2])


def others(folder: Path) -> None:
    table("The rest, at 1080p", "What", "hdrsink", "Baseline", "Ratio")
    memory_speed = probe("memcpy", draw(folder, "grain"), 45)
    ours, other = side_by_side(partial(per_frame, draw(folder, "grain"), 120, rows=0),
                               partial(per_frame, draw(folder, "grain"), 120))
    ratio_row("A repeated frame, against a new one, grain: CPU", "ms", ours.added, other.added)
    ratio_row("A new one, against `memcpy` of its pixels", "ms", other.added, memory_speed.cpu)
    applications(folder)


def main() -> None:
    parts: dict[str, Callable[[Path], None]] = {
        "targets": targets, "scenes": pictures, "efforts": efforts,
        "efforts-4k": partial(efforts, size=UHD), "conversion": conversion, "cores": cores,
        "memory": memory, "avif": avif, "others": others}
    parser = argparse.ArgumentParser(prog="tools/dev bench", description=__doc__)
    parser.add_argument("--only", action="append", choices=parts, help="one part; repeatable")
    chosen = parser.parse_args().only or parts
    model = [line.split(":")[1].strip() for line in Path("/proc/cpuinfo").read_text().splitlines()
             if line.startswith("model name")]
    print(f"CPU: {model[0] if model else 'unknown'}, {len(os.sched_getaffinity(0))} cores")
    with tempfile.TemporaryDirectory(prefix="hdrsink-bench-") as folder:
        for name in chosen:
            parts[name](Path(folder))


if __name__ == "__main__":
    main()
