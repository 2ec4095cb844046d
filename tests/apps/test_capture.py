"""Each program ends, loses no frame, reaches HDR if it can, and sees the display if it asks."""
import pytest

from harness import cases, launch
from reference import pq_decode
from support import hdrsink, png_samples

FRAMES = 20
PEAKS = {"oled": 800, "hdr400": 400, "hdr1000": 1000}  # docs/displays.md
SDR_WHITE = 203
STEP = 0.02  # an EDID states a luminance in steps of 2.2%


def peak_nits(path):
    return float(pq_decode(png_samples(path).max() / 65535))


def whole_frames(run, count, restarts=False):
    assert run.status == 0, run.log
    frames = run.frames()
    assert len(frames) == run.presents == count, run.log
    assert all(frame["path"].is_file() for frame in frames)
    *earlier, last = (lines[-1] for lines in run.journals().values())
    assert last["event"] == "end", run.log
    assert all(line["event"] == "end" or restarts and line["lost"] == 0 for line in earlier)
    return frames


def assert_shows_peak(case, frame, display):
    assert peak_nits(frame["path"]) == pytest.approx(PEAKS[display], rel=STEP)
    if case.program.metadata:
        assert frame["metadata"]["max_luminance"] == pytest.approx(PEAKS[display], rel=STEP)


@cases()
def test_reaches_its_colour_space(case, tmp_path, record_property):
    run = launch(case, tmp_path, f"--display oled --count-by run --stop-after {FRAMES}")
    frames = whole_frames(run, FRAMES)
    last = frames[-1]
    nits = peak_nits(last["path"])
    record_property("capture", f"{last['color_space']}, {nits:.0f} nits, "
                    f"{'with' if last['metadata'] else 'no'} metadata")
    assert last["color_space"] == case.reach.color_space
    assert nits > 70 and last["measured"]["average_nits"] < nits * 0.7, "it shows no scene"
    assert len({frame["path"].read_bytes() for frame in frames[2:]}) > 1, "it does not move"
    if case.reach.sees_peak:
        assert_shows_peak(case, last, "oled")
    elif case.reach.peak:
        assert nits == pytest.approx(case.reach.peak, rel=STEP)


@cases(lambda case: case.program.count)
def test_ends_by_itself_with_every_frame(case, tmp_path):
    run = launch(case, tmp_path, "", words=case.program.count.format(FRAMES))
    assert run.presents >= FRAMES, run.log
    whole_frames(run, run.presents)


@cases()
def test_survives_a_scenario(case, tmp_path, record_property):
    events = [(6, "out-of-date"), (12, "display=sdr"), (24, "display=hdr400")]
    if case.program.needs_resize:
        events = sorted(events + [(after, f"resize={256 + after}x144") for after, _ in events])
    run = launch(case, tmp_path, "--display oled --count-by run --stop-after 36 --idle 30 "
                 "--clock 60 --scenario " + ",".join(f"{after}:{event}" for after, event in events))
    frames = whole_frames(run, 36, case.program.restarts)
    stages = [frames[11], frames[23], frames[35]]
    record_property("scenario", " > ".join(
        f"{frame['color_space']} {peak_nits(frame['path']):.0f}" for frame in stages))
    fired = [line["action"] for lines in run.journals().values() for line in lines
             if line["event"] == "scenario"]
    assert fired == [event.partition("=")[0] for _, event in events]
    if case.reach.follows:
        assert stages[0]["color_space"] == stages[2]["color_space"] == case.reach.color_space
        assert stages[1]["color_space"] == case.reach.follows
        assert peak_nits(stages[1]["path"]) < SDR_WHITE * (1 + STEP)
        if case.reach.sees_peak:
            assert_shows_peak(case, stages[2], "oled" if case.program.asks_once else "hdr400")


@cases(lambda case: case.program.needs_resize)
def test_is_named_when_it_ignores_an_old_swapchain(case, tmp_path):
    run = launch(case, tmp_path, "--scenario 6:out-of-date --idle 5")
    whole_frames(run, 6)
    assert "add a `resize`" in run.log
    assert "out-of-date-ignored" in hdrsink("check", run.capture).stdout


@cases(lambda case: case.program.name == "gtk")
def test_survives_a_size_below_its_least(case, tmp_path):
    whole_frames(launch(case, tmp_path, "--scenario 4:resize=192x108 --stop-after 12"), 12)
