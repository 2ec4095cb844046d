"""Runs programs for the benchmark, and tells what they cost."""
import itertools
import mmap
import os
import shutil
import subprocess
import time
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import astuple, dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("HDRSINKTEST_BUILD", ROOT / "build"))
RELEASE = ROOT / "build-releases" / "c43d0be" / "build"
HDRSINK = BUILD / "bin" / "hdrsink"
REPEATS = 5
WARM_SIZE = 1 << 30  # more than a capture writes


@dataclass(frozen=True)
class Cost:
    cpu: float  # milliseconds
    wall: float = 0
    size: float = 0  # bytes written
    memory: float = 0  # MiB at the peak
    idle_cpu: float = 0  # what the same program takes without the work in question

    @property
    def added(self) -> float:
        return self.cpu - self.idle_cpu


@dataclass(frozen=True)
class Picture:
    path: Path  # raw pixels
    width: int
    height: int
    pair: tuple[str, str]  # the format and the colour space


def cpu_fact(name: str) -> str:
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    return next((line.split(":")[1].strip() for line in lines if line.startswith(name)), "unknown")


def folder_size(folder: Path) -> int:
    return sum(path.stat().st_size for path in folder.rglob("*.*") if path.suffix != ".jsonl")


def warm_memory(size: int) -> None:
    """A virtual machine hands free memory back to its host, and then takes ten times as long to
    write a file into it. What was just used and freed is at hand."""
    with mmap.mmap(-1, size, mmap.MAP_PRIVATE) as memory:
        with suppress(OSError):
            memory.madvise(mmap.MADV_HUGEPAGE)
        memory[::mmap.PAGESIZE] = bytes(size // mmap.PAGESIZE)


def run(*words: object, out: Path, env: dict[str, str] | None = None,
        statuses: Sequence[int] = (0,), warm_size: int = 256 << 20) -> Cost:
    """Runs a program once, with `out` empty. GNU time reads the peak: a child of this process
    would inherit ours."""
    shutil.rmtree(out, ignore_errors=True)
    out.mkdir()
    if warm_size:
        warm_memory(warm_size)
    peak = out.with_suffix(".peak")
    with out.with_suffix(".log").open("w+") as log:
        start = time.perf_counter()
        process = subprocess.Popen(["time", "-qf%M", "-o", str(peak), *map(str, words)],
                                   env={**os.environ, **(env or {})}, stdout=log, stderr=log)
        _, ended, usage = os.wait4(process.pid, 0)
        wall = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(ended)
        if process.returncode not in statuses:
            log.seek(0)
            raise SystemExit(f"{words[0]} ended with status {process.returncode}:\n{log.read()}")
    return Cost((usage.ru_utime + usage.ru_stime) * 1e3, wall * 1e3, folder_size(out),
                int(peak.read_text()) / 1024)


def side_by_side(*jobs: Callable[[], Cost], repeats: int = REPEATS) -> list[Cost]:
    """Each job's least cost, since a shared machine only ever adds time. The jobs take turns."""
    rounds = [[astuple(job()) for job in jobs] for _ in range(repeats)]
    return [Cost(*(min(values) for values in zip(*costs))) for costs in zip(*rounds)]


def probe_command(job: str, picture: Picture, rounds: int) -> list[str]:
    return [str(word) for word in (BUILD / "tests" / "bench_probe", job, picture.width,
                                   picture.height, *picture.pair, picture.path, rounds)]


def probe(job: str, picture: Picture, rounds: int) -> Cost:
    """One of probe.c's jobs, in memory."""
    cpu, size = subprocess.check_output(probe_command(job, picture, rounds)).split()
    return Cost(float(cpu), size=int(size))


def variables(out: Path, settings: Mapping[str, object]) -> dict[str, str]:
    return {"HDRSINK_OUTPUT": str(out),
            **{f"HDRSINK_{name.upper()}": str(value) for name, value in settings.items()}}


def driver(out: Path, build: Path = BUILD, **settings: object) -> dict[str, str]:
    """The variables that put a program on a build's driver."""
    manifest = next(build.glob("share/vulkan/icd.d/hdrsink_icd.*.json"))
    return {"VK_DRIVER_FILES": str(manifest), "NODEVICE_SELECT": "1", **variables(out, settings)}


def present(picture: Picture, count: int, *, rows: int | None = None, cpus: str = "",
            build: Path = BUILD, under_run: bool = False, avx512: bool = True,
            **settings: object) -> Cost:
    """The whole cost of a client that presents a picture so many times. Each time a pixel changes
    in each of the first `rows` rows, or in every row."""
    out = picture.path.with_name(f"out{cpus}")
    script = (f"no-validation; swapchain {picture.width}x{picture.height} {' '.join(picture.pair)};"
              f"load {picture.path}; repeat {count};"
              f"touch {picture.height if rows is None else rows}; present; end")
    starter: list[object] = ["taskset", "-c", cpus] if cpus else []
    starter += [] if avx512 else ["env", "GLIBC_TUNABLES=glibc.cpu.hwcaps=-AVX512F"]
    starter += [HDRSINK, "run", "-o", out] if under_run else []
    return run(*starter, BUILD / "tests" / "client", script, out=out,
               warm_size=0 if cpus or settings.get("frames") == "none" else WARM_SIZE,
               env=variables(out, settings) if under_run else driver(out, build, **settings))


def per_frame(picture: Picture, count: int, **how: Any) -> Cost:
    """What capturing adds to that client, a frame: read-back, encoding and writing. The elapsed
    time has the client's own in it."""
    on = present(picture, count, **how)
    off = present(picture, count, frames="none", **how)
    return Cost(on.cpu / count, on.wall / count, on.size / count, on.memory - off.memory,
                off.cpu / count)


def on_cores(picture: Picture, count: int, *shares: int, **how: Any) -> Cost:
    """The slowest of clients that run at once, each with so many cores of its own."""
    free = map(str, sorted(os.sched_getaffinity(0)))
    chosen = [",".join(itertools.islice(free, share)) for share in shares]
    for out in picture.path.parent.glob("out*/"):
        shutil.rmtree(out)
    warm_memory(WARM_SIZE)
    with ThreadPoolExecutor() as threads:
        return max(threads.map(lambda cpus: present(picture, count, cpus=cpus, **how), chosen),
                   key=lambda cost: cost.wall)


def on_one_core(job: str, picture: Picture, count: int, **settings: Any) -> tuple[float, float]:
    """The CPU time a frame of capturing, and of one of probe.c's jobs, for two that take about as
    long. They share a core, so that the machine's swings in speed hit both alike."""
    cpu = str(min(os.sched_getaffinity(0)))

    def baseline(rounds: int) -> float:
        return run("taskset", "-c", cpu, *probe_command(job, picture, rounds),
                   out=picture.path.with_name("probe"), warm_size=0).cpu

    with ThreadPoolExecutor() as threads:
        theirs = threads.submit(baseline, count + 1)
        ours = present(picture, count, cpus=cpu, **settings).cpu
    idle = present(picture, count, cpus=cpu, frames="none").cpu
    return (ours - idle) / count, (theirs.result() - baseline(1)) / count
