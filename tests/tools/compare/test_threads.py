"""Threads and vector code change nothing that `hdrsink compare` prints or writes."""
import pytest

from goldens import compare, noise, write

# More kinds of image than the command keeps tables for.
KINDS = [{"cicp": bytes([primaries, transfer, 0, 1]), "depth": depth}
         for primaries in (1, 9, 12) for transfer in (13, 16, 18) for depth in (8, 16)]


@pytest.mark.parametrize("flags", [[], ["--shift=2"], ["--exact"]])
def test_results_and_reports_are_the_same_however_they_are_computed(tmp_path, flags):
    for number, kind in enumerate(KINDS):
        write(tmp_path / "golden" / f"{number}.png", noise(number) >> (16 - kind["depth"]), **kind)
        write(tmp_path / "actual" / f"{number}.png", noise(number + 1))

    def outcome(name, *how):
        frames = compare(tmp_path / "golden", tmp_path / "actual", "--report", tmp_path / name,
                         "--pictures=17", *flags, *how, status=1)
        return frames, {path.name: path.read_bytes() for path in (tmp_path / name).rglob("*.*")}
    assert outcome("plain", "--threads=1", "--simd=off") == outcome("parallel", "--threads=5")
