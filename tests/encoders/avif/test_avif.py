"""format=avif, judged by avifdec, heif-info and ffprobe."""
import json
import re
import struct
from fractions import Fraction
from xml.etree import ElementTree

import numpy as np
import pytest

import reference
from images import METADATA, avif_planes, info, noise, present
from support import (P3, capture, embedded_json, frame_path, hdrsink, journal, need, png_samples,
                     run)

SET_METADATA = f"metadata {P3} 1000 0.001 1000 250"


def avif(folder, frame=0):
    return frame_path(folder, frame, "avif")


def boxes(path):
    """The numbers that heif-info prints for the two properties."""
    need("heif-info")
    found = re.findall(r"Box: (mdcv|clli) -+.*\n.*\n((?:.*\d.*\n)+)",
                       run("heif-info", "-d", path).stdout)
    return {name: [int(number) for number in re.findall(r"\d+", text)] for name, text in found}


def side_data(path):
    """What ffprobe finds; before version 7 that can only be the OBUs."""
    need("ffprobe")
    frame, = json.loads(run("ffprobe", "-of", "json", "-show_frames", path).stdout)["frames"]
    return {key: float(Fraction(value)) for entry in frame.get("side_data_list", [])
            for key, value in entry.items() if key != "side_data_type"}


def xmp_json(path):
    packet = re.search(rb"<x:xmpmeta.*</x:xmpmeta>", path.read_bytes()).group()
    return json.loads(ElementTree.fromstring(packet).find(".//{urn:hdrsink:1#}json").text)


@pytest.mark.parametrize("width, height, effort", [
    (1, 1, "default"), (1, 7, "default"), (641, 200, "fast"), (67, 33, "default"), (67, 33, "small")
])
def test_png_and_avif_hold_the_same_codes_and_metadata(tmp_path, width, height, effort):
    codes = noise(height, width, 3, 10)
    as_png, as_avif = (present(tmp_path / name, codes, 10, "HDR10", SET_METADATA, format=name,
                               effort=effort) for name in ("png", "avif"))
    green, blue, red = avif_planes(as_avif, 10)
    assert (np.dstack([red, green, blue]) == codes).all()
    assert (png_samples(as_png) >> 6 == codes).all()
    assert xmp_json(as_avif) == embedded_json(as_png)
    ours = info(as_avif)
    assert (ours["cicp"], ours["metadata"], ours["warnings"]) == ([9, 16, 0, 1], METADATA, [])
    assert {**ours, "path": str(as_png), "container": "PNG"} == info(as_png)
    frame, = json.loads(hdrsink("compare", "--json", as_png, as_avif).stdout)["frames"]
    assert (frame["max_delta_e"], frame["metadata_equal"]) == (0, True)


@pytest.mark.parametrize("quality", ["lossless", 60])
def test_boxes_and_obus_hold_the_metadata(tmp_path, quality):
    capture(tmp_path, f"swapchain 64x64; {SET_METADATA}; present", format="avif",
            avif_quality=quality)
    assert boxes(avif(tmp_path)) == {
        "mdcv": [13250, 34500, 7500, 3000, 34000, 16000, 15635, 16450, 10000000, 10],
        "clli": [1000, 250]}
    found = side_data(avif(tmp_path))
    points = [found[f"{name}_{axis}"] for name in ("red", "green", "blue", "white_point")
              for axis in "xy"]
    assert points == pytest.approx(np.ravel(reference.P3), abs=0.5 / 65536)
    assert found["min_luminance"] == pytest.approx(0.001, abs=0.5 / 16384)
    assert (found["max_luminance"], found["max_content"], found["max_average"]) == (1000, 1000, 250)


def test_each_record_is_left_out_when_it_is_unknown(tmp_path):
    zeros = "0 " * 10
    capture(tmp_path, f"swapchain 8x8; present; metadata {P3} 1000 0.005 0 0; present;"
            f"metadata {zeros} 400 0; present; metadata {zeros} 0 0; present", format="avif")
    for frame, names in enumerate([[], ["mdcv"], ["clli"], []]):
        path = avif(tmp_path, frame)
        assert list(boxes(path)) == names
        found = side_data(path)
        assert ("red_x" in found, "max_content" in found) == ("mdcv" in names, "clli" in names)
        assert not avif_planes(path, 10).any()
        assert info(path)["metadata"] == journal(tmp_path, "frame")[frame]["metadata"]


def test_values_that_do_not_fit_are_saturated_but_stay_exact_in_the_xmp(tmp_path):
    result = capture(tmp_path, f"swapchain 8x8; metadata {P3} 1e7 -1 70000 nan; present",
                     format="avif")
    found = boxes(avif(tmp_path))
    assert (found["mdcv"][8:], found["clli"]) == ([0xFFFFFFFF, 0], [65535, 0])
    exact = {**METADATA, "max_luminance": 1e7, "min_luminance": -1, "max_cll": 70000,
             "max_fall": "nan"}
    assert xmp_json(avif(tmp_path))["metadata"] == info(avif(tmp_path))["metadata"] == exact
    assert result.stderr.count("saturated") == 1


def test_the_reader_falls_back_from_xmp_to_boxes_to_obus(tmp_path):
    capture(tmp_path, f"swapchain 8x8; metadata {P3} 1000 0.00123 999.7 250; present",
            format="avif")
    path = avif(tmp_path)
    for hidden, least, cll in [([], 0.00123, 999.7), ([b"hdrsink:json"], 0.0012, 1000),
                               ([b"mdcv", b"clli"], 20 / 16384, 1000)]:
        for name in hidden:
            path.write_bytes(path.read_bytes().replace(name, name.upper()))
        report = info(path)
        assert (report["metadata"]["min_luminance"], report["metadata"]["max_cll"],
                report["primaries"]) == (pytest.approx(least), cll, "P3")


def test_an_edited_box_outranks_the_xmp(tmp_path):
    capture(tmp_path, f"swapchain 8x8; {SET_METADATA}; present", format="avif")
    path = avif(tmp_path)
    path.write_bytes(path.read_bytes().replace(b"clli" + struct.pack(">H", 1000),
                                               b"clli" + struct.pack(">H", 600)))
    report = info(path)
    assert report["metadata"]["max_cll"] == 600 and "edited" in report["warnings"][0]


def test_other_sources_are_rounded_to_12_bits(tmp_path):
    codes = noise(33, 67, 3, 8)
    as_png, as_avif = (present(tmp_path / name, codes, 8, "sRGB", format=name)
                       for name in ("png", "avif"))
    green, blue, red = avif_planes(as_avif, 12)
    assert (np.dstack([red, green, blue]) == np.rint(png_samples(as_png) / 65535 * 4095)).all()


def scene():
    y, x = np.mgrid[:65, :129]
    waves = np.dstack([np.sin(x / 20), np.cos(y / 15), np.sin((x + y) / 30)])
    return np.rint(500 + 300 * waves).astype(int) + noise(65, 129, 3, 2)


@pytest.mark.parametrize("space, matrix, kr, kb", [("HDR10", 9, 0.2627, 0.0593),
                                                   ("sRGB", 1, 0.2126, 0.0722)])
def test_quality_100_is_h273_ycbcr_in_10_bits(tmp_path, space, matrix, kr, kb):
    codes = noise(9, 600, 3, 10)
    codes[0, :2] = [[0, 0, 1023], [1023, 0, 0]]
    path = present(tmp_path, codes, 10, space, format="avif", avif_quality=100, encoding="source")
    luma = codes @ [kr, 1 - kr - kb, kb]
    chroma = [(codes[..., c] - luma) / (2 - 2 * k) + 512 for c, k in ((2, kb), (0, kr))]
    assert np.abs(avif_planes(path, 10) - np.clip([luma, *chroma], 0, 1023)).max() < 0.52
    assert info(path)["cicp"][2:] == [matrix, 1]


def test_lower_quality_gives_a_smaller_file_of_the_same_picture(tmp_path):
    need("avifdec")
    paths = [present(tmp_path / str(quality), scene(), 10, "HDR10", format="avif",
                     avif_quality=quality) for quality in ("lossless", 80, 0)]
    lossless, good, worst = (path.stat().st_size for path in paths)
    assert lossless > 4 * good > 4 * worst
    run("avifdec", "-d", 16, paths[1], tmp_path / "decoded.png")
    assert np.abs(png_samples(tmp_path / "decoded.png")[..., :3] / 64 - scene()).mean() < 4


def test_more_effort_gives_a_smaller_file(tmp_path):
    fast, small = (present(tmp_path / effort, scene(), 10, "HDR10", format="avif", effort=effort)
                   for effort in ("fast", "small"))
    assert small.stat().st_size < fast.stat().st_size


@pytest.mark.parametrize("quality", ["lossless", 50])
def test_the_bytes_do_not_depend_on_the_number_of_threads(tmp_path, quality):
    codes = np.tile(scene(), (5, 4, 1))
    one, many = (present(tmp_path / str(threads), codes, 10, "HDR10", SET_METADATA, format="avif",
                         avif_quality=quality, effort="fast", threads=threads)
                 for threads in (1, 5))
    assert one.read_bytes() == many.read_bytes()


@pytest.mark.parametrize("name", ["png", "avif"])
def test_libavif_is_loaded_only_for_avif(tmp_path, name):
    result = capture(tmp_path, "swapchain 1x1; present", format=name, env={"LD_DEBUG": "files"})
    assert bool(re.search(r"libavif\S* .*needed by \S*(libhdrsink|libvulkan_hdrsink)",
                          result.stderr)) == (name == "avif")
