"""Runs one program of the catalog, and keeps its capture and its output in a new FOLDER.

    tests/apps/root.sh run python3 tests/apps/one.py glfw-x11 FOLDER run --clock 60 --stop-after 9
"""
import argparse
import shlex
import sys
from pathlib import Path

sys.dont_write_bytecode = True
sys.path.append(str(Path(__file__).resolve().parents[1] / "support"))
from harness import CASES, launch  # noqa: E402

parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
parser.add_argument("case", choices=CASES)
parser.add_argument("folder", type=Path)
parser.add_argument("command", choices=["run", "test", "audit"])
parser.add_argument("options", nargs=argparse.REMAINDER)
given = parser.parse_args()
run = launch(CASES[given.case], given.folder.resolve(), shlex.join(given.options),
             command=given.command)
print(run.log)
sys.exit(run.status)
