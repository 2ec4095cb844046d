"""The report as people use it, in Chromium and Firefox. Each test also wants a silent console."""
import re
import shutil
from urllib.request import urlopen

import numpy as np
import pytest

import reference
from browser import Chromium, Firefox
from goldens import METADATA, codes_of, flat, nits, noise, write, write_capture
from support import CLIENT, HDRSINK, SANITIZED, frame_path, hdrsink, run


# A second browser would show a sanitizer nothing new.
@pytest.fixture(name="browser", scope="module",
                params=[Chromium] if SANITIZED else [Chromium, Firefox])
def browser_fixture(request, tmp_path_factory):
    browser = request.param(tmp_path_factory.mktemp("profile"))
    yield browser
    browser.driver.quit()


@pytest.fixture(name="page")
def page_fixture(browser):
    yield browser
    assert browser.complaints() == []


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


def swatch_color(page, label):
    swatch = next(band for band in page.all("#legends span") if band.text == label)
    return [int(part) for part in re.findall(
        r"\d+", swatch.find_element("tag name", "i").value_of_css_property("color"))[:3]]


def test_a_frame_that_passes_shows_what_was_forgiven(page, show, tmp_path):
    actual = flat()
    actual[20, 24] = 0
    show(write(tmp_path / "golden.png", flat()), write(tmp_path / "actual.png", actual),
         "--perceptual", status=0)
    page.press("4")
    assert page.text("#verdict") == "PASSED" and "Forgiven1 pixel" in page.text("#figures")
    assert count_of(page.view(), swatch_color(page, "forgiven")) >= 1


def test_one_changed_pixel_shows_when_zoomed_out_and_is_a_square_when_zoomed_in(page, show_pair):
    golden = flat(width=1921, height=1081)
    actual = golden.copy()
    actual[700, 1001] += 700
    show_pair(golden, actual)
    color = swatch_color(page, "≤ 10")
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
        background = page.one("body").value_of_css_property("background-color")
        return int(re.search(r"\d+", background)[0]) < 99
    for scheme in ("dark", "light") if isinstance(page, Chromium) else ("light",):
        if isinstance(page, Chromium):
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


@pytest.fixture(name="changed")
def changed_fixture(tmp_path):
    """Goldens of three frames, and a capture in which each has changed."""
    return [write_capture(tmp_path / name, [noise(seed + n, 400, 300) for n in range(3)])
            for name, seed in (("golden", 0), ("it's actual", 3))]


def test_a_link_opens_the_same_frame_and_view(page, show, changed, tmp_path):
    show(*changed)
    page.press("j")
    page.press("f]]w")
    page.wait_for("location.hash.includes('exposure=2') && location.hash.includes('zoom')")
    fragment = "#" + page.driver.current_url.split("#")[1]
    seen = page.view()
    page.open(tmp_path / "report", fragment)
    assert page.texts("#frame-name, #zoom-fit, #captions") == ["surface0/000001", "1600%", "Golden"]
    # All but the outline of the pixel that was pointed at.
    assert (page.view() != seen).any(axis=-1).sum() < 200


def test_the_back_button_retraces_frames_and_views(page, show, changed):
    def place():
        page.settle()
        return page.text("#frame-name")[-1], page.text("#modes [aria-pressed=true]")
    show(*changed)
    for keys in "j", "2", "+++", "j":
        page.press(keys)
    zoom = page.text("#zoom-fit")
    for expected in ("1", "Wipe"), ("1", "Side by side"), ("0", "Side by side"):
        page.driver.back()
        assert place() == expected and (page.text("#zoom-fit") == zoom) == ("Wipe" in expected)
    page.driver.forward()
    assert place() == ("1", "Side by side")


def test_a_link_that_makes_no_sense_says_so_or_is_passed_over(page, show, changed, tmp_path):
    show(*changed)
    plain = page.view()
    page.open(tmp_path / "report", "#view=%ZZ&zoom=-1e999&at=x&exposure=NaN")
    assert (page.view() == plain).all()
    page.open(tmp_path / "report", "#frame=<b>gone")
    assert page.text("#nothing-chosen") == "This report has no frame <b>gone."


def test_it_shows_that_a_picture_is_loading(page, show, changed):
    show(*changed)
    assert page.driver.execute_script("""
        document.getElementById("next").click();
        return document.getElementById("loading").offsetWidth""") > 0
    page.settle()
    assert not page.one("#loading").is_displayed()


def test_a_narrow_window_has_the_panes_one_below_the_other(page, show_pair):
    page.resize(500, 800)
    try:
        show_pair(grey(0, width=400, height=100), grey(203, width=400, height=100))
        assert page.driver.execute_script(
            "return document.documentElement.scrollWidth <= innerWidth && innerWidth <= 500")
        picture = page.view()
        assert picture[[50, 158], picture.shape[1] // 2, 0].tolist() == [0, 255]
        page.driver.execute_script("arguments[0].scrollIntoView()", page.one("#view"))
        page.actions().move_to_element(page.one("#view")).perform()
        page.settle()
        assert re.match(r"Pixel (199|200), (49|50) ", page.text("#readout"))
    finally:
        page.resize(1400, 1000)


def test_the_command_accepts_just_the_ticked_frames(page, show, changed):
    def accept():
        run("sh", "-c", page.one("#accept-command").get_attribute("value"),
            env={"PATH": f"{HDRSINK.parent}:/usr/bin:/bin"})
        return [(golden / name).read_bytes() == (actual / name).read_bytes() for name in names]
    golden, actual = changed
    names = [f"surface0/{number:06}.png" for number in range(3)] + ["$(a) 'b'.png"]
    write(golden / names[3], flat())
    write(actual / names[3], flat(0))
    show(golden, actual)
    assert not page.one("#accept-command").is_displayed()
    page.press("x")
    page.all("#rows input")[2].click()
    assert page.text("#accept-count") == "To accept 2 of 4:"
    assert accept() == [False, True, False, True]
    for _ in "clear", "tick all":
        page.one("#accept-all").click()
    assert accept() == [True] * 4


def test_a_killed_run_leaves_the_last_report_whole_and_marked(page, show, changed, tmp_path):
    show(*changed)
    before = page.view()
    assert not page.one("#outdated").is_displayed()
    hdrsink("test", "--golden=golden", "--report=report", "sh", "-c", "kill -9 $PPID",
            cwd=tmp_path, status=-9)
    page.open(tmp_path / "report")
    page.wait_for("!document.getElementById('outdated').hidden")
    assert (page.view() == before).all()
