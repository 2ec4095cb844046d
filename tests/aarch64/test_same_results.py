"""The aarch64 build, under qemu, against this machine's: goldens must move between the two."""
import json

import numpy as np
import pytest

from support import BT2020, BUILD, CLIENT, SOURCE, capture, hdrsink, journal, run

ARM = SOURCE / "build-aarch64"
QEMU = ["qemu-aarch64", "-L", ARM / "sysroot/root"]
WIDTH, HEIGHT = 257, 255  # every half float but one, in each channel


def on_arm(*words, **options):
    return run(*QEMU, ARM / "bin/hdrsink", *words, **options)


def write_pixels(folder, pixel_format):
    """Random bytes, so that NaN, infinity and denormals are among them."""
    rng = np.random.default_rng(0)
    path = folder / pixel_format
    channels = [rng.permutation(65536)[:WIDTH * HEIGHT] for _ in range(4)]
    path.write_bytes(np.stack(channels, -1).astype("<u2").tobytes())
    return path


@pytest.fixture(name="pairs", scope="module")
def pairs_fixture(tmp_path_factory):
    """Every format and colour space that the default display offers."""
    folder = tmp_path_factory.mktemp("pairs")
    capture(folder, "swapchain 8x8; present")
    return [(each["format"], each["color_space"])
            for each in journal(folder, "surface")[0]["display"]["formats"]]


def capture_on_both(folder, pairs, *flags):
    script = "no-validation; " + "; ".join(
        f"swapchain {WIDTH}x{HEIGHT} {pixel_format} {space}; metadata {BT2020} 1000 0.005 900 0.1; "
        f"load {write_pixels(folder, pixel_format)}; present" for pixel_format, space in pairs)
    hdrsink("run", "-o", folder / "here", *flags, CLIENT, script)
    on_arm("run", "-o", folder / "arm", *flags, *QEMU, ARM / CLIENT.relative_to(BUILD), script)
    assert len(journal(folder / "arm", "frame")) == len(pairs)
    return folder / "here", folder / "arm"


@pytest.fixture(name="captures", scope="module")
def captures_fixture(tmp_path_factory, pairs):
    return capture_on_both(tmp_path_factory.mktemp("captures"), pairs)


def assert_same(here, arm):
    assert journal(here, "frame") == journal(arm, "frame")
    for perform in hdrsink, on_arm:
        perform("compare", here, arm, "--exact")


def test_every_format_and_colour_space_gives_the_same_pixels_and_measures(captures):
    assert_same(*captures)


@pytest.mark.parametrize("flags", [["--format=avif"], ["--effort=small"]])
def test_so_does_each_writer(tmp_path, pairs, flags):
    assert_same(*capture_on_both(tmp_path, pairs[::16], *flags))


@pytest.mark.parametrize("flags", [[], ["--shift=1"], ["--perceptual"]])
def test_delta_e_is_the_same_to_the_last_bit(captures, tmp_path, flags):
    frames = sorted(captures[0].glob("surface0/*.png"))[::3]
    for side, order in ("golden", frames), ("actual", frames[1:] + frames[:1]):
        (tmp_path / side).mkdir()
        for number, frame in enumerate(order):
            (tmp_path / side / f"{number}.png").write_bytes(frame.read_bytes())
    here, arm = (json.loads(perform("compare", "golden", "actual", "--json", *flags, status=1,
                                    cwd=tmp_path).stdout)["frames"]
                 for perform in (hdrsink, on_arm))
    assert here == arm and all(frame["max_delta_e"] > 0 for frame in here)


def test_what_the_readers_find_is_the_same(captures):
    for words in ["info", "--every-frame"], ["check"]:
        here, arm = (json.loads(perform(*words, "--json", captures[0], status=None).stdout)
                     for perform in (hdrsink, on_arm))
        assert here == arm


def test_the_demo_is_drawn_and_captured(tmp_path):
    on_arm("run", "-o", tmp_path, "--size=64x36", *QEMU, *ARM.glob("lib*/**/hdrsink-demo"), 2)
    assert [frame["measured"]["max_nits"] > 1000 for frame in journal(tmp_path, "frame")] == \
        [True] * 2
