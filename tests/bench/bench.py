"""Measures hdrsink beside its baselines in one run, and prints Markdown tables."""
import argparse
import os
import shutil
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import scenes
from measure import (HDRSINK, REPEATS, Cost, Picture, driver, on_one_core, per_frame, present,
                     probe, run, side_by_side)

SCENES = {"flat": scenes.flat, "dither": scenes.dither, "grain": scenes.grain}
HD, UHD = (1920, 1080), (3840, 2160)


def table(title: str, *heads: str) -> None:
    print(f"\n### {title}\n\n| {' | '.join(heads)} |\n{'|---' * len(heads)}|")


def row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def make(folder: Path, scene: str, size: tuple[int, int] = HD,
         pack: Callable[[scenes.Codes], bytes] = scenes.as_hdr10) -> Picture:
    path = folder / f"{scene}-{size[1]}-{pack.__name__}"
    if not path.exists():
        path.write_bytes(pack(SCENES[scene](*size)))
    return Picture(path, *size)


def encoder_row(scene: str, name: str, cost: Cost, libpng: Cost, isal: Cost) -> None:
    row(scene, name, f"{cost.added:.1f}", f"{cost.size / 1024:.0f}",
        f"{libpng.cpu / cost.added:.1f}×", f"{cost.size / libpng.size:.2f}×",
        f"{cost.added / isal.cpu:.2f}×", f"{cost.size / isal.size:.2f}×")


def png(folder: Path, size: tuple[int, int] = HD) -> None:
    table(f"PNG at {size[0]}×{size[1]}", "Scene", "Encoder", "CPU ms", "KiB", "Speed ÷ libpng",
          "Size ÷ libpng", "Time ÷ ISA-L", "Size ÷ ISA-L")
    count = 360 if size == HD else 120
    for scene in SCENES:
        picture = make(folder, scene, size)
        jobs = {
            "libpng, defaults": partial(probe, "libpng", picture, 1),
            "ISA-L level 1, Up": partial(probe, "isal", picture, 9),
            "`fast`, encoding alone": partial(probe, "hdrsink-fast", picture, 9),
            "`fast`": partial(per_frame, picture, count, effort="fast"),
            "`default`": partial(per_frame, picture, count),
            "`small`": partial(per_frame, picture, 30 if scene == "flat" else 4, effort="small"),
        }
        costs = side_by_side(*jobs.values(), repeats=REPEATS if size == HD else 2)
        for name, cost in zip(jobs, costs):
            encoder_row(scene, name, cost, costs[0], costs[1])


def png_4k(folder: Path) -> None:
    png(folder, UHD)


def conversion(folder: Path) -> None:
    table("Conversion to PQ with measuring, 1080p grain", "Source", "`powf` loop, ms",
          "hdrsink, ms", "Ratio")
    for name, job, pack in ("scRGB FP16", "scrgb", scenes.as_scrgb), \
            ("8-bit sRGB", "srgb", scenes.as_srgb):
        picture = make(folder, "grain", HD, pack)
        plain, ours = side_by_side(partial(probe, f"powf-{job}", picture, 3),
                                   partial(probe, f"convert-{job}", picture, 45))
        row(name, f"{plain.cpu:.1f}", f"{ours.cpu:.1f}", f"{plain.cpu / ours.cpu:.1f}×")


def cores_row(name: str, picture: Picture, sync: int) -> None:
    cpus = [str(cpu) for cpu in sorted(os.sched_getaffinity(0))[:2]]
    count = 400

    def on(chosen: str) -> Cost:
        return present(picture, count, cpus=chosen, sync=sync)

    def apart() -> Cost:
        with ThreadPoolExecutor() as threads:
            return max(threads.map(on, cpus), key=lambda cost: cost.wall)

    one, two, both = side_by_side(partial(on, cpus[0]), partial(on, ",".join(cpus)), apart)
    row(name, f"{count / one.wall * 1e3:.0f}", f"{count / two.wall * 1e3:.0f}",
        f"{one.wall / two.wall:.2f}×", f"{len(cpus) * one.wall / both.wall:.2f}×")


def cores(folder: Path) -> None:
    table("Frames a second at 1080p, the client's own work and start included", "Scene",
          "One core", "Two cores", "Ratio", "Two separate clients")
    for scene in SCENES:
        cores_row(scene, make(folder, scene), 0)
    cores_row("grain, `sync=1`", make(folder, "grain"), 1)


def memory(folder: Path) -> None:
    table("Peak memory over the client's own, grain, two threads", "Size", "Frames", "MiB")
    for size, count in (HD, 30), (HD, 300), (UHD, 30):
        cost = per_frame(make(folder, "grain", size), count, threads=2)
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


def comparison(folder: Path) -> None:
    out = folder / "out"
    pair = [folder / "dither.png", folder / "grain.png"]
    for path in pair:
        present(make(folder, path.stem), 1)
        shutil.copy(out / "surface0" / "000000.png", path)
    ours, magick, same = side_by_side(
        lambda: run(HDRSINK, "compare", *pair, out=out, status=1),
        lambda: run("compare", "-metric", "AE", *pair, "null:", out=out, status=1),
        lambda: run(HDRSINK, "compare", pair[0], pair[0], out=out), repeats=9)
    ratio_row("`compare`, every pixel differing, against ImageMagick's: wall", "ms", ours.wall,
              magick.wall)
    ratio_row("`compare` of identical files, against that pair: wall", "ms", same.wall, ours.wall)


def avif(folder: Path) -> None:
    table("Lossless AVIF at `fast` against libavif at speed 10, CPU time at 1080p", "Scene",
          "hdrsink", "libavif", "Ratio")
    for scene in SCENES:
        picture = make(folder, scene)
        pairs = [on_one_core("libavif-10", picture, 30, format="avif", effort="fast", threads=1)
                 for _ in range(REPEATS)]
        ratio_row(scene, "ms", *sorted(pairs, key=lambda pair: pair[0] / pair[1])[REPEATS // 2])


def others(folder: Path) -> None:
    table("The rest, at 1080p", "What", "hdrsink", "Baseline", "Ratio")
    grain = make(folder, "grain")
    ours, other = side_by_side(partial(per_frame, grain, 120, changing=False),
                               partial(per_frame, grain, 120))
    ratio_row("A repeated frame, against a new one, grain: CPU", "ms", ours.added, other.added)
    applications(folder)
    comparison(folder)


def main() -> None:
    parts: dict[str, Callable[[Path], None]] = {
        "png": png, "png-4k": png_4k, "conversion": conversion, "cores": cores, "memory": memory,
        "avif": avif, "others": others}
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
