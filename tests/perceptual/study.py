"""Counts the good pairs that `compare --perceptual` passes, and the planted faults that it fails.

A good pair is one frame of a program, drawn by two renderers. A fault is planted in the second of
such a pair. Captures are kept in the build folder, and made only if they are not there.
"""
import argparse
import json
import struct
import subprocess
import tempfile
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from faults import EIGHT, FAULTS, THREE, Light, digit
from programs import BUILD, HDRSINK, PROGRAMS, RENDERERS, capture

CAPTURES = BUILD / "perceptual"
# The frames that get faults: one early and one late.
PLANTED = "000002", "000017"
# Every 16-bit code of SMPTE ST 2084, in nits.
ROOTS = (np.arange(65536) / 65535) ** (32 / 2523)
NITS = 10000 * (np.maximum(ROOTS - 107 / 128, 0) / (2413 / 128 - 299 / 16 * ROOTS)) ** (8192 / 1305)


def read(path: Path) -> Light:
    width, height = struct.unpack_from(">II", path.read_bytes(), 16)
    codes = subprocess.check_output(["ffmpeg", "-v", "error", "-i", str(path), "-f", "rawvideo",
                                     "-pix_fmt", "rgb48le", "-"], stdin=subprocess.DEVNULL)
    return np.asarray(NITS[np.frombuffer(codes, "<u2")].reshape(height, width, 3))


def write(path: Path, light: Light, like: Path) -> None:
    """With the chunks that `like` has before its pixels, and so with its metadata."""
    original = like.read_bytes()
    codes = np.searchsorted(NITS[:-1], light * (1 - 1e-9)).astype(">u2")
    rows = np.insert(codes.view("u1").reshape(len(codes), -1), 0, 0, axis=1)
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(original[:original.index(b"IDAT") - 4] + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
        for chunk in (b"IDAT" + zlib.compress(rows.tobytes(), 0), b"IEND")))


def compare(golden: Path, actual: Path, flags: list[str]) -> list[dict[str, Any]]:
    answer = subprocess.run([str(HDRSINK), "compare", str(golden), str(actual), "--json", *flags],
                            stdout=subprocess.PIPE)
    frames: list[dict[str, Any]] = json.loads(answer.stdout)["frames"]
    assert answer.returncode <= 1 and all(frame["metadata_equal"] for frame in frames)
    return frames


def captured(program: str) -> list[Path]:
    folders = [CAPTURES / program / renderer for renderer in RENDERERS]
    for folder in folders:
        if not folder.exists():
            capture(program, folder.name, folder)
    return folders


def good_pairs(programs: list[str], flags: list[str]) -> None:
    print("| Program | Against | Pairs | Pass by default | Pass |\n|---|---|---|---|---|")
    totals = np.zeros(3, int)
    for program in programs:
        golden, *others = captured(program)
        for other in others:
            plain, judged = ([frame["status"] == "same" for frame in compare(golden, other, words)]
                             for words in ([], flags))
            counts = len(judged), sum(plain), sum(judged)
            totals += counts
            print(f"| {program} | {other.name} |", *(f"{count} |" for count in counts), flush=True)
    print("| All | |", *(f"{count} |" for count in totals))


def plant(golden: Path, actual: Path, folder: Path) -> list[str]:
    """Writes a pair for each fault, and returns their names in the order of their numbers."""
    before, after = read(golden), read(actual)
    unchanged: Callable[[Light], Light] = np.asarray
    changes = {name: (unchanged, fault) for name, fault in FAULTS.items()}
    changes["a 3 that became an 8, 6x10 pixels"] = digit(THREE), digit(EIGHT)
    for number, (first, second) in enumerate(changes.values()):
        write(folder / "golden" / f"{number}.png", first(before), golden)
        write(folder / "actual" / f"{number}.png", second(after), actual)
    # A fault that leaves the picture as it was, such as raising a black that it lacks, is none.
    return [name if not np.allclose(second(after), first(after), rtol=0.01) else ""
            for name, (first, second) in changes.items()]


def planted_faults(programs: list[str], flags: list[str]) -> None:
    """Only in pairs that pass without, or a failure would prove nothing."""
    missed: dict[str, list[str]] = {}
    planted: dict[str, int] = {}
    for program in programs:
        folders = captured(program)
        for frame in PLANTED:
            golden, actual = (next(folder.glob(f"*/{frame}.png")) for folder in (folders * 2)[:2])
            if compare(golden, actual, flags)[0]["status"] != "same":
                continue
            with tempfile.TemporaryDirectory() as scratch:
                names = plant(golden, actual, Path(scratch))
                results = compare(Path(scratch, "golden"), Path(scratch, "actual"), flags)
            for name, result in zip(names, results, strict=True):
                planted[name] = planted.get(name, 0) + 1
                missed.setdefault(name, []).extend([program] * (result["status"] == "same"))
    planted.pop("", 0)
    print("\n| Fault | Planted | Fail | Missed in |\n|---|---|---|---|")
    for name, count in planted.items():
        print(f"| {name} | {count} | {count - len(missed[name])} | {', '.join(missed[name])} |")
    total = sum(planted.values())
    print(f"| All | {total} | {total - sum(len(missed[name]) for name in planted)} | |")


def main() -> None:
    parser = argparse.ArgumentParser(prog="tools/dev perceptual", description=__doc__,
                                     epilog="Other flags go to compare.")
    parser.add_argument("--program", action="append", choices=PROGRAMS, help="repeatable")
    options, more = parser.parse_known_args()
    programs = options.program or list(PROGRAMS)
    good_pairs(programs, ["--perceptual", *more])
    planted_faults(programs, ["--perceptual", *more])


if __name__ == "__main__":
    main()
