"""Each rule of `hdrsink check`, on a Vulkan client that commits the fault or narrowly does not.
Every test states all of the findings, so a rule that fires on another's fault fails it too."""
import re

import numpy as np
import pytest

import reference
from checking import HDR10, SDR, check, flood, metadata, pq_code, spans, spot
from support import BT2020, SOURCE, capture, frame_path, hdrsink, journal

RED, GREEN, BLUE, WHITE = (f"{x} {y}" for x, y in reference.BT2020)
UNKNOWN = "0 0 0 0 0 0 0 0"
SCRGB = "swapchain 8x8 R16G16B16A16_SFLOAT scRGB"
HALF_PQ = "swapchain 8x8 R16G16B16A16_SFLOAT HDR10"
BLACK = "swapchain 8x8 B8G8R8A8_UNORM sRGB"
HLG = "swapchain 8x8 A2B10G10R10_UNORM_PACK32 HLG"
NATIVE = "swapchain 8x8 A2B10G10R10_UNORM_PACK32 native"
SEVERITIES = {
    "error": "metadata-not-finite chromaticity-range primaries-order luminance-units "
             "luminance-order fall-above-cll pixels-above-cll pixels-above-fall pixels-not-finite "
             "dimming-unsupported format-not-offered capture-incomplete frame-name",
    "warning": "metadata-missing metadata-lost metadata-unknown metadata-on-sdr "
               "cll-above-mastering sdr-in-hdr out-of-date-ignored colorspace-not-enabled",
    "note": "exceeds-display no-highlights pixels-clipped blank-frames pixels-at-limit "
            "raised-black eight-bit-steps",
}
SEVERITY = {rule: severity for severity, rules in SEVERITIES.items() for rule in rules.split()}


def declaring(*primaries, **values):
    return f"{HDR10}; {metadata(' '.join(primaries) or BT2020, **values)}"


def pq(nits, steps=0):
    return (pq_code(nits) + steps) / 1023


def half(value, steps):
    """The half float that lies `steps` above the one nearest to `value`."""
    return float((np.float16(value).view(np.uint16) + np.uint16(steps)).view(np.float16))


def ramp(largest):
    bars = "; ".join(f"rect {4 * i} 0 4 80 {(130 + 2 * i) / largest} 0 0" for i in range(20))
    return f"swapchain 80x80; {metadata()}; {bars}"


def case(rule, name, fault, miss, named=(), **settings):
    return pytest.param(rule, fault, miss, named, settings, id=f"{rule}: {name}")


# The rule; a script that breaks it in every frame; one that is close; what the finding must name.
CASES = [
    case("metadata-not-finite", "NaN", declaring(cll="nan"), declaring(cll=0), ["MaxCLL is nan"]),
    case("metadata-not-finite", "infinite", declaring(most="inf"), declaring(most=10000),
         ["maxLuminance is inf"]),
    case("metadata-not-finite", "negative", declaring(least=-1e-6), declaring(least="-0.0"),
         ["minLuminance is -1e-06"]),
    case("metadata-not-finite", "a primary", declaring("nan 0.292", GREEN, BLUE, WHITE),
         declaring(UNKNOWN), ["displayPrimaryRed.x"]),
    case("chromaticity-range", "above 1", declaring("1.001 0", "0 1", BLUE, WHITE),
         declaring("1 0", "0 1", BLUE, WHITE), ["displayPrimaryRed.x is 1.001"]),
    case("chromaticity-range", "DXGI's unit",
         declaring("34000 16000 13250 34500 7500 3000 15635 16450"),
         declaring("0.68 0.32 0.265 0.69 0.15 0.06 0.3127 0.329"), ["DXGI", "50000"]),
    case("primaries-order", "swapped", declaring(BLUE, GREEN, RED, WHITE),
         declaring(RED, GREEN, BLUE, "0 0"), ["Red and blue are swapped"]),
    case("primaries-order", "rotated", declaring(GREEN, BLUE, RED, WHITE),
         declaring("0 0 0 0 0 0", WHITE), ["green, blue, red", "HEVC"]),
    case("primaries-order", "white outside", declaring("0.6 0.3 0.3 0.6 0.15 0.06 0.451 0.451"),
         declaring("0.6 0.3 0.3 0.6 0.15 0.06 0.449 0.449"), ["white is outside"]),
    case("luminance-units", "above PQ", declaring(most=10001), declaring(most=10000),
         ["maxLuminance is 10001"]),
    case("luminance-units", "DXGI's unit", declaring(most=10000000, least=0),
         declaring(most=1000, least=0), ["DXGI_HDR_METADATA_HDR10", "should be 1000."]),
    case("luminance-units", "a light level", declaring(cll=10001), declaring(most=0, cll=10000),
         ["MaxCLL is 10001"]),
    case("luminance-order", "equal", declaring(least=1000), declaring(least=999.9),
         ["minLuminance 1000", "maxLuminance 1000"]),
    case("luminance-order", "DXGI's unit", declaring(least=500000), declaring(most=0, least=50),
         ["stands for 50 nits"]),
    case("fall-above-cll", "by one nit", declaring(cll=400, fall=401),
         declaring(cll=400, fall=400), ["MaxFALL 401", "MaxCLL 400"]),
    case("fall-above-cll", "swapped", f"{declaring(cll=270, fall=500)}; {spot(pq(250))}",
         declaring(cll=0, fall=500), ["swapped"]),
    case("pixels-above-cll", "10-bit PQ", f"{declaring(cll=1000)}; {spot(pq(1000, 2))}",
         f"{declaring(cll=1000)}; {spot(pq(1000, 1))}",
         [f"{reference.pq_decode(pq(1000, 2)):.1f} nits", "MaxCLL is 1000"], display="reference"),
    case("pixels-above-cll", "one channel", f"{declaring(cll=400)}; rect 7 7 1 1 0 0 {pq(420)}",
         f"{declaring(cll=400)}; rect 7 7 1 1 0 0 {pq(400)}"),
    case("pixels-above-cll", "half-float PQ",
         f"{HALF_PQ}; {metadata(cll=1000)}; {spot(half(reference.pq_encode(1000), 2))}",
         f"{HALF_PQ}; {metadata(cll=1000)}; {spot(half(reference.pq_encode(1000), 1))}",
         display="reference"),
    case("pixels-above-cll", "scRGB", f"{SCRGB}; {metadata(cll=1000)}; {spot(half(12.5, 3))}",
         f"{SCRGB}; {metadata(cll=1000)}; {spot(half(12.5, 2))}", display="reference"),
    case("pixels-above-cll", "HLG", f"{HLG}; {metadata(cll=980)}; {spot(1)}",
         f"{HLG}; {metadata(most=600, cll=600)}; {spot(1)}"),
    case("pixels-above-cll", "AMD native", f"{NATIVE}; {metadata(cll=990)}; {spot(1)}",
         f"{NATIVE}; {metadata(cll=1000)}; {spot(1)}"),
    case("pixels-above-fall", "10-bit PQ", f"{declaring(fall=400)}; {flood(pq(400, 2))}",
         f"{declaring(fall=400)}; {flood(pq(400, 1))}", ["MaxFALL is 400"]),
    case("pixels-above-fall", "one pixel more",
         f"{declaring(fall=250)}; rect 0 0 8 4 {pq(500)} 0 0; rect 0 4 1 1 {pq(500)} 0 0",
         f"{declaring(fall=250)}; rect 0 0 8 4 {pq(500)} 0 0"),
    case("pixels-not-finite", "NaN", f"{SCRGB}; {metadata()}; {spot(5)}; rect 7 7 1 1 0 nan 0",
         f"{SCRGB}; {metadata()}; {spot(5)}; rect 7 7 1 1 0 0 0 nan", ["1 pixel with"]),
    case("pixels-not-finite", "infinite", f"{SCRGB}; {metadata(cll=1000)}; rect 0 0 2 1 inf 0 0",
         f"{SCRGB}; {metadata()}; {spot(125)}", ["2 pixels with"], display="reference"),
    case("format-not-offered", "HDR10 on an SDR display", f"no-validation; {declaring()}",
         f"swapchain 8x8 A2B10G10R10_UNORM_PACK32 sRGB; {spot(1)}",
         ["A2B10G10R10_UNORM_PACK32 with HDR10_ST2084_EXT"], display="sdr", frames="none"),
    case("format-not-offered", "each half is listed",
         f"no-validation; swapchain 8x8 B8G8R8A8_UNORM HDR10; {spot(0.7)}; {metadata()}",
         f"swapchain 8x8 A2R10G10B10_UNORM_PACK32 HDR10; {spot(0.7)}; {metadata()}"),
    case("metadata-missing", "HDR10", HDR10, declaring(UNKNOWN, least=0), ["HDR10"]),
    case("metadata-missing", "HLG needs none", HDR10, f"{HLG}; {spot(1)}"),
    case("metadata-missing", "scRGB", f"{SCRGB}; {spot(5)}", f"{SCRGB}; {spot(5)}; {metadata()}"),
    case("metadata-unknown", "all zero",
         f"{HALF_PQ}; {spot(0.7)}; {metadata(UNKNOWN, most=0, least=0)}",
         f"{HALF_PQ}; {spot(0.7)}; {metadata(UNKNOWN, most=0, least=0, cll=700)}"),
    case("metadata-on-sdr", "MaxCLL 2000", f"{SDR}; {flood(1)}; {metadata(most=0, cll=2000)}",
         f"{SDR}; {flood(1)}; {metadata(UNKNOWN, most=0, least=0)}", ["sRGB", "2000"]),
    case("metadata-on-sdr", "above SDR white", f"{SDR}; {metadata(most=204)}",
         f"{SDR}; {flood(1)}; {metadata(most=203, cll=100, fall=50)}"),
    case("cll-above-mastering", "by one nit", declaring(cll=1001), declaring(cll=1000),
         ["MaxCLL 1001", "maxLuminance 1000", "Mesa"]),
    case("cll-above-mastering", "unknown maximum", declaring(cll=2000),
         declaring(most=0, cll=2000)),
    case("sdr-in-hdr", "a quarter", f"{declaring()}; rect 0 0 8 2 1 1 1",
         f"{declaring()}; rect 0 0 5 3 .99 .99 .99", ["25%"], display="reference"),
    case("sdr-in-hdr", "near white", f"{declaring()}; {flood(pq(8000, 1))}",
         f"{declaring()}; {flood(pq(8000, -1))}", ["100%"], display="reference"),
    case("pixels-at-limit", "an overlay", f"{declaring()}; rect 0 0 5 3 1 1 1",
         f"{declaring()}; rect 0 0 5 3 .997 .997 .997", ["15 pixels"], display="reference"),
    case("raised-black", "limited range", f"{declaring()}; {flood(64 / 1023)}; {spot(pq(350))}",
         f"{declaring()}; {flood(64 / 1023)}; {spot(pq(350))}; rect 7 7 1 1 0 0 0", ["64 to 940"]),
    case("raised-black", "a declared black", f"{declaring()}; {flood(64 / 1023)}; {spot(pq(350))}",
         f"{declaring(least=0.1)}; {flood(64 / 1023)}; {spot(pq(350))}"),
    case("eight-bit-steps", "in a large frame", ramp(255), ramp(256), ["8-bit"]),
    case("blank-frames", "SDR", BLACK, f"{BLACK}; {spot(1 / 255)}", ["black"]),
    case("exceeds-display", "peak", f"{declaring()}; {spot(pq(400, 2))}",
         f"{declaring()}; {spot(pq(400, 1))}", ["hdr400 reaches 400"], display="hdr400"),
    case("exceeds-display", "full frame", f"{declaring()}; {flood(pq(600, 2))}",
         f"{declaring()}; {flood(pq(600))}", ["600 over a full frame"]),
    case("exceeds-display", "local dimming off", f"{declaring()}; {spot(pq(700))}; dimming 0",
         f"{declaring()}; {spot(pq(700))}; dimming 1", ["600 with local dimming off"]),
    case("no-highlights", "SDR white", f"{declaring()}; {flood(pq(203, 1))}",
         f"{declaring()}; {spot(pq(203, 2))}", ["SDR white is 203"]),
    case("no-highlights", "the sdr-white setting", declaring(), f"{declaring()}; {spot(pq(420))}",
         ["SDR white is 400"], sdr_white=400),
    case("no-highlights", "SDR in scRGB needs no metadata", f"{SCRGB}; {flood(1)}",
         f"{SDR}; {flood(1)}"),
    case("pixels-clipped", "above PQ", f"{SCRGB}; {metadata()}; {spot(126)}",
         f"{SCRGB}; {metadata()}; {spot(125)}", ["1 pixel outside"], display="reference"),
    case("pixels-clipped", "outside BT.2020", f"{SCRGB}; {metadata()}; rect 0 0 3 1 -3 5 0",
         f"{SCRGB}; {metadata()}; rect 0 0 3 1 -2.5 5 0", ["3 pixels outside"]),
]


def judged(folder, script, run_status=0, **settings):
    """The findings, once their severities and both kinds of exit status have been verified."""
    capture(folder, script, status=run_status, **settings)
    findings = check(folder, status=None)
    severities = [SEVERITY[each["rule"]] for each in findings]
    assert [each["severity"] for each in findings] == severities
    hdrsink("check", folder, status=int("error" in severities))
    hdrsink("check", folder, "--strict", status=int(bool(set(severities) - {"note"})))
    return findings


def words_of(finding):
    return " ".join(finding[key] for key in ("message", "cause", "fix"))


@pytest.mark.parametrize("rule, fault, miss, named, settings", CASES)
def test_a_fault_is_one_finding_and_its_near_miss_is_none(tmp_path, rule, fault, miss, named,
                                                          settings):
    findings = judged(tmp_path / "fault", f"{fault}; present 3", **settings)
    assert spans(findings) == [(rule, 0, 2)]
    assert [word for word in named if word not in words_of(findings[0])] == []
    assert judged(tmp_path / "miss", f"{miss}; present 3", **settings) == []


@pytest.mark.parametrize("fault, rule", [
    (declaring("68 32 26.5 69 15 6 31.27 32.9"), "chromaticity-range"),
    (declaring(most=20000), "luminance-units"),
])
def test_dxgi_is_not_blamed_where_its_unit_does_not_fit(tmp_path, fault, rule):
    finding, = judged(tmp_path, f"{fault}; present")
    assert finding["rule"] == rule and "DXGI" not in words_of(finding)


def test_a_finding_covers_only_the_frames_with_the_fault(tmp_path):
    good, bad = metadata(cll=500, fall=400), metadata(cll=400, fall=500)
    script = f"{HDR10}; present; {good}; present 2; {bad}; present 3; {bad}; {good}; present"
    assert spans(judged(tmp_path, script)) == [("metadata-missing", 0, 0), ("fall-above-cll", 3, 5)]


def test_metadata_is_lost_unless_it_is_set_again_on_the_new_swapchain(tmp_path):
    start = f"{declaring()}; present; {HDR10}"
    assert spans(judged(tmp_path / "lost", f"{start}; present")) == [("metadata-lost", 1, 1)]
    assert journal(tmp_path / "lost", "frame")[1]["metadata"] is None
    assert judged(tmp_path / "set", f"{start}; {metadata()}; present") == []
    assert judged(tmp_path / "sdr", f"{start}; {SDR}; present") == []


@pytest.mark.parametrize("fault, miss, vuid", [
    (f"{BLACK} dimming=1; {spot(1)}", f"{BLACK} dimming=0; {spot(1)}", "04449"),
    (f"{SDR}; dimming 1", SDR, "04618"),
    (f"{SDR}; dimming 0", SDR, "04618"),
])
def test_local_dimming_is_asked_only_of_a_display_that_has_it(tmp_path, fault, miss, vuid):
    finding, = judged(tmp_path / "fault", f"no-validation; {fault}; present", display="oled")
    assert finding["rule"] == "dimming-unsupported" and vuid in finding["message"]
    assert journal(tmp_path / "fault", "frame")[0]["local_dimming"] is False
    assert judged(tmp_path / "miss", f"{miss}; present", display="oled") == []
    assert judged(tmp_path / "able", f"no-validation; {fault}; present", display="hdr1000") == []


def test_a_colour_space_needs_its_extension_but_srgb_needs_none(tmp_path):
    start = "no-validation; no-color-spaces"
    finding, = judged(tmp_path / "hdr", f"{start}; {declaring()}; present")
    assert finding["rule"] == "colorspace-not-enabled"
    assert "VK_EXT_swapchain_colorspace" in finding["fix"]
    assert judged(tmp_path / "sdr", f"{start}; {SDR}; present") == []


def test_frames_are_blank_only_if_all_of_every_surface_are(tmp_path):
    assert judged(tmp_path / "late", f"{BLACK}; present 2; {spot(1)}; present") == []
    assert judged(tmp_path / "other", f"{BLACK}; present 2; window 1; {SDR}; present") == []


@pytest.mark.parametrize("light", [spot(1), flood(1), spot(pq(4000))])
def test_light_that_looks_unencoded_is_not_to_be_declared(tmp_path, light):
    findings = judged(tmp_path, f"{declaring(cll=1000)}; {light}; present", display="reference")
    fix, = [each["fix"] for each in findings if each["rule"] == "pixels-above-cll"]
    assert "encod" in fix and "eclare" not in fix and "unknown" not in fix


def test_a_pair_that_cannot_be_decoded_is_refused_and_found(tmp_path):
    dolby_vision = 1000104009
    script = f"no-validation; try {BLACK} raw-space={dolby_vision}; {SDR}; present"
    result = capture(tmp_path, script)
    assert "swapchain INITIALIZATION_FAILED" in result.stdout
    finding, = check(tmp_path, status=1)
    assert finding["rule"] == "format-not-offered" and str(dolby_vision) in finding["message"]


def test_a_pair_that_is_not_offered_is_found_though_it_never_presents(tmp_path):
    findings = judged(tmp_path, f"no-validation; {SDR}; present; {HDR10}; {SDR}; present",
                      display="sdr")
    assert spans(findings) == [("format-not-offered", 1, 1)] and findings[0]["frames"] == 0


def test_a_capture_is_incomplete_if_the_application_is_killed_but_not_if_it_exits(tmp_path):
    finding, = judged(tmp_path / "killed", f"{SDR}; present 2; kill", run_status=137, sync=1)
    assert finding["rule"] == "capture-incomplete" and "after 2 frames" in finding["message"]
    assert judged(tmp_path / "exited", f"{SDR}; present 2; exit 0") == []
    assert judged(tmp_path / "stopped", f"{SDR}; present 9; kill", stop_after=2) == []


def test_a_capture_is_incomplete_without_a_frame_but_one_of_its_surfaces_is_not(tmp_path):
    finding, = judged(tmp_path / "none", SDR, run_status=125)
    assert finding["rule"] == "capture-incomplete" and "no frame" in finding["message"]
    assert judged(tmp_path / "probe", f"{SDR}; window 1; {SDR}; present") == []


def test_a_capture_is_incomplete_without_a_file_that_it_lists(tmp_path):
    assert judged(tmp_path, f"{SDR}; present 4", frames="1-2") == []
    frame_path(tmp_path, 2).unlink()
    findings = check(tmp_path, status=1)
    assert spans(findings) == [("capture-incomplete", 2, 2)]
    assert "000002.png" in findings[0]["message"]


@pytest.mark.parametrize("reaction, ignored", [
    ("try present", False),
    ("try present 2", True),
    ("try present 100", True),
    ("try present; try present-unacquired", True),
])
def test_an_application_must_heed_the_first_acquire_that_is_out_of_date(tmp_path, reaction,
                                                                        ignored):
    findings = judged(tmp_path, f"no-validation; {SDR}; present 2; {reaction}; {SDR}; present",
                      scenario="2:out-of-date")
    assert spans(findings) == [("out-of-date-ignored", 2, 2)] * ignored


def test_images_in_hand_may_be_presented_to_a_swapchain_that_is_out_of_date(tmp_path):
    script = f"{SDR}; acquire; acquire; present; try present 2; {SDR}; present"
    assert judged(tmp_path, script, scenario="1:out-of-date") == []
    assert [line["call"] for line in journal(tmp_path, "refused")] == ["present", "acquire"]


def test_a_suboptimal_swapchain_may_be_kept(tmp_path):
    assert judged(tmp_path, f"{SDR}; try present 5", scenario="1:suboptimal") == []


@pytest.mark.parametrize("event, result", [("out-of-date", "VK_ERROR_OUT_OF_DATE_KHR"),
                                           ("surface-lost", "VK_ERROR_SURFACE_LOST_KHR")])
def test_a_crash_on_a_refused_call_is_put_down_to_it(tmp_path, event, result):
    finding, = judged(tmp_path, f"{SDR}; try present 2; kill", run_status=137, sync=1,
                      scenario=f"1:{event}")
    assert finding["rule"] == "capture-incomplete" and result in finding["cause"]


def test_the_manual_lists_each_rule_under_its_severity():
    manual = (SOURCE / "docs" / "rules.md").read_text()
    sections = dict(re.findall(r"## (Error|Warning|Note)s\n(.*?)(?=\n#)", manual, re.S))
    assert {rule: title.lower() for title, text in sections.items()
            for rule in re.findall(r"^\| `([a-z-]+)`", text, re.M)} == SEVERITY
