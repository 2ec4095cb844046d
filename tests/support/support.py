"""Runs the built programs and reads what they wrote, with decoders that are not ours."""
import json
import os
import shutil
import struct
import subprocess
import zlib
from pathlib import Path

import numpy as np
import png
import pytest

SOURCE = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("HDRSINKTEST_BUILD", SOURCE / "build"))
HDRSINK = BUILD / "bin" / "hdrsink"
CLIENT = BUILD / "tests" / "client"
MANIFEST = next(BUILD.glob("share/vulkan/icd.d/hdrsink_icd.*.json"), None)
SANITIZED = bool(os.environ.get("HDRSINKTEST_SANITIZE"))
SAMPLES = Path(os.environ.get("HDRSINKTEST_SAMPLES", SOURCE.parent / "shared" / "samples"))

# Arguments of the client's `metadata`: red, green, blue, white, max, min, MaxCLL, MaxFALL.
P3 = "0.68 0.32 0.265 0.69 0.15 0.06 0.3127 0.329"
BT2020 = "0.708 0.292 0.17 0.797 0.131 0.046 0.3127 0.329"


def need(*programs):
    """Skips the test, by name, if an outside program is missing; in CI that fails it."""
    for program in programs:
        if not shutil.which(program):
            (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{program} is not installed")


def need_plain_build():
    if SANITIZED:
        pytest.skip("an outside program cannot load a sanitized driver")


def sample(name):
    """A public test file. These are kept outside the repository."""
    if not (SAMPLES / name).exists():
        pytest.skip(f"the public sample {name} is not at hand")
    return SAMPLES / name


def environment(**extra):
    inherited = {name: value for name, value in os.environ.items()
                 if not name.startswith(("HDRSINK_", "VK_")) and name != "DISPLAY"}
    return {**inherited, **{name: str(value) for name, value in extra.items()}}


def run(*words, status=0, env=None, timeout=300, **options):
    """Runs a program and checks its exit status, unless `status` is None."""
    result = subprocess.run([str(word) for word in words], capture_output=True, text=True,
                            errors="replace", env=environment(**(env or {})), timeout=timeout,
                            **options)
    assert status is None or result.returncode == status, \
        f"status {result.returncode}\n{result.stdout}\n{result.stderr}"
    return result


def hdrsink(*words, **options):
    return run(HDRSINK, *words, **options)


def flags(**settings):
    return [f"--{name.replace('_', '-')}={value}" for name, value in settings.items()]


def capture(folder, script, status=0, env=None, **settings):
    """Runs a script of the test client (tests/client/client.c) under `hdrsink run`."""
    return hdrsink("run", "-o", folder, *flags(**settings), "--", CLIENT, script,
                   status=status, env=env)


def journal(folder, event=None, surface=0):
    text = (Path(folder) / f"surface{surface}" / "journal.jsonl").read_text()
    lines = [json.loads(line) for line in text.splitlines()]
    return [line for line in lines if event in (None, line["event"])]


def frame_path(folder, frame=0, extension="png", surface=0):
    return Path(folder) / f"surface{surface}" / f"{frame:06}.{extension}"


def png_chunks(path):
    """The (type, data) of each chunk, with its CRC checked."""
    data = Path(path).read_bytes()
    assert data[:8] == b"\x89PNG\r\n\x1a\n"
    chunks, at = [], 8
    while at < len(data):
        length, = struct.unpack_from(">I", data, at)
        body = data[at + 4:at + 8 + length]
        assert struct.unpack_from(">I", data, at + 8 + length) == (zlib.crc32(body),)
        chunks.append((body[:4].decode(), body[4:]))
        at += 12 + length
    assert chunks[-1][0] == "IEND"
    return chunks


def png_samples(path):
    """The stored samples as an array of height x width x channels."""
    width, height, rows, info = png.Reader(bytes=Path(path).read_bytes()).read()
    return np.array([np.asarray(row) for row in rows]).reshape(height, width, info["planes"])


def embedded_json(path):
    keyword, text = dict(png_chunks(path))["tEXt"].split(b"\0")
    assert keyword == b"hdrsink"
    return json.loads(text)
