"""The whole of `hdrsink audit` on five unlike scenes, right and with each fault of the demo.

The suite plants each fault in one scene. HDRSINKTEST_AUDIT=all plants each in all five.
"""
import functools
import json
import os
import subprocess

import numpy as np
import pytest

import reference
from audited import CONSEQUENCES, FAULTS, srgb_encode
from checking import metadata
from support import BUILD, CLIENT, hdrsink

SCENES = ["dark", "bright", "interface", "photographic", "filmic"]  # as in scenes.c
WIDTH, HEIGHT, WHITE = 480, 270, 203
# The client knows no display, so this gives it the script for the one that the run has.
LAUNCHER = f'exec {CLIENT} "$(cat "$(basename "$HDRSINK_OUTPUT").script")"'
LETTERS = ["### ###  ## ### ###",
           "#   # # #   #   # #",
           "##  ###  #  ### # #",
           "#   #     # # # # #",
           "#   #   ##  ### ###"]


@functools.cache
def paint(scene):
    """Linear BT.709 with paper white at 1, and where it has a line of small text."""
    data = subprocess.check_output([BUILD / "tests" / "audit_proof", "paint",
                                    str(SCENES.index(scene))])
    spots = np.frombuffer(data, np.float32).reshape(HEIGHT, WIDTH, 4).astype(float)
    text = np.zeros((HEIGHT, WIDTH, 1), bool)
    text[240:245, 20:39, 0] = [[each == "#" for each in row] for row in LETTERS]
    return np.where(text, 1, spots[..., :3]), (spots[..., 3:] > 0) | text, text


def sdr_signal(scene):
    light, is_interface, _ = paint(scene)
    if scene == "filmic":  # Narkowicz's fit of ACES
        x = 0.6 * light
        light = np.where(is_interface, light,
                         x * (2.51 * x + 0.03) / (x * (2.43 * x + 0.59) + 0.14))
    return srgb_encode(light.clip(0, 1))


def hdr_light(scene, fault, peak):
    """Highlights reach the display's peak, by a shoulder above paper white."""
    light = paint(scene)[0]
    room = (4000 if fault == "display-peak-ignored" else peak) / WHITE - 1
    level = light.max(axis=2, keepdims=True).clip(min=1)
    light = light / level * (1 + room * np.tanh((level - 1) * (level + 1) / (2 * room)))
    return {"clamped-at-white": light.clip(max=1), "raised-black": light + 0.01}.get(fault, light)


def hdr10_signal(scene, fault, peak):
    light = hdr_light(scene, fault, peak)
    wide = reference.to_bt2020(light, reference.BT709)
    signal = reference.pq_encode(WHITE * wide)
    return {
        "srgb-as-pq": lambda: sdr_signal(scene),
        "linear-as-pq": lambda: light,
        "pq-twice": lambda: reference.pq_encode(10000 * signal),
        "gamut-unconverted": lambda: reference.pq_encode(WHITE * light),
        "gamut-twice": lambda: reference.pq_encode(
            WHITE * reference.to_bt2020(wide, reference.BT709)),
        "limited-range": lambda: (64 + 876 * signal) / 1023,
        "eight-bit-steps": lambda: np.floor(255 * signal) / 255,
        "pixels-at-limit": lambda: np.where(paint(scene)[2], 1, signal),
    }.get(fault, lambda: signal)()


def packed(signal, bits):
    code = np.rint(signal.clip(0, 1) * (2 ** bits - 1)).astype("<u4")
    return code[..., 0] | code[..., 1] << bits | code[..., 2] << 2 * bits | 3 << 30


def write_scripts(folder, scene, fault):
    scrgb = hdr_light(scene, fault, 1000) * WHITE / 80
    scrgb = srgb_encode(scrgb) if fault == "gamma-in-scrgb" else scrgb
    hdr10 = (f"; {metadata()}", packed(hdr10_signal(scene, fault, 1000), 10))
    runs = {"sdr": (" R8G8B8A8_UNORM sRGB", packed(sdr_signal(scene), 8)),
            "hdr1000": hdr10, "hdr10": hdr10,
            "hdr400": (f"; {metadata(most=400)}", packed(hdr10_signal(scene, fault, 400), 10)),
            "scrgb": (f" R16G16B16A16_SFLOAT scRGB; {metadata()}",
                      np.dstack([scrgb, np.ones((HEIGHT, WIDTH))]).astype("<f2"))}
    first = "no-color-spaces;" if fault == "colorspace-not-enabled" else ""
    for name, (swapchain, pixels) in runs.items():
        pixels.tofile(folder / name)
        load = "" if fault == "blank-frames" else f"load {name};"
        (folder / f"{name}.script").write_text(
            f"no-validation; {first} swapchain {WIDTH}x{HEIGHT}{swapchain}; {load} present")


def audit(folder, scene, fault):
    write_scripts(folder, scene, fault)
    return json.loads(hdrsink("audit", "--json", "--strict", "--", "sh", "-c", LAUNCHER,
                              status=int(bool(fault)), cwd=folder).stdout)


@pytest.mark.parametrize("scene", SCENES)
def test_a_right_scene_passes(tmp_path, scene):
    result = audit(tmp_path, scene, None)
    assert [each["name"] for each in result["questions"]
            if each["answer"] != "passed"] == ["changes"]


@pytest.mark.parametrize("fault, scene", [
    (fault, scene) for at, fault in enumerate(FAULTS) for scene in SCENES
    if os.environ.get("HDRSINKTEST_AUDIT") == "all" or scene == SCENES[at % len(SCENES)]])
def test_a_planted_fault_is_named_and_nothing_else_is(tmp_path, fault, scene):
    rule, cause = FAULTS[fault]
    findings = [each for each in audit(tmp_path, scene, fault)["findings"]
                if each["severity"] != "note"]
    assert {each["rule"] for each in findings} - CONSEQUENCES == {rule}
    assert all(cause in each["cause"] for each in findings if each["rule"] == rule)
