"""--perceptual and --max-mean-delta-e. `tools/dev perceptual` tries the former on real programs."""
import itertools

import numpy as np
import pytest

import reference
from goldens import codes_of, compare, flat, nits, write
from support import hdrsink


def judged(folder, golden, actual, *flags, status, **options):
    frame, = compare(write(folder / "golden.png", golden, **options),
                     write(folder / "actual.png", actual, **options), *flags, status=status)
    return frame


def panel(*marks, light=20.0, size=(70, 300)):
    """Each mark is rows, columns and nits. The size spans several bands, and pieces of a row."""
    picture = np.full((*size, 3), light)
    for rows, columns, level in marks:
        picture[rows, columns] = level
    return codes_of(picture)


def texture(gain=1.0):
    return codes_of(np.random.default_rng(1).uniform(20, 120, (70, 300, 1)) * np.ones(3) * gain)


def box(shift=0, edge=200):
    return panel((slice(20, 50), slice(240 + shift, 270), 200), (slice(20, 50), 270, edge))


@pytest.mark.parametrize("golden, actual, forgiven", [
    (box(), box(shift=1), 30), (box(edge=60), box(edge=140), 30),
    (panel(), panel((range(30, 35), range(254, 259), 900)), 5),
    (panel(), panel((0, slice(0, 2), 0), (slice(68, 70), 299, 0)), 4),
    (panel(), panel((slice(30, 32), slice(255, 257), 28.3)), 4),
    (texture(), texture(1.02), 0), (panel(light=0), panel(light=0.01), 21000)],
    ids=["moved edge", "antialiasing", "five sparks", "at the rim", "a block of Delta E 22", "2%",
         "near black"])
def test_what_renderers_differ_by_is_forgiven_and_counted(tmp_path, golden, actual, forgiven):
    judged(tmp_path, golden, actual, status=1)
    for pair in (golden, actual), (actual, golden):
        frame = judged(tmp_path, *pair, "--perceptual", status=0)
        assert frame["pixels_forgiven"] == forgiven == \
            (reference.delta_e(nits(golden), nits(actual)) > 3).sum()


STROKES = [(slice(28, 31), slice(250, 262), 200), (slice(33, 36), slice(250, 262), 200)]


@pytest.mark.parametrize("golden, actual, over", [
    (panel(), panel((range(29, 35), range(253, 259), 23)), 6),
    (panel(), panel((slice(0, 70), 299, 23)), 70),
    (panel(*STROKES), panel(*STROKES, (slice(31, 33), slice(255, 257), 200)), 4),
    (panel(), panel((slice(30, 32), slice(255, 257), 30)), 4),
    (box(), box(shift=2), 60), (panel(), panel(light=21.2), 21000),
    (texture(), texture(1.06), 300 * 64 - 12 * 64)],
    ids=["six in a row", "hairline", "filled gap", "a block of Delta E 26", "moved by two",
         "6% flat", "6% textured"])
def test_what_a_person_would_see_fails(tmp_path, golden, actual, over):
    for pair in (golden, actual), (actual, golden):
        frame = judged(tmp_path, *pair, "--perceptual", status=1)
        assert frame["pixels_over"] >= over if over > 1000 else frame["pixels_over"] == over


def test_the_size_of_a_patch_decides_whatever_its_shape(tmp_path):
    """Faint marks, which only the rule of patches can fail."""
    marks = np.random.default_rng(2).random((70, 300)) < 0.2
    left, over = set(zip(*np.nonzero(marks))), 0
    while left:
        patch = [left.pop()]
        for y, x in patch:
            near = left & set(itertools.product((y - 1, y, y + 1), (x - 1, x, x + 1)))
            left -= near
            patch += near
        over += len(patch) * (len(patch) >= 6)
    for threads in 1, 3:
        frame = judged(tmp_path, panel(), panel((*np.nonzero(marks), 23)), "--perceptual",
                       f"--threads={threads}", status=1)
        assert (frame["pixels_over"], frame["pixels_forgiven"]) == (over, marks.sum() - over)


def test_any_flat_8_bit_colour_may_round_the_other_way(tmp_path):
    levels = [0, 1, 3, 10, 25, 50, 80, 127, 254]
    colors = np.array(list(itertools.product(levels, repeat=3)))
    steps = np.array(list(itertools.product([0, 1], repeat=3)))
    golden, actual = (np.kron(colors[None] + steps[:, None] * by, np.ones((6, 6, 1), int))
                      for by in (0, 1))
    judged(tmp_path, golden, actual, "--perceptual", status=0, cicp=None, depth=8)


def test_other_options_work_with_it(tmp_path):
    pair = panel(), panel((slice(10, 20), slice(10, 20), 23))
    for flag in "--ignore=10,10,10,10", "--max-delta-e=12", "--max-pixels=100":
        judged(tmp_path, *pair, "--perceptual", flag, status=0)
    assert judged(tmp_path, flat(0, 1, 1), flat(60000, 1, 1), "--perceptual", status=0)
    for flags in ["--perceptual", "--exact"], ["--perceptual", "--shift=1"], \
            ["--max-mean-delta-e=1", "--exact"], ["--max-mean-delta-e=-1"]:
        assert flags[0].split("=")[0] in hdrsink("compare", "a", "b", *flags, status=2).stderr


def test_a_limit_on_the_mean_passes_dither_unless_pixels_have_a_limit_too(tmp_path):
    golden, actual = (flat() + np.random.default_rng(seed).integers(-100, 100, (40, 48, 3))
                      for seed in (1, 2))
    mean = reference.delta_e(nits(golden), nits(actual)).mean()
    above, below = (f"--max-mean-delta-e={mean + by}" for by in (0.01, -0.01))
    judged(tmp_path, golden, actual, above, status=0)
    judged(tmp_path, golden, actual, above, "--max-delta-e=1", status=1)
    judged(tmp_path, golden, actual, below, "--max-delta-e=100", status=1)
    assert "the mean Delta E is" in hdrsink("compare", "golden.png", "actual.png", below,
                                            cwd=tmp_path, status=1).stdout
