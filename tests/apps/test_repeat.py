"""Under the frame clock, ten runs on a busy machine give the same bytes."""
import os
import subprocess
from collections import Counter

import pytest

from harness import cases, launch

RUNS = int(os.environ.get("HDRSINKTEST_RUNS", 10))
FRAMES = 20


@pytest.fixture
def load():
    """A loop for each CPU, which works and rests in bursts of random length; none on a machine
    that has twice as much to do as it can already."""
    script = ("import random, time\nwhile True:\n"
              "    sum(range(random.randrange(2_000_000))); time.sleep(random.random() / 50)")
    cpus = len(os.sched_getaffinity(0))
    loops = [subprocess.Popen(["python3", "-c", script])
             for _ in range(cpus if os.getloadavg()[0] < 2 * cpus else 0)]
    yield
    for loop in loops:
        loop.kill()
        loop.wait()


@cases()
@pytest.mark.usefixtures("load")
def test_gives_the_same_bytes(case, tmp_path, record_property):
    captures = Counter()
    for number in range(RUNS):
        run = launch(case, tmp_path / str(number),
                     f"--clock 60 --start content --count-by run --stop-after {FRAMES}")
        assert run.status == 0, run.log
        pictures = tuple(frame["path"].read_bytes() for frame in run.frames())
        assert len(pictures) == FRAMES, run.log
        assert len(set(pictures)) > FRAMES // 4, "it hardly moves"
        captures[pictures] += 1
    record_property("repeat", f"{max(captures.values())} of {RUNS} runs alike, at a load of "
                    f"{os.getloadavg()[0]:.1f}")
    if len(captures) > 1 and case.reach.varies:
        pytest.xfail(case.reach.varies)
    assert len(captures) == 1
