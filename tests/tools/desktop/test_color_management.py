"""color-management-v1, and pass-through. The numbers are those of the protocol's XML."""
import json
import re
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

import reference as ref
from desktops import TOPLEVEL, events, named, on_desktop, sections
from support import (CLIENT, SOURCE, embedded_json, frame_path, hdrsink, journal, png_chunks,
                     png_samples)

MANAGER = "wl wp_color_manager_v1"
BT1886, GAMMA22, GAMMA28, LINEAR, SRGB, EXTENDED_SRGB, PQ, HLG = 1, 2, 3, 5, 9, 10, 11, 13
NAMED_SRGB, NAMED_BT2020, NAMED_P3, NAMED_ADOBE = 1, 6, 9, 10
TEN, HALF, EIGHT = "A2B10G10R10_UNORM_PACK32", "R16G16B16A16_SFLOAT", "B8G8R8A8_UNORM"
COLORED = f"{TOPLEVEL} {MANAGER} get_surface color surface;"
WATCHING = (f"{TOPLEVEL} {MANAGER} get_output output wl_output;"
            f"{MANAGER} get_surface_feedback feedback surface; wl-sync; say ---;")
ASK = "wl {} image; wl-sync; wl image get_information info; wl-await info.done; say ---;"
ASK_BOTH = ASK.format("output get_image_description") + ASK.format("feedback get_preferred")


def millionths(primaries):
    return " ".join(str(round(value * 1e6)) for point in primaries for value in point)


def description(curve, primaries, *requests):
    return "; ".join([f"{MANAGER} create_parametric_creator creator",
                      f"wl creator set_tf_named {curve}",
                      f"wl creator set_primaries_named {primaries}" if isinstance(primaries, int)
                      else f"wl creator set_primaries {millionths(primaries)}",
                      *(f"wl creator {request}" for request in requests),
                      "wl creator create image;"])


def described(*arguments):
    return description(*arguments) + "wl-await image.ready; wl color set_image_description image 0;"


def information(lines):
    return dict(line[len("info."):].partition(" ")[::2] for line in named(lines, "info."))


OLED = {"primaries": millionths(ref.BT2020), "primaries_named": "6", "tf_named": "11",
        "luminances": "1 800 203", "target_primaries": millionths(ref.P3),
        "target_luminance": "1 800", "target_max_cll": "800", "target_max_fall": "200", "done": ""}


def test_the_output_and_the_surface_give_the_display_and_follow_the_scenario(tmp_path):
    _, output, preferred, change, later_output, later_preferred, _ = sections(events(
        "wayland", tmp_path, WATCHING + ASK_BOTH + "swapchain 8x8; present; wl-read; say ---;" +
        ASK_BOTH, display="oled", scenario="1:display=sdr"))
    assert information(output) == information(preferred) == OLED
    sdr = information(later_output)
    assert sdr == information(later_preferred)
    assert (sdr["tf_named"], sdr["primaries_named"], sdr["luminances"]) == \
        ("9", "1", "2000 203 203")
    assert change.index("output.image_description_changed") < change.index("wl_output.done")
    identity = later_preferred[0].split()[1]
    assert f"feedback.preferred_changed {identity}" in change
    assert preferred[0] != f"image.ready {identity}"


def test_the_reference_white_is_the_sdr_white(tmp_path):
    lines = events("wayland", tmp_path, WATCHING + ASK_BOTH, display="hdr400", sdr_white=120)
    assert information(lines)["luminances"] == "4000 400 120"


def power(exponent):
    return lambda signal: np.sign(signal) * np.abs(signal) ** exponent


ODD = ((0.66, 0.33), (0.25, 0.65), (0.14, 0.07), (0.31, 0.32))
# The script that describes; the format; primaries, curve and nits of 1.0.
CODINGS = [
    ("", EIGHT, ref.BT709, ref.srgb_decode, 203),
    (described(PQ, NAMED_BT2020), TEN, ref.BT2020, ref.pq_decode, 1),
    (described(PQ, NAMED_P3), TEN, ref.P3, ref.pq_decode, 1),
    (described(PQ, NAMED_SRGB), HALF, ref.BT709, ref.pq_decode, 1),
    (described(HLG, NAMED_BT2020), TEN, ref.BT2020, ref.hlg_decode, 1000),
    (described(GAMMA22, ODD), EIGHT, ODD, power(2.2), 203),
    (described(GAMMA28, NAMED_ADOBE), TEN, ref.ADOBE, power(2.8), 203),
    (described(BT1886, NAMED_SRGB), TEN, ref.BT709, power(2.4), 203),
    (described(SRGB, NAMED_P3), EIGHT, ref.P3, ref.srgb_decode, 203),
    (described(GAMMA22, NAMED_P3, "set_luminances 0 600 200"), TEN, ref.P3, power(2.2), 600),
    (described(LINEAR, NAMED_BT2020), HALF, ref.BT2020, power(1), 203),
    (described(EXTENDED_SRGB, NAMED_SRGB), HALF, ref.BT709, ref.srgb_decode, 203),
    (f"{MANAGER} create_windows_scrgb image; wl color set_image_description image 0;",
     HALF, ref.BT709, power(1), 80),
    ("wl color unset_image_description;", HALF, ref.BT709, ref.srgb_decode, 203),
]


def stored_nits(folder, frame):
    return ref.pq_decode(png_samples(frame_path(folder, frame))[0, 0] / 65535)


def test_pass_through_is_decoded_by_the_description_of_its_commit(tmp_path):
    script, expected = COLORED, []
    for setup, pixel_format, primaries, decode, nits in CODINGS:
        is_extended = f"tf_named {LINEAR};" in setup or f"tf_named {EXTENDED_SRGB};" in setup or \
            "scrgb" in setup
        # Each is exact in its format.
        signal = np.array([2.5, 1.5, 0.25] if is_extended else [0.75, 0.5, 0.25]
                          if pixel_format == HALF else [2 / 3, 1 / 3, 0])
        script += f"swapchain 8x8 {pixel_format} pass-through; {setup}" \
                  f"fill {' '.join(map(str, signal))}; present;"
        expected.append(np.clip(ref.to_bt2020(decode(signal) * nits, primaries), 0, None))
    events("wayland", tmp_path, script)
    for frame, nits in enumerate(expected):
        assert ref.delta_e(stored_nits(tmp_path, frame), nits) < 0.1, CODINGS[frame]
    assert all(line["offered"] for line in journal(tmp_path, "swapchain"))


def test_pass_through_is_offered_last_and_in_every_format(tmp_path):
    lines = events("wayland", tmp_path, COLORED + "query", display="sdr")
    formats = json.loads(lines[-1])["formats"]
    srgb = [pair for pair in formats if pair[1] == "SRGB_NONLINEAR_KHR"]
    assert formats == srgb + [[pixel_format, "PASS_THROUGH_EXT"] for pixel_format, _ in srgb]


def test_a_description_overrides_an_srgb_swapchain_and_no_other(tmp_path):
    events("wayland", tmp_path, COLORED + described(PQ, NAMED_BT2020) +
           f"swapchain 8x8 {TEN} sRGB; fill 1 1 1; present;"
           f"swapchain 8x8 {HALF} scRGB; fill 1 1 1; present;" + described(SRGB, NAMED_SRGB) +
           f"swapchain 8x8 {TEN} sRGB; fill 1 1 1; present")
    frames = journal(tmp_path, "frame")
    assert [round(line["measured"]["max_nits"]) for line in frames] == [10000, 80, 203]
    assert ["image_description" in line for line in frames] == [True, False, False]


def test_source_encoding_labels_what_h273_can(tmp_path):
    events("wayland", tmp_path, COLORED + f"swapchain 8x8 {TEN} pass-through;" +
           described(HLG, NAMED_BT2020) + "present;" + described(GAMMA22, ODD) + "present",
           encoding="source")
    assert [list(dict(png_chunks(frame_path(tmp_path, frame)))["cICP"]) for frame in (0, 1)] == \
        [[9, 18, 0, 1], [9, 16, 0, 1]]


MASTERED = described(PQ, NAMED_BT2020, f"set_mastering_display_primaries {millionths(ref.P3)}",
                     "set_mastering_luminance 50 4000", "set_max_cll 900", "set_max_fall 400")


def test_mastering_data_becomes_the_frames_metadata(tmp_path):
    events("wayland", tmp_path, COLORED + f"swapchain 8x8 {TEN} pass-through;" + MASTERED +
           "present; wl color destroy; present")
    mastered, plain = journal(tmp_path, "frame")
    assert mastered["metadata"] == {
        "red": [0.68, 0.32], "green": [0.265, 0.69], "blue": [0.15, 0.06],
        "white": [0.3127, 0.329], "max_luminance": 4000, "min_luminance": 0.005, "max_cll": 900,
        "max_fall": 400}
    assert (mastered["image_description"]["transfer"], plain["metadata"]) == ("pq", None)
    path = frame_path(tmp_path)
    assert embedded_json(path)["image_description"] == mastered["image_description"]
    assert dict(png_chunks(path))["cLLI"] == (9000000).to_bytes(4) + (4000000).to_bytes(4)
    assert "as HDR10" in hdrsink("info", path).stdout
    assert "warning" not in hdrsink("info", frame_path(tmp_path, 1)).stdout


def test_the_summary_tells_the_description(tmp_path):
    script = COLORED + f"swapchain 8x8 {TEN} pass-through;" + \
        described(GAMMA22, NAMED_P3, "set_luminances 0 600 200") + "present"
    assert "as gamma2.2 with P3, 1.0 at 600 nits" in \
        on_desktop("wayland", tmp_path, CLIENT, script).stderr


def findings(folder, *options):
    result = json.loads(hdrsink("check", folder, "--json", *options, status=None).stdout)
    return {finding["rule"] for finding in result["findings"]}


def test_a_crash_keeps_the_description_of_the_last_frame(tmp_path):
    script = COLORED + f"swapchain 640x360 {HALF} pass-through;" + MASTERED + \
        "present 2; touch; present"
    events("wayland", tmp_path / "well", script, effort="small")
    on_desktop("wayland", tmp_path / "dead", CLIENT, f"{script}; kill", status=137, effort="small")
    assert frame_path(tmp_path / "dead", 2).read_bytes() == \
        frame_path(tmp_path / "well", 2).read_bytes()


def test_check_judges_a_frame_by_its_description(tmp_path):
    swapchain = COLORED + f"swapchain 8x8 {TEN} pass-through;"
    events("wayland", tmp_path, swapchain + "fill 1 1 1; present")
    assert findings(tmp_path) == set()
    assert findings(tmp_path, "--expect-color-space", "HDR10") == {"expect-color-space"}
    events("wayland", tmp_path, swapchain + MASTERED + "rect 0 0 1 1 0.75 0.75 0.75; present")
    for space in "HDR10", "pass-through":
        assert findings(tmp_path, "--expect-color-space", space) == {"pixels-above-cll"}


@pytest.mark.parametrize("script, last", [
    (description(PQ, ((0.3, 0.3),) * 4), "image.failed 1"),
    (description(HLG, NAMED_SRGB), "image.failed 1"),
    (description(HLG, NAMED_SRGB) + "wl color set_image_description image 0;",
     "error wp_color_management_surface_v1 1"),
    (description(PQ, NAMED_BT2020) + "wl image get_information info;",
     "error wp_image_description_v1 1"),
    (description(6, NAMED_SRGB), "error wp_image_description_creator_params_v1 3"),
    (description(PQ, NAMED_SRGB, "set_tf_named 9"),
     "error wp_image_description_creator_params_v1 1"),
    (description(PQ, NAMED_SRGB, "set_mastering_luminance 10000 1"),
     "error wp_image_description_creator_params_v1 5"),
    (f"{MANAGER} create_parametric_creator a; wl a create b;",
     "error wp_image_description_creator_params_v1 0"),
    (f"{MANAGER} get_surface again surface;", "error wp_color_manager_v1 1")])
def test_what_cannot_be_decoded_is_refused(tmp_path, script, last):
    assert events("wayland", tmp_path, COLORED + script + "wl-sync")[-1].startswith(last)


def test_our_tables_are_those_of_the_protocols_xml():
    path = Path("/usr/share/wayland-protocols/staging/color-management/color-management-v1.xml")
    if not path.exists():
        pytest.skip("this wayland-protocols is older than color-management-v1")
    source = (SOURCE / "tools/desktop/wayland/color_protocol.c").read_text()
    letters = {"new_id": "n", "object": "o", "uint": "u", "int": "i", "string": "s", "fd": "h"}
    for interface in ElementTree.parse(path).iter("interface"):
        if interface.get("version") and f'"{interface.get("name")}"' in source:
            ours = source[:source.index(f'"{interface.get("name")}"')].split("struct wl_interface ")
            assert re.findall(r'{"(\w+)", "(\w*)"', ours[-2]) == [
                (message.get("name"), "".join(letters[a.get("type")] for a in message.iter("arg")))
                for kind in ("request", "event") for message in interface.iter(kind)
                if not message.get("since")]
