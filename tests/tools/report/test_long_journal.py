"""`report` and `info` on a journal that is too long to hold in memory."""
import json

import pytest

from goldens import METADATA, flat, page_data, write
from support import HDRSINK, SANITIZED, frame_path, need, run

COUNT = 30000
SPIKE, DIP, PICTURED = 12345, 20002, 777


def write_journal(folder, count):
    """Each frame has other metadata, and every second one a finding of its own."""
    write(frame_path(folder, PICTURED), flat())
    lines = [{"event": "surface", "version": 1}] + [
        {"event": "frame", "frame": number, "swapchain": 0, "file": f"{number:06}.png",
         "local_dimming": True,
         "metadata": {**METADATA, "max_fall": 400 + number / 1000 + number % 2 * 1000},
         "measured": {"max_nits": {SPIKE: 900, DIP: 250}.get(number, 500 + number % 7),
                      "average_nits": 100 + number % 11}} for number in range(count)]
    (folder / "surface0" / "journal.jsonl").write_text("\n".join(map(json.dumps, lines)) + "\n")
    return folder


@pytest.fixture(name="captures", scope="module")
def captures_fixture(tmp_path_factory):
    return [write_journal(tmp_path_factory.mktemp("capture"), count) for count in (1000, COUNT)]


@pytest.fixture(name="streamed")
def streamed_fixture(captures, tmp_path):
    """Gives the output for the long journal, which may take little more memory than the short."""
    def streamed(*words):
        need("time")
        results = [run("time", "-f%M", HDRSINK, *words, path, cwd=tmp_path) for path in captures]
        short, long = (int(result.stderr.split()[-1]) for result in results)
        assert SANITIZED or long < short + 2048
        return results[1].stdout
    return streamed


def test_info_counts_and_lists_every_segment(streamed):
    assert f"{COUNT - 10} more segments" in streamed("info")
    info = json.loads(streamed("info", "--json"))
    assert [each["first_frame"] for each in info["surfaces"][0]["segments"]] == list(range(COUNT))
    assert info["measured"]["max_nits"] == 900


def test_the_report_keeps_the_extremes_the_images_and_the_count_of_findings(streamed, tmp_path):
    streamed("report", "-o", "report")
    surface, = page_data(tmp_path / "report")["surfaces"]
    samples = {number: (peak, stretch["declared"]["max_fall"], file)
               for stretch in surface["stretches"] for number, peak, _, file in stretch["samples"]}
    assert surface["thinned"] and len(samples) < COUNT / 3 and list(samples) == sorted(samples)
    assert (samples[SPIKE], samples[DIP]) == ((900, 1412.345, None), (250, 420.002, None))
    assert samples[PICTURED][2] == "000777.png"
    listed = [each for each in surface["findings"] if each["rule"] == "fall-above-cll"]
    assert {"rule": "fall-above-cll", "severity": "error", "count": COUNT // 2 - len(listed)} in \
        surface["unlisted"]
