"""What a failing comparison says: what changed, within a screen, and how to accept it."""
import json
import os
import re
from xml.etree import ElementTree

import numpy as np
import pytest

from goldens import METADATA, codes_of, compare, flat, nits, write, write_capture
from support import CLIENT, capture, frame_path, hdrsink, need, png_chunks, png_samples, run

SCREEN = 24
# Linear BT.709 to BT.2020, from ITU-R BT.2087.
TO_BT2020 = np.array([[0.6274, 0.3293, 0.0433], [0.0691, 0.9195, 0.0114], [0.0164, 0.0880, 0.8956]])


def scene(seed=1):
    """Panels of many colours, in BT.709 nits."""
    return np.kron(np.random.default_rng(seed).uniform(5, 150, (12, 16, 3)), np.ones((5, 5, 1)))


def coded(light):
    return codes_of(light @ TO_BT2020.T)


def patched(light, value, top=20, left=30, size=4):
    light = light.copy()
    light[top:top + size, left:left + size] = value
    return light


def change(folder, golden, actual):
    frame, = compare(write(folder / "g.png", coded(golden)), write(folder / "a.png", coded(actual)),
                     status=1)
    return frame.get("change")


@pytest.mark.parametrize("actual, words", [
    (scene() * 1.06, "the whole picture is 6% brighter"),
    (scene() * 0.5, "the whole picture is 50% darker"),
    (scene() * 2.5, "the whole picture is 2.5 times as bright"),
    (scene() * [1.05, 1, 0.9], "the whole picture is tinted: red +5%, green +0%, blue -10%"),
    (scene() @ np.linalg.inv(TO_BT2020).T,
     "the colours are more saturated, as if BT.709 were taken for BT.2020"),
    (scene() @ TO_BT2020.T, "the colours are paler, as if BT.2020 were taken for BT.709"),
    (scene()[..., ::-1], "red and blue are swapped"),
    ((scene() @ TO_BT2020.T)[..., ::-1] @ np.linalg.inv(TO_BT2020).T, "red and blue are swapped"),
    (scene()[..., [1, 0, 2]], None),
    (np.roll(scene(), 2, axis=1), "what differs moved 2 pixels right"),
    (np.roll(scene(), -1, axis=0), "what differs moved 1 pixel up"),
    (np.roll(scene(), (3, -7), axis=(0, 1)), "what differs moved 7 pixels left and 3 down"),
    (scene()[::-1], "the picture is upside down"),
    (scene() * 0, "the picture is all black"),
    (scene() * 0 + 9, "the picture is one flat colour"),
    (scene()[:50], "the size changed from 80x60 to 80x50"),
    (patched(scene(), 0), "only a region of 4x4 pixels at 30,20 differs"),
    (scene(2), None),
    (np.concatenate([scene()[:50] * 1.06, scene()[50:]]), None),
    (scene() ** 1.1, None)], ids=lambda value: value if isinstance(value, str) else "")
def test_a_change_is_named_only_where_it_explains_the_difference(tmp_path, actual, words):
    assert change(tmp_path, scene(), actual) == words


def test_a_thing_that_went_has_not_moved(tmp_path):
    empty = scene() * 0 + 20
    both = patched(patched(empty, 100, 0, 0), 100)
    assert change(tmp_path, both, patched(empty, 100, 0, 0)).startswith("only a region")
    assert change(tmp_path, patched(empty, 100), patched(empty, 100, left=39)) == \
        "what differs moved 9 pixels right"


def test_a_change_of_metadata_alone_is_told_so(tmp_path):
    golden = write_capture(tmp_path / "golden", [flat()])
    actual = write_capture(tmp_path / "actual", [flat()], {**METADATA, "max_cll": 900})
    assert hdrsink("compare", golden, actual, status=1).stdout.endswith(
        "1 differs; only the metadata differs\n")


@pytest.mark.parametrize("level, status", [(0.5, 1), (0, 0)])
def test_a_fallback_to_srgb_is_the_first_thing_said(tmp_path, level, status):
    for name, chain in ("golden", ""), ("actual", "B8G8R8A8_UNORM sRGB"):
        capture(tmp_path / name, f"swapchain 8x8 {chain}; fill {level} 0 0; present 30")
    lines = hdrsink("compare", "golden", "actual", cwd=tmp_path, status=status).stdout.splitlines()
    for line in lines[0], lines[-1]:
        assert re.search(r"the swapchain changed from HDR10 \(\w+\) to sRGB \(B8G8R8A8_UNORM", line)


@pytest.mark.parametrize("golden, actual, words", [
    ("abcdef", "xabcde", "1 frame late from surface0/000000 on"),
    ("abcdef", "abbbcd", "2 frames late from surface0/000002 on"),
    ("abcdef", "bcdefg", "1 frame early from surface0/000000 on"),
    ("abcd", "aabcd", "1 frame late from surface0/000001 on"),
    ("aaabbbccc", "aaaabbbcc", "1 frame late from surface0/000003 on"),
    ("abcdef", "abbdef", None), ("abcdef", "abdcef", None), ("abcd", "abca", None)])
def test_a_sequence_that_is_late_or_early_is_told_so(tmp_path, golden, actual, words):
    for name, letters in ("golden", golden), ("actual", actual):
        write_capture(tmp_path / name, [flat(ord(letter) * 500) for letter in letters])
    for _ in "the same bytes", "the same samples":
        said = json.loads(hdrsink("compare", "golden", "actual", "--json", cwd=tmp_path,
                                  status=1).stdout).get("change", "")
        assert said == f"the sequence is {words}" if words else "sequence" not in said
        for number, letter in enumerate(golden):
            write(frame_path(tmp_path / "golden", number), flat(ord(letter) * 500), level=0,
                  metadata=METADATA, embedded={})


@pytest.fixture(name="many")
def many_fixture(tmp_path):
    """Of 100 frames, 0 to 39 and 50 to 89 are brighter, 7 most of all, and 90 to 99 are gone."""
    golden = [flat(30000 + number, 8, 8) for number in range(100)]
    gains = [1.5 if number == 7 else 1 if 40 <= number < 50 else 1.06 for number in range(90)]
    write_capture(tmp_path / "golden", golden)
    write_capture(tmp_path / "actual",
                  [codes_of(nits(codes) * gain) for codes, gain in zip(golden, gains)])
    return tmp_path


def test_many_failures_fit_a_screen_and_the_other_outputs_stay_whole(many):
    def lines(*flags, status=1):
        return hdrsink("compare", "golden", "actual", *flags, cwd=many,
                       status=status).stdout.splitlines()
    short = lines("--report=report", "--junit=junit.xml")
    assert len(short) <= SCREEN
    assert short[:4] == ["differs  surface0/000000 to 000039, 000050 to 000089 (80 frames)",
                         "         in the worst, the whole picture is 50% brighter",
                         "missing  surface0/000090 to 000099 (10 frames)",
                         "worst    surface0/000007"]
    assert [line.split()[0] for line in short[-3:]] == ["report", "accept", "FAILED"]
    assert len(list(ElementTree.parse(many / "junit.xml").iter("failure"))) == 90
    assert sum(line.startswith("differs") for line in lines("--verbose")) == 80
    assert len(lines("--update", status=0)) <= SCREEN


def test_many_unreadable_goldens_fit_a_screen(many):
    for path in many.glob("golden/*/*.png"):
        path.write_text("version https://git-lfs.github.com/spec/v1\n")
    result = hdrsink("compare", "golden", "actual", cwd=many, status=2)
    assert "git lfs pull" in result.stderr and "87 more" in result.stderr
    assert len((result.stdout + result.stderr).splitlines()) <= SCREEN


def test_goldens_that_were_not_fetched_are_not_offered_for_replacing(tmp_path):
    for name in "golden", "actual":
        write_capture(tmp_path / name, [flat()])
    frame_path(tmp_path / "golden").write_text("version https://git-lfs.github.com/spec/v1\n")
    assert accept_line(hdrsink("compare", "golden", "actual", cwd=tmp_path, status=2)) is None


def accept_line(result):
    return next((line[9:] for line in result.stdout.splitlines() if line.startswith("accept ")),
                None)


@pytest.mark.parametrize("name", ["golden", "-it's $HOME; `x`", "two\nlines\udcff"])
def test_the_printed_command_accepts_the_change_under_the_same_criteria(tmp_path, name):
    write_capture(tmp_path / name, [flat(), flat()])
    write_capture(tmp_path / "actual", [flat(30001), flat(30001)])
    words = "compare", "--exact", "--", name, "actual"
    run("bash", "-c", accept_line(hdrsink(*words, cwd=tmp_path, status=1)), cwd=tmp_path)
    assert accept_line(hdrsink(*words, cwd=tmp_path)) is None


def test_a_test_offers_only_the_frames_of_a_sound_run(tmp_path):
    def golden_test(script, *flags, status):
        return hdrsink("test", "--golden=golden", *flags, CLIENT, f"swapchain 8x8; {script}",
                       cwd=tmp_path, status=status)
    golden_test("present", "--update", status=0)
    changed = "fill .3 .3 .3; present"
    assert accept_line(golden_test(f"{changed}; exit 3", status=3)) is None
    assert '"accept":' not in (tmp_path / "hdrsink-capture-report" / "index.html").read_text()
    assert accept_line(golden_test(changed, "--accept-with=make ok", status=1)) == "make ok"
    result = golden_test(changed, status=1)
    assert result.stdout.splitlines()[-3].endswith("hdrsink-capture-report/index.html")
    run("sh", "-c", accept_line(result), cwd=tmp_path)
    golden_test(changed, status=0)


def test_only_the_named_frames_are_accepted(many):
    golden, actual = many / "golden", many / "actual"
    compare(golden, actual, "--update", "--only=surface0/000003", "--only=surface0/000095.png",
            status=0)
    after = {frame["name"][-2:]: frame["status"] for frame in compare(golden, actual, status=1)}
    assert (after["02"], after["03"], after["94"], "95" in after) == \
        ("differs", "same", "missing", False)
    assert "no such frame" in hdrsink("compare", golden, actual, "--update", "--only=000004",
                                      status=2).stderr


def test_a_diff_picture_shows_golden_actual_and_heat_while_the_frame_differs(tmp_path):
    before = np.full((30, 60, 3), [200, 100, 50])
    after = patched(before, [0, 0, 255], 10, 20)
    for name, second in ("golden", before), ("actual", after):
        write(tmp_path / name / "menu" / "a.png", before, cicp=None, depth=8)
        write(tmp_path / name / "menu" / "b.png", second, cicp=None, depth=8)
    hdrsink("compare", "golden", "actual", "--diff=diff", cwd=tmp_path, status=1)
    path, = (tmp_path / "diff").rglob("*.png")
    assert path == tmp_path / "diff/menu/b-diff.png" and "sRGB" in dict(png_chunks(path))
    golden, actual, heat = (png_samples(path)[-30:, left:left + 60] for left in (0, 63, 126))
    assert (golden == before).all() and (actual == after).all()
    assert ((heat == 255).all(axis=-1) == (before != after).any(axis=-1)).all()
    hdrsink("compare", "golden", "golden", "--diff=diff", cwd=tmp_path)
    assert not path.exists()
    assert "count as frames" in hdrsink("compare", "golden", "actual", "--diff=golden/diff",
                                        cwd=tmp_path, status=2).stderr


def rendered(path):
    need("cmark-gfm")
    html = run("cmark-gfm", "--unsafe", *"-e table -e autolink -e strikethrough".split(),
               path).stdout
    return ElementTree.fromstring(f"<div>{html.replace('<br>', '<br/>')}</div>")


@pytest.mark.parametrize("name", [
    "*a* _b_ ~~c~~ <img src=x> [d](e) &amp;", "a | b \\| c", "``` `x` ``", "@team #12 :tada: $x$",
    "www.example.com me@example.com", "1. # - > \\", "a_b_c (_d_e) f_g_ *h*, www. 2._i_"])
def test_names_stay_text_in_markdown(tmp_path, name):
    write(tmp_path / "golden" / f"{name}.png", flat())
    write(tmp_path / "actual" / f"{name}.png", flat(0))
    hdrsink("compare", "golden", "actual", "--markdown=new/summary.md", cwd=tmp_path, status=1)
    page = rendered(tmp_path / "new" / "summary.md")
    assert not {"a", "em", "del", "img", "ol"} & {element.tag for element in page.iter()}
    assert "".join(page.findall(".//td")[1].itertext()) == name
    assert f"The worst frame is {name}" in ["".join(p.itertext()) for p in page.iter("p")]
    outside_code = "".join((node.tail or "") + ("" if node.tag == "code" else node.text or "")
                           for node in page.iter())
    assert not set("@#$") & set(outside_code)


def test_markdown_tells_the_verdict_of_each_command(tmp_path):
    def summary(*words, status, **options):
        hdrsink(words[0], "--markdown=summary.md", *words[1:], cwd=tmp_path, status=status,
                **options)
        return (tmp_path / "summary.md").read_text()
    test = "test", "--golden=golden", "-o", "out"
    assert summary(*test, "--update", CLIENT, "swapchain 8x8; present", status=0).startswith(
        "### hdrsink test: UPDATED\n")
    text = summary(*test, "--expect-peak=1-2", CLIENT, "swapchain 8x8; fill .5 .5 .5; present",
                   status=1)
    assert text.startswith("### hdrsink test: FAILED: check, compare\n")
    for part in "| expect-peak |", "| differs |", "index.html", "--update":
        assert part in text
    assert "| expect-peak |" in summary("check", "out", "--expect-peak=1-2", status=1)
    assert re.findall("###.*", summary("compare", "golden", "absent", status=2)) == \
        ["### hdrsink compare: FAILED"]
    assert len(re.findall("###", summary("check", "out", status=0,
                                         env={"GITHUB_STEP_SUMMARY": "summary.md"}))) == 2
    assert "cannot write" in hdrsink("check", "out", f"--markdown={os.curdir}", cwd=tmp_path,
                                     status=2).stderr
