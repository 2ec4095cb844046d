"""The report as people use it, in headless Chromium. Every test also wants a silent console."""
import re
import shutil
from urllib.request import urlopen

import numpy as np
import pytest

import reference
from browser import Browser
from goldens import METADATA, codes_of, flat, nits, noise, write, write_capture
from support import CLIENT, frame_path, hdrsink


@pytest.fixture(name="chromium", scope="module")
def chromium_fixture():
    browser = Browser()
    yield browser
    browser.driver.quit()


@pytest.fixture(name="page")
def page_fixture(chromium):
    yield chromium
    assert chromium.complaints() == []


@pytest.fixture(name="show")
def show_fixture(page, tmp_path):
    def show(golden, actual, *flags, status=1):
        hdrsink("compare", golden, actual, "--report", tmp_path / "report", *flags, status=status)
        page.open(tmp_path / "report")
    return show


@pytest.fixture(name="show_pair")
def show_pair_fixture(show, tmp_path):
    def show_pair(golden, actual, *flags, **options):
        show(write(tmp_path / "golden.png", golden, **options),
             write(tmp_path / "actual.png", actual, **options), *flags)
    return show_pair


def grey(level, **size):
    return flat(codes_of(np.array(level)), **size)


def count_of(picture, color):
    return (picture == color).all(axis=-1).sum()


def centre_of(picture):
    return picture[picture.shape[0] // 2, picture.shape[1] // 2]


def test_failures_come_first_and_keys_walk_the_list(page, show, tmp_path):
    show(write_capture(tmp_path / "golden", [flat()] * 3),
         write_capture(tmp_path / "actual", [flat(), flat(), flat(0), flat()]))
    assert page.text("#verdict") == "FAILED"
    assert [name[-1] for name in page.texts("#rows .name")] == ["2", "3", "0", "1"]
    assert page.text("#frame-name") == "surface0/000002"
    page.press("j")
    assert page.text("#frame-status") == "new"
    page.press(page.keys.END, on="#list")
    assert page.text("#frame-status") == "same" and page.one("#view").is_displayed()
    page.press("/new")
    assert page.texts("#rows .name") == ["surface0/000003"]


def test_the_wipe_slider_and_the_flip_key_choose_the_side(page, show_pair):
    show_pair(grey(0), grey(203))
    page.press("2")
    page.press(page.keys.HOME, on="#wipe")
    assert centre_of(page.view()).tolist() == [255] * 3
    page.actions().drag_and_drop_by_offset(page.one("#wipe"), 300, 0).perform()
    page.settle()
    assert centre_of(page.view()).tolist() == [0] * 3
    for caption, shade in ("Golden", 0), ("Actual", 255), ("Golden", 0):
        page.press("f")
        assert (page.text("#captions"), centre_of(page.view())[0]) == (caption, shade)


def test_sdr_colours_are_shown_as_they_are(page, show_pair):
    show_pair(flat([200, 90, 40]), flat(0), cicp=None, depth=8)
    page.press("f")
    assert centre_of(page.view()) == pytest.approx([200, 90, 40], abs=1)


def test_exposure_and_false_colour_tell_highlights_apart(page, show_pair):
    show_pair(grey(3000), grey(6000))
    page.press("f[[[[[")
    shown = reference.srgb_decode(centre_of(page.view()) / 255)
    assert shown == pytest.approx([3000 / 203 / 32] * 3, rel=0.02)
    page.press("c")
    golden = centre_of(page.view())
    page.press("f")
    assert (golden != centre_of(page.view())).any() and "≤ 4000" in page.text("#legends")


def test_one_changed_pixel_shows_when_zoomed_out_and_is_a_square_when_zoomed_in(page, show_pair):
    golden = flat(width=1921, height=1081)
    actual = golden.copy()
    actual[700, 1001] += 700
    show_pair(golden, actual)
    swatch = next(band for band in page.all("#legends span") if band.text == "≤ 10")
    color = [int(part) for part in re.findall(
        r"\d+", swatch.find_element("tag name", "i").value_of_css_property("color"))[:3]]
    assert count_of(page.view(), color) >= 1
    page.press("4w")
    assert page.text("#zoom-fit") == "1600%" and count_of(page.view(), color) == 16 * 16


@pytest.mark.parametrize("bits", [10, 16])
def test_the_readout_gives_a_pixel_in_nits(page, show_pair, bits):
    golden, actual = (np.rint((noise(seed, 400, 300) >> (16 - bits)) * 65535 / (2 ** bits - 1))
                      for seed in (1, 2))
    show_pair(golden, actual, bits=bits)
    for keys in ("w", page.keys.ARROW_LEFT + page.keys.ARROW_DOWN):
        page.press(keys, on="#view")
        x, y, *light, delta_e = map(float, re.findall(r"\d[\d.e-]*", page.text("#readout")))
        expected = nits(golden[int(y), int(x)]), nits(actual[int(y), int(x)])
        assert light == pytest.approx(np.concatenate(expected), rel=0.002)
        assert delta_e == pytest.approx(reference.delta_e(*expected), rel=0.006)


def test_changed_metadata_is_marked_and_other_renderers_are_named(page, show, tmp_path):
    show(write_capture(tmp_path / "golden", [flat()]),
         write_capture(tmp_path / "actual", [flat()], {**METADATA, "max_cll": 900},
                       renderer_version="Mesa 25.0.7"))
    assert page.texts("#metadata .changed > *") == ["max_cll ≠", "1000", "900"]
    assert re.search("Mesa 22.3.6.*Mesa 25.0.7", page.text("#notes"))


def test_frames_of_two_sizes_are_both_shown(page, show_pair):
    show_pair(grey(0), grey(203, width=20, height=50))
    assert "48×40 to 20×50" in page.text("#frame-reason")
    picture = page.view()
    assert count_of(picture, 0) * 20 * 50 == count_of(picture, 255) * 48 * 40 > 0


def test_a_moved_report_still_holds_the_files_from_before_an_update(page, tmp_path):
    golden = write_capture(tmp_path / "golden", [flat()])
    actual = write_capture(tmp_path / "actual", [flat(0)])
    originals = [frame_path(side).read_bytes() for side in (golden, actual)]
    hdrsink("compare", golden, actual, "--update", "--report", tmp_path / "report")
    shutil.rmtree(actual)
    page.open(shutil.move(tmp_path / "report", golden / "moved"))
    assert page.text("#verdict") == "UPDATED"
    assert [urlopen(link.get_attribute("href")).read() for link in page.all("#metadata a")] == \
        originals


def test_names_stay_text_and_their_links_work(page, show, tmp_path):
    name = "<img src=x onerror=console.error(1)>\"'&amp; #?%41 <!--é"
    application = f"</script>{name}"
    golden = write_capture(tmp_path / "golden", [flat()])
    actual = write_capture(tmp_path / name, [flat()], application=application)
    files = [write(golden / f"{name}.png", flat()), write(actual / f"{name}.png", flat(0))]
    show(golden, actual, "--pictures=0")
    assert page.text("#frame-name") == name and not page.all("img")
    assert [urlopen(link.get_attribute("href")).read() for link in page.all("#metadata a")] == \
        [path.read_bytes() for path in files]
    page.press("j")
    assert application in page.text("#origin")


def test_a_capture_alone_has_its_chart_and_the_findings_of_check(page, tmp_path):
    capture = write_capture(tmp_path / "out", [grey(100), grey(300), grey(2000)])
    hdrsink("report", capture, "-o", tmp_path / "report")
    page.open(tmp_path / "report")
    assert "pixels-above-cll" in page.texts("#findings code")
    heights = {name: [float(y) for y in re.findall(
        r"[ML]\d+ ([\d.]+)", page.one(f"#chart [class='{name}']").get_attribute("d"))]
        for name in ("peak", "peak declared")}
    assert heights["peak"][2] < heights["peak declared"][2] < heights["peak"][1]
    page.one("#findings button").click()
    assert page.text("#chart-readout") == \
        "surface0/000002: peak 2000, MaxCLL 1000 · average 2000, MaxFALL 400"
    page.settle()


def test_a_capture_without_images_still_has_its_chart(page, tmp_path):
    capture = write_capture(tmp_path / "out", [grey(500)])
    frame_path(capture).unlink()
    hdrsink("report", capture, "-o", tmp_path / "report")
    page.open(tmp_path / "report")
    assert page.one("#chart").accessible_name == "1 frame, up to 500 nits"


def test_the_theme_follows_the_system_and_a_key(page, show_pair):
    def is_dark():
        return int(re.search(r"\d+", page.one("body").value_of_css_property("background"))[0]) < 99
    for scheme in "dark", "light":
        page.driver.execute_cdp_cmd("Emulation.setEmulatedMedia", {
            "features": [{"name": "prefers-color-scheme", "value": scheme}]})
        show_pair(flat(), flat(0))
        assert is_dark() == (scheme == "dark")
        page.press("t")
        assert is_dark() != (scheme == "dark")


def test_five_thousand_frames_make_a_small_document(page, show, tmp_path):
    actual = write_capture(tmp_path / "actual", [flat(20000 + n, 2, 2) for n in range(5000)])
    golden = shutil.copytree(actual, tmp_path / "golden")
    write(frame_path(golden, 4321), flat(0, 2, 2))
    show(golden, actual)
    assert page.text("#counts") == "5,000 frames: 1 differs, 4,999 same"
    assert page.text("#frame-name") == "surface0/004321"
    page.press(page.keys.END, on="#list")
    assert page.text("#rows [aria-selected=true] .name") == "surface0/004999"
    assert len(page.texts("*")) < 1000


def test_the_first_words_name_the_step_that_failed(page, tmp_path):
    def golden_test(*words, status):
        hdrsink("test", "--golden=golden", "--report=report", *words, cwd=tmp_path, status=status)
        page.open(tmp_path / "report")
        return page.text("header").strip()
    script = "swapchain 8x8; fill .5 .5 .5; present"
    assert golden_test("--update", CLIENT, script, status=0).startswith("UPDATED")
    assert golden_test("--expect-peak=1-2", CLIENT, script, status=1).startswith("FAILED: check")
    assert "expect-peak" in page.texts("#findings code")
    assert golden_test("true", status=125).startswith("FAILED: run")
    assert "capture-incomplete" in page.texts("#findings code")
    assert golden_test("<b>absent", status=127).startswith("FAILED: run")
    assert "<b>absent" in page.text("#failures") and page.driver.title.startswith("FAILED: run")
