"""Measures hdrsink beside its baselines in one run, and prints Markdown tables."""
import argparse
import os
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from measure import (HDRSINK, RELEASE, cpu_fact, driver, on_cores, on_one_core, per_frame, present,
                     probe, run, side_by_side)
from pictures import HD, SCENES, SCRGB, SRGB, UHD, draw, of_programs
from tables import row, table
from targets import targets


def pictures(folder: Path) -> None:
    table("PNG at 1080p and the default effort", "Scene", "Swapchain", "CPU ms", "KiB",
          "Time ÷ c43d0be", "Size ÷ c43d0be", "Speed ÷ libpng", "Size ÷ libpng")
    drawn = {scene: draw(folder, scene) for scene in (*SCENES, "tiled")}
    for name, picture in {**drawn, **of_programs(folder)}.items():
        ours, released = side_by_side(partial(per_frame, picture, 60),
                                      partial(per_frame, picture, 60, build=RELEASE), repeats=3)
        libpng = probe("libpng", picture, 1)
        row(name, picture.pair[0].split("_")[0], f"{ours.added:.1f}", f"{ours.size / 1024:.0f}",
            f"{ours.added / released.added:.2f}", f"{ours.size / released.size:.2f}",
            f"{libpng.cpu / ours.added:.0f}", f"{ours.size / libpng.size:.2f}")


def efforts(folder: Path) -> None:
    table("PNG at 1080p", "Scene", "`effort`", "CPU ms", "KiB", "Speed ÷ libpng", "Size ÷ libpng")
    for scene in SCENES:
        picture = draw(folder, scene)
        counts = {"fast": 100, "default": 100, "small": 20 if scene == "flat" else 2}
        libpng = probe("libpng", picture, 1)
        costs = side_by_side(*(partial(per_frame, picture, count, effort=effort)
                               for effort, count in counts.items()), repeats=2)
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
    for name, size, count, sync in ("1080p", HD, 200, 0), ("1080p, `sync=1`", HD, 200, 1), \
            ("4K", UHD, 55, 0):
        job = partial(on_cores, draw(folder, "grain", size), count, sync=sync)
        one, two = side_by_side(partial(job, 1), partial(job, 2), repeats=3)
        row(name, f"{count / one.wall * 1e3:.0f}", f"{count / two.wall * 1e3:.0f}",
            f"{one.wall / two.wall:.2f}×")


def memory(folder: Path) -> None:
    table("Peak memory over the client's own, grain, two threads", "Size", "Frames", "MiB")
    for size, count in (HD, 30), (HD, 200), (UHD, 30):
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
            while server.poll() is None:  # it sleeps through a signal just before its poll
                server.terminate()
                time.sleep(0.05)


def ratio_row(what: str, unit: str, ours: float, theirs: float) -> None:
    row(what, f"{ours:.1f} {unit}", f"{theirs:.1f} {unit}", f"{ours / theirs:.3f}")


def applications(folder: Path) -> None:
    table("Applications at 1080p", "What", "hdrsink", "Baseline", "Ratio")
    out, trace = folder / "out", folder / "cube.gfxr"
    lavapipe = {"VK_DRIVER_FILES": str(next(Path("/usr/share/vulkan/icd.d").glob("lvp_icd*"))),
                "NODEVICE_SELECT": "1"}
    cube = "vkcube", "--width", 1920, "--height", 1080, "--present_mode", 0, "--c"
    with x_server() as x11:
        ours, own = side_by_side(
            lambda: run(*cube, 300, out=out, env={**x11, **driver(out, frames="none")}),
            lambda: run(*cube, 300, out=out, env={**x11, **lavapipe}), repeats=3)
        ratio_row("vkcube with `frames=none`, against lavapipe alone: CPU a frame", "ms",
                  ours.cpu / 300, own.cpu / 300)
        run(*cube, 120, out=out, env={
            **x11, **lavapipe, "VK_INSTANCE_LAYERS": "VK_LAYER_LUNARG_gfxreconstruct",
            "GFXRECON_CAPTURE_FILE": str(trace), "GFXRECON_CAPTURE_FILE_TIMESTAMP": "false"})
        ours, own = side_by_side(
            lambda: run("gfxrecon-replay", "--wsi", "headless", trace, out=out, env=driver(out)),
            lambda: run("gfxrecon-replay", "--screenshot-all", "--screenshot-dir", out, trace,
                        out=out, env={**x11, **lavapipe}), repeats=3)
    ratio_row("`gfxrecon-replay` of 120 frames, against `--screenshot-all`: wall", "ms", ours.wall,
              own.wall)
    ratio_row("The same: bytes", "MiB", ours.size / 2**20, own.size / 2**20)


def avif(folder: Path) -> None:
    table("Lossless AVIF at `fast` against libavif at speed 10, CPU time at 1080p", "Scene",
          "hdrsink", "libavif", "Ratio")
    for scene in SCENES:
        picture = draw(folder, scene)
        pairs = [on_one_core("libavif-10", picture, 8, format="avif", effort="fast", threads=1)
                 for _ in range(3)]
        ratio_row(scene, "ms", *sorted(pairs, key=lambda pair: pair[0] / pair[1])[1])


def journal(folder: Path) -> None:
    table("A journal of a million frames", "Command", "Seconds", "MiB at the peak")
    capture, out = folder / "long", folder / "out"
    present(draw(folder, "flat"), 1, format="none")
    *head, frame, _ = (out / "surface0" / "journal.jsonl").read_text().splitlines(True)
    (capture / "surface0").mkdir(parents=True)
    count = 10**6
    with (capture / "surface0" / "journal.jsonl").open("w") as file:
        file.writelines(head)
        file.writelines(frame.replace('"frame":0', f'"frame":{number}').replace(
            '"average_nits":1', f'"average_nits":{1 + number % 3}') for number in range(count))
        file.write(f'{{"event":"end","presented":{count},"written":0}}\n')
    for command, *flags in ["check"], ["info"], ["report", "-o", str(out)]:
        cost = run(HDRSINK, command, capture, *flags, out=out)
        row(f"`{command}`", f"{cost.wall / 1e3:.1f}", f"{cost.memory:.0f}")


def main() -> None:
    parts: dict[str, Callable[[Path], None]] = {
        "targets": targets, "scenes": pictures, "efforts": efforts,
        "conversion": conversion, "cores": cores, "memory": memory, "avif": avif,
        "applications": applications, "journal": journal}
    parser = argparse.ArgumentParser(prog="tools/dev bench", description=__doc__)
    parser.add_argument("--only", action="append", choices=parts, help="one part; repeatable")
    chosen = parser.parse_args().only or parts
    print(f"CPU: {cpu_fact('model name')}, {len(os.sched_getaffinity(0))} cores")
    start = time.monotonic()
    with tempfile.TemporaryDirectory(prefix="hdrsink-bench-") as folder:
        for name in chosen:
            parts[name](Path(folder))
    print(f"\nIt took {time.monotonic() - start:.0f} seconds.")


if __name__ == "__main__":
    main()
