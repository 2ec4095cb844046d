"""The MaxCLL that an SDR frame gets as a PQ file, when the application sets no metadata."""
import itertools
import math
import struct

import numpy as np
import pytest

import reference
from goldens import compare
from images import chunk, info
from support import P3, capture, embedded_json, frame_path, hdrsink, journal, need, png_chunks, run

WHITE = "swapchain 8x8 B8G8R8A8_UNORM {}; fill 1 1 1; {}; present"
CORNERS = np.array(list(itertools.product([0, 1], repeat=3)))


def white(folder, space="sRGB", statement="", **settings):
    capture(folder, WHITE.format(space, statement), display="reference", **settings)
    return frame_path(folder, extension=settings.get("format", "png"))


def without(path, *names):
    copy = path.with_name("copy.png")
    copy.write_bytes(path.read_bytes()[:8] + b"".join(
        chunk(name, data) for name, data in png_chunks(path) if name not in names))
    return copy


@pytest.mark.parametrize("space, primaries, sdr_white", [
    ("sRGB", reference.BT709, 203), ("sRGB", reference.BT709, 80.4),
    ("Display-P3", reference.P3, 203), ("AdobeRGB", reference.ADOBE, 100)])
def test_the_bound_is_the_brightest_level_of_any_colour(tmp_path, space, primaries, sdr_white):
    path = white(tmp_path, space, sdr_white=sdr_white)
    bound = math.ceil(round(reference.to_bt2020(CORNERS, primaries).max() * sdr_white, 6))
    chunks = dict(png_chunks(path))
    assert chunks["cLLI"] == struct.pack(">II", bound * 10000, 0) and "mDCV" not in chunks
    assert embedded_json(path)["metadata"] is journal(tmp_path, "frame")[0]["metadata"] is None
    assert (info(path)["metadata"], info(path)["warnings"]) == (None, [])


def test_avif_has_the_bound_too(tmp_path):
    need("heif-info")
    path = white(tmp_path, format="avif")
    assert "max_content_light_level: 203" in run("heif-info", "-d", path).stdout
    assert (info(path)["metadata"], info(path)["warnings"]) == (None, [])


def test_metadata_that_is_all_unknown_gets_the_bound(tmp_path):
    path = white(tmp_path, statement="metadata" + " 0" * 12)
    assert "cLLI" in dict(png_chunks(path))
    assert (info(path)["metadata"]["max_cll"], info(path)["warnings"]) == (0, [])


@pytest.mark.parametrize("options", [{"encoding": "source"},
                                     {"statement": f"metadata {P3} 100 0 0 0"}])
def test_an_sdr_file_and_an_applications_own_metadata_get_none(tmp_path, options):
    assert "cLLI" not in dict(png_chunks(white(tmp_path, **options)))


@pytest.mark.parametrize("names", [("cLLI", "cLLi"), ("tEXt",)], ids=["bound", "json"])
def test_a_golden_without_the_bound_or_the_json_matches_exactly(tmp_path, names):
    path = white(tmp_path)
    frame, = compare(without(path, *names), path, "--exact", status=0)
    assert "warnings" not in frame


def test_the_same_level_from_the_application_is_a_difference(tmp_path):
    stated = white(tmp_path / "a", statement="metadata" + " 0" * 10 + " 203 0")
    assert "golden none" in hdrsink("compare", white(tmp_path / "b"), stated, status=1).stdout
