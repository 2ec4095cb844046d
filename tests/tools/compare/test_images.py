"""`hdrsink compare` on two images, against Delta E in double precision."""
import struct

import numpy as np
import pytest

import reference
from goldens import METADATA, codes_of, compare, flat, nits, noise, write
from support import hdrsink, need, png_chunks, run

SRGB = bytes([1, 13, 0, 1])


@pytest.fixture(name="pair")
def pair_fixture(tmp_path):
    def compare_codes(golden, actual, *flags, status, first=None, second=None):
        frame, = compare(write(tmp_path / "golden.png", golden, **(first or {})),
                         write(tmp_path / "actual.png", actual, **(second or {})),
                         *flags, status=status)
        return frame
    return compare_codes


def with_block(codes, x, y, width=1, height=1, code=40000):
    changed = codes.copy()
    changed[y:y + height, x:x + width] = code
    return changed


def widen(codes, bits):
    return np.rint(codes * 65535 / (2 ** bits - 1)).astype(np.int64)


def test_the_example_of_bt2124_gives_its_value(pair):
    other = codes_of(reference.to_bt2020(np.array([36., 15, 190]), reference.XYZ))
    frame = pair(flat(widen(np.array([296, 201, 582]), 10)), flat(other), status=1,
                 first={"bits": 10})
    # Half a 16-bit code in each channel is worth this much.
    assert frame["max_delta_e"] == pytest.approx(2.2819, abs=0.02)


def test_the_statistics_match_double_precision(pair):
    golden = noise(1)
    actual = golden.copy()
    actual[5:61, 9:130] = np.clip(golden + (noise(2) - 32768) // 128, 0, 65535)[5:61, 9:130]
    expected = reference.delta_e(nits(golden), nits(actual))
    y, x = np.unravel_index(expected.argmax(), expected.shape)
    frame = pair(golden, actual, status=1)
    assert frame["max_delta_e"] == pytest.approx(expected.max(), abs=0.001)
    assert frame["mean_delta_e"] == pytest.approx(expected.mean(), abs=0.001)
    rank = int(np.ceil(0.99 * expected.size)) - 1
    assert frame["p99_delta_e"] == pytest.approx(np.sort(expected, axis=None)[rank], abs=0.001)
    assert (expected > 1.001).sum() <= frame["pixels_over"] <= (expected > 0.999).sum()
    assert frame["bounding_box"] == {"x": 9, "y": 5, "width": 121, "height": 56}
    assert frame["worst_pixel"] == {"x": x, "y": y,
                                    "golden_nits": pytest.approx(nits(golden[y, x]), rel=1e-5),
                                    "actual_nits": pytest.approx(nits(actual[y, x]), rel=1e-5)}


@pytest.mark.parametrize("flags", [[], ["--shift=1"], ["--exact"]])
@pytest.mark.parametrize("x, y", [(0, 0), (130, 0), (0, 64), (130, 64)])
def test_one_pixel_in_a_corner_fails(pair, x, y, flags):
    golden = flat(width=131, height=65)
    frame = pair(golden, with_block(golden, x, y), *flags, status=1)
    assert frame["pixels_over"] == 1
    assert frame["bounding_box"] == {"x": x, "y": y, "width": 1, "height": 1}


def test_an_all_black_pair_passes_with_no_difference(pair):
    frame = pair(flat(0), flat(0), status=0, second={"cicp": None, "depth": 8})
    assert (frame["max_delta_e"], frame["mean_delta_e"], frame["p99_delta_e"]) == (0, 0, 0)


def test_a_highlight_that_eight_bits_would_hide_fails(pair):
    assert pair(flat(0xC000), flat(0xC07F), status=1)["pixels_over"] == 48 * 40


@pytest.mark.parametrize("flag, status", [
    ("--max-pixels=47", 1), ("--max-pixels=48", 0), ("--max-pixels=2.4%", 1),
    ("--max-pixels=2.5%", 0), ("--max-delta-e=109", 1), ("--max-delta-e=110", 0)])
def test_limits_are_inclusive(pair, flag, status):
    # Between greys, Delta E is 720 times the step in the signal: 109.86.
    assert pair(flat(), with_block(flat(), 0, 3, 48), flag, status=status)["status"] == \
        ["same", "differs"][status]


def test_exact_works_at_the_smaller_depth(pair):
    coarse = {"bits": 10}
    golden = flat(widen(np.array(500), 10))
    assert pair(golden, golden + 31, "--exact", status=0, first=coarse)["pixels_over"] == 0
    assert pair(golden, golden + 34, "--exact", status=1, first=coarse)["max_delta_e"] < 1
    assert pair(golden, golden + 1, "--exact", status=1)["pixels_over"] == 48 * 40


@pytest.mark.parametrize("flags", [[], ["--exact"]])
def test_an_sdr_golden_matches_its_pq_capture(pair, flags):
    golden = 32 + noise() % 224
    light = reference.to_bt2020(203 * reference.srgb_decode(golden / 255), reference.BT709)
    sdr = {"cicp": None, "depth": 8}
    assert pair(golden, codes_of(light), *flags, status=0, first=sdr)["max_delta_e"] < 0.05
    assert pair(golden, codes_of(light * 1.1), *flags, status=1, first=sdr)["max_delta_e"] > 1


def test_ignored_regions_and_masks_are_left_out(pair, tmp_path):
    actual = with_block(with_block(flat(), 2, 3, 4, 5), 44, 36, 4, 4)
    mask = write(tmp_path / "mask.png", with_block(flat(0), 2, 3, 4, 5, 255), None, 8)
    assert pair(flat(), actual, "--ignore=2,3,4,5", status=1)["pixels_over"] == 16
    assert pair(flat(), actual, "--ignore=2,3,3,5", "--ignore=44,36,99,99",
                status=1)["pixels_over"] == 5
    frame = pair(flat(), actual, "--mask", mask, "--ignore=44,36,4,4", status=0)
    assert frame["pixels_compared"] == 48 * 40 - 36
    assert "nothing to compare" in pair(flat(), actual, "--ignore=0,0,48,40", status=2)["error"]
    assert "48x40" in pair(noise(1), noise(2), "--mask", mask, status=2)["error"]


def test_shift_forgives_only_an_edge_that_moved_so_far(pair):
    golden = with_block(flat(), 10, 20, 9, 12)
    assert pair(golden, with_block(flat(), 11, 21, 9, 12), status=1)["pixels_over"] == 40
    assert pair(golden, with_block(flat(), 11, 21, 9, 12), "--shift=1", status=0)
    assert pair(golden, with_block(flat(), 12, 20, 9, 12), "--shift=1", status=1)
    assert pair(golden, with_block(flat(), 12, 20, 9, 12), "--shift=2", status=0)
    assert pair(with_block(flat(), 5, 5), flat(), "--shift=1", status=1)["pixels_over"] == 1


def test_a_different_size_fails(pair, tmp_path):
    assert pair(flat(), flat(width=40, height=48), "--max-pixels=100%", status=1)
    assert "from 48x40 to 40x48" in hdrsink(
        "compare", tmp_path / "golden.png", tmp_path / "actual.png", status=1).stdout


@pytest.mark.parametrize("key", METADATA)
def test_each_changed_field_is_named(pair, key):
    value = METADATA[key]
    changed = {**METADATA, key: [value[0], value[1] + 0.001] if isinstance(value, list)
               else value * 2}
    sides = {"first": {"metadata": METADATA}, "second": {"metadata": changed}}
    frame = pair(flat(), flat(), status=1, **sides)
    assert (frame["metadata_equal"], frame["metadata_changed"]) == (False, [key])
    assert pair(flat(), flat(), "--ignore-metadata", status=0, **sides)


def test_metadata_compares_at_the_precision_that_both_files_hold(pair):
    finer = {"metadata": {**METADATA, "min_luminance": 0.00102}, "embedded": {}}
    assert pair(flat(), flat(), status=0, first={"metadata": METADATA}, second=finer)
    assert pair(flat(), flat(), status=1, first={"metadata": METADATA, "embedded": {}},
                second=finer)["metadata_changed"] == ["min_luminance"]


def test_local_dimming_counts_where_both_files_record_it(pair):
    off = {"embedded": {"local_dimming": False}}
    assert pair(flat(), flat(), status=1, first={"embedded": {}},
                second=off)["metadata_changed"] == ["local_dimming"]
    assert pair(flat(), flat(), status=0, second=off)


def test_a_png_matches_its_lossless_avif(tmp_path):
    need("avifenc")
    golden = write(tmp_path / "golden.png", widen(noise() >> 6, 10), bits=10)
    run("avifenc", "-l", "-d", "10", "-s", "10", "--cicp", "9/16/0", golden, tmp_path / "a.avif")
    assert compare(golden, tmp_path / "a.avif", "--exact", status=0)[0]["max_delta_e"] == 0


@pytest.mark.parametrize("tool", [["convert", "IN", "-depth", "16"], ["ffmpeg", "-i", "IN"]])
def test_a_resaved_golden_passes_or_is_told_to_have_lost_its_tag(tmp_path, tool):
    need(tool[0])
    actual, golden = write(tmp_path / "actual.png", noise()), tmp_path / "golden.png"
    run(*[actual if word == "IN" else word for word in tool], golden)
    kept = "cICP" in dict(png_chunks(golden))
    output = hdrsink("compare", golden, actual, status=0 if kept else 1).stdout
    assert ("the golden file has no cICP" in output) != kept


@pytest.mark.parametrize("tool", [["convert", "IN", "-interlace", "PNG"], ["ffmpeg", "-i", "IN"]])
def test_a_resaved_sdr_golden_is_exactly_the_same(tmp_path, tool):
    need(tool[0])
    actual, golden = write(tmp_path / "actual.png", noise() >> 8, SRGB, 8), tmp_path / "golden.png"
    run(*[actual if word == "IN" else word for word in tool], golden)
    assert compare(golden, actual, "--exact", status=0)[0]["max_delta_e"] == 0


def test_an_untagged_sdr_golden_is_not_said_to_have_lost_a_tag_for_a_small_change(pair):
    light = 203 * reference.srgb_decode(flat(128) / 255)
    frame = pair(flat(128), with_block(codes_of(light), 1, 1), status=1,
                 first={"cicp": None, "depth": 8})
    assert "note" not in frame


def test_identical_bytes_are_not_decoded(tmp_path):
    data = bytearray(write(tmp_path / "a.png", noise()).read_bytes())
    struct.pack_into("I", data, len(data) // 2, 0)
    for name in "bc":
        (tmp_path / f"{name}.png").write_bytes(data)
    assert compare(tmp_path / "a.png", tmp_path / "b.png", status=2)
    assert compare(tmp_path / "c.png", tmp_path / "b.png", status=0)[0]["identical"]


@pytest.mark.parametrize("data", [b"", b"version https://git-lfs.github.com/spec/v1\n", None])
def test_two_equal_files_that_are_no_images_do_not_pass(tmp_path, data):
    path = write(tmp_path / "a.png", noise())
    path.write_bytes(path.read_bytes()[:999] if data is None else data)
    assert "a.png" in hdrsink("compare", path, path, status=2).stderr


@pytest.mark.parametrize("flags", [
    "--max-delta-e=-1", "--max-delta-e=nan", "--max-pixels=1.5", "--max-pixels=101%", "--shift=9",
    "--ignore=1,2,3", "--ignore=1,2,0,4", "--shard=0/2", "--shard=3/2", "--threads=0",
    "--frames=x", "--mask=absent.png", "--exact --shift=1", "--simd=maybe"])
def test_a_bad_option_is_named(tmp_path, flags):
    path = write(tmp_path / "a.png", flat())
    result = hdrsink("compare", path, path, *flags.split(), status=2)
    assert flags.split()[0].split("=")[0] in result.stderr
