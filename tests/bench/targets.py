"""What capture and `compare` are held to, as ratios from one run."""
import shutil
from functools import partial
from pathlib import Path

from measure import (HDRSINK, RELEASE, Cost, cpu_fact, on_cores, per_frame, present, probe, run,
                     side_by_side)
from pictures import SCENES, SCRGB, UHD, draw
from tables import row, table

COUNT = 100
ROUNDS = 10  # a shared machine is seldom quiet, and a target is a matter of a few percent
SMALL_PART = 50  # rows
Costs = dict[str, Cost]


def target(what: str, unit: str, pairs: dict[str, tuple[float, float]], limit: float,
           at_least: bool = False) -> None:
    for case, (ours, theirs) in pairs.items():
        ratio = ours / theirs
        row(what, case, f"{ours:.{1 if ours < 100 else 0}f} {unit}",
            f"{theirs:.{1 if theirs < 100 else 0}f} {unit}", f"{ratio:.{3 if limit < 0.2 else 2}f}",
            f"{'≥' if at_least else '≤'} {limit:g}",
            "yes" if (ratio >= limit if at_least else ratio <= limit) else "**no**")
        what = ""


def measure_scene(folder: Path, scene: str) -> Costs:
    picture, scrgb = draw(folder, scene), draw(folder, scene, pair=SCRGB)
    jobs = {
        "new": partial(per_frame, picture, COUNT),
        "released": partial(per_frame, picture, COUNT, build=RELEASE),
        "run": partial(per_frame, picture, COUNT, under_run=True),
        "part": partial(per_frame, picture, COUNT, rows=SMALL_PART),
        "repeated": partial(per_frame, picture, COUNT, rows=0),
        "scrgb": partial(per_frame, scrgb, COUNT),
        "scrgb repeated": partial(per_frame, scrgb, COUNT, rows=0),
        "memcpy": partial(probe, "memcpy", picture, 32),
    }
    if "avx512_vbmi2" in cpu_fact("flags").split():
        jobs["avx2"] = partial(per_frame, picture, COUNT, avx512=False)
    return dict(zip(jobs, side_by_side(*jobs.values(), repeats=ROUNDS)))


def capture_rows(folder: Path, costs: dict[str, Costs]) -> None:
    def times(job: str, baseline: str, *scenes: str) -> dict[str, tuple[float, float]]:
        return {scene: (costs[scene][job].added, costs[scene][baseline].added)
                for scene in scenes or SCENES}

    target("CPU against c43d0be", "ms", times("new", "released", "dither", "grain"), 0.65)
    target("", "ms", times("new", "released", "flat"), 1)
    if "avx2" in costs["grain"]:
        target("The same without AVX-512", "ms", times("avx2", "released", "dither", "grain"), 0.65)
    target("Size against c43d0be", "KiB", {
        scene: (costs[scene]["new"].size / 1024, costs[scene]["released"].size / 1024)
        for scene in ("dither", "grain")}, 1)
    libpng = probe("libpng", draw(folder, "flat"), 1)
    target("Size against libpng", "KiB",
           {"flat": (costs["flat"]["new"].size / 1024, libpng.size / 1024)}, 1.25)
    target(f"CPU with {SMALL_PART} rows changed, against all", "ms", times("part", "new"), 0.25)
    target("CPU for scRGB FP16 against HDR10", "ms", times("scrgb", "new"), 1.3)
    target("CPU under `run` against the driver alone", "ms", times("run", "new"), 1.05)
    target("The same in elapsed time, with the client's own", "ms", {
        scene: (costs[scene]["run"].wall, costs[scene]["new"].wall) for scene in SCENES}, 1.05)


def cores_rows(folder: Path) -> None:
    count = 2 * COUNT
    rates = {}
    for scene in SCENES:
        picture = draw(folder, scene)
        one, two = side_by_side(partial(on_cores, picture, count, 2),
                                partial(on_cores, picture, count // 2, 1, 1), repeats=ROUNDS)
        rates[scene] = count / one.wall * 1e3, count / two.wall * 1e3
    target("Frames a second on two cores, against two clients", "", rates, 0.9, at_least=True)


def memory_row(folder: Path) -> None:
    picture = draw(folder, "grain", UHD)
    ours, released = side_by_side(partial(per_frame, picture, 40, threads=2),
                                  partial(per_frame, picture, 40, threads=2, build=RELEASE),
                                  repeats=ROUNDS // 2)
    target("At 4K against c43d0be: memory", "MiB", {"grain": (ours.memory, released.memory)}, 1)
    target("The same: CPU", "ms", {"grain": (ours.added, released.added)}, 0.65)


def compare_rows(folder: Path) -> None:
    out = folder / "out"
    pair = [folder / "dither.png", folder / "grain.png"]
    for path in pair:
        present(draw(folder, path.stem), 1)
        shutil.copy(out / "surface0" / "000000.png", path)
    ours, magick, perceptual = side_by_side(
        lambda: run(HDRSINK, "compare", *pair, out=out, statuses=[1]),
        lambda: run("compare", "-metric", "AE", *pair, "null:", out=out, statuses=[1]),
        lambda: run(HDRSINK, "compare", "--perceptual", *pair, out=out, statuses=[0, 1]),
        repeats=3 * ROUNDS)
    case = "dither, grain"
    target("`compare` against ImageMagick's, elapsed", "ms", {case: (ours.wall, magick.wall)}, 0.1)
    target("`compare --perceptual` against plain", "ms", {case: (perceptual.wall, ours.wall)}, 2)


def floors(costs: dict[str, Costs]) -> None:
    table("A repeated frame is only copied, hashed and written; CPU ms", "Scene",
          "`memcpy` of its pixels", "Repeated", "Repeated ÷ new", "Repeated scRGB ÷ new HDR10",
          "scRGB's file ÷ HDR10's")
    for scene, cost in costs.items():
        new = cost["new"]
        row(scene, f"{cost['memcpy'].cpu:.1f}", f"{cost['repeated'].added:.1f}",
            f"{cost['repeated'].added / new.added:.2f}",
            f"{cost['scrgb repeated'].added / new.added:.2f}",
            f"{cost['scrgb'].size / new.size:.2f}")


def targets(folder: Path) -> None:
    costs = {scene: measure_scene(folder, scene) for scene in SCENES}
    table("Targets, at 1080p unless a row says otherwise", "What", "Scene", "hdrsink", "Baseline",
          "Ratio", "Target", "Met")
    capture_rows(folder, costs)
    cores_rows(folder)
    memory_row(folder)
    compare_rows(folder)
    floors(costs)
