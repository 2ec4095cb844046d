"""`hdrsink preview`."""
import os

import numpy as np
import pytest

import reference
from images import noise, write_png, write_pq
from support import HDRSINK, hdrsink, png_chunks, png_samples, run


def preview(folder, nits, *options):
    hdrsink("preview", write_pq(folder / "a.png", [nits]), "-o", folder / "b.png", *options)
    return png_samples(folder / "b.png").astype(int)


def greys(*levels):
    return [[level] * 3 for level in levels]


def test_sdr_content_in_pq_comes_back_as_its_srgb_bytes(tmp_path):
    codes = noise(1, 500, 3, 8)[0]
    nits = reference.to_bt2020(reference.srgb_decode(codes / 255), reference.BT709) * 203
    assert np.abs(preview(tmp_path, nits)[0] - codes).max() <= 1
    chunks = dict(png_chunks(tmp_path / "b.png"))
    assert "sRGB" in chunks and chunks["IHDR"][8:10] == bytes([8, 2])


@pytest.mark.parametrize("peak", [400, 1000, 10000])
def test_highlights_roll_off_up_to_the_peak_and_shadows_stay(tmp_path, peak):
    levels = np.geomspace(1, peak, 12)
    shown = preview(tmp_path, greys(*levels))[0]
    assert (np.ptp(shown, axis=1) == 0).all()
    assert (np.diff(shown[:, 0]) > 0).all() and shown[-1, 0] == 255
    shadows = levels < 80
    assert reference.srgb_decode(shown[shadows, 0] / 255) * 203 == \
        pytest.approx(levels[shadows], rel=0.04)


def test_bright_and_wide_colours_keep_their_hue(tmp_path):
    def hue(rgb):
        return (rgb - rgb.min(axis=1, keepdims=True)) / np.ptp(rgb, axis=1, keepdims=True)

    bt709 = np.array([[1000, 400, 0], [-100, 300, -10]])
    shown = preview(tmp_path, reference.to_bt2020(bt709, reference.BT709))[0]
    assert hue(reference.srgb_decode(shown / 255)) == pytest.approx(hue(bt709), abs=0.01)


def test_one_stop_of_exposure_doubles_the_light(tmp_path):
    assert (preview(tmp_path, greys(5, 40), "--exposure", "1") ==
            preview(tmp_path, greys(10, 80))).all()


def test_false_colour_shows_each_band_as_its_legend_does(tmp_path):
    tops = np.array([0.1, 1, 10, 50, 100, 203, 400, 600, 1000, 2000, 4000, 10000])
    nits = greys(*np.minimum(tops * 1.009, 10000)) + [[0, 0, top * 0.8] for top in tops]
    picture = preview(tmp_path, nits, "--false-color")
    bands = picture[0, :12].tolist()
    assert picture[0, 12:24].tolist() == bands and len({tuple(band) for band in bands}) == 12

    def wide_runs(row):
        runs = np.split(row, np.flatnonzero(np.diff(row, axis=0).any(axis=1)) + 1)
        return [pixels[0].tolist() for pixels in runs if len(pixels) > 30]

    assert bands in [wide_runs(row) for row in picture[1:]]


@pytest.mark.parametrize("width", [1, 475, 476, 952, 4001])
def test_the_legend_fits_below_a_picture_of_any_width(tmp_path, width):
    picture = preview(tmp_path, greys(0) * width, "--false-color")
    assert picture.shape[1] == max(width, 476) and (picture[0, :width] == 0).all()
    assert (picture[-1] == picture[-1, 0]).all() and (picture[1:, -1] == picture[-1, 0]).all()


def test_standard_output_and_a_pipe_get_the_same_bytes_as_a_file(tmp_path):
    source = write_png(tmp_path / "a.png", noise(3, 3, 3, 8))
    os.mkfifo(tmp_path / "pipe")
    hdrsink("preview", source, "-o", tmp_path / "new" / "file.png")
    run("sh", "-c", '"$0" preview a.png -o - >out.png', HDRSINK, cwd=tmp_path)
    with open(os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK), "rb") as pipe:
        hdrsink("preview", source, "-o", tmp_path / "pipe")
        assert pipe.read() == (tmp_path / "out.png").read_bytes() == \
            (tmp_path / "new" / "file.png").read_bytes()


@pytest.mark.parametrize("words, cause", [
    (["a.png"], "-o FILE"),
    (["a.png", "-o", "./a.png"], "replace the image itself"),
    ([".", "-o", "b.png"], "name one image"),
    (["a.png", "-o", "."], "Is a directory"),
    (["a.png", "-o", "b.png", "--exposure", "bright"], "expected a number"),
    (["a.png", "-o", "b.png", "--exposure", "1", "--false-color"], "does not apply"),
])
def test_a_wrong_call_is_explained_and_changes_nothing(tmp_path, words, cause):
    before = write_pq(tmp_path / "a.png", [greys(100)]).read_bytes()
    assert cause in hdrsink("preview", *words, status=2, cwd=tmp_path).stderr
    assert os.listdir(tmp_path) == ["a.png"] and (tmp_path / "a.png").read_bytes() == before
