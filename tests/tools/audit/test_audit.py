"""`hdrsink audit` on scripted applications: what it cannot tell, and how it says things."""
import base64
import html
import json
import re
import xml.etree.ElementTree as ElementTree

import numpy as np
import png
import pytest

import reference
from audited import srgb_encode
from checking import metadata
from support import CLIENT, hdrsink

SIZE = "64x48"
RAMP = np.tile(np.geomspace(0.2, 900, 64), (48, 1))


def srgb(nits):
    return srgb_encode(np.minimum(nits / 203, 1))


def picture(path, signal, bits):
    """The statements that show a grey picture."""
    code = np.rint(signal * (2 ** bits - 1)).astype("<u4")
    (code | code << bits | code << 2 * bits | 3 << 30).astype("<u4").tofile(path)
    return f"load {path.name}"


@pytest.fixture
def scripts(tmp_path):
    """A right application's swapchain and picture for SDR and for HDR, and a wrong one's."""
    hdr = f"swapchain {SIZE}; {metadata()}; "
    return {"sdr": f"swapchain {SIZE} R8G8B8A8_UNORM sRGB; "
                   + picture(tmp_path / "sdr", srgb(RAMP), 8),
            "hdr": hdr + picture(tmp_path / "hdr", reference.pq_encode(RAMP), 10),
            "other": hdr + picture(tmp_path / "other", reference.pq_encode(RAMP[:, ::-1]), 10),
            "wrong": hdr + picture(tmp_path / "wrong", srgb(RAMP), 10)}


def call(folder, sdr, hdr, *words, status):
    """The client knows no display, so the one that lacks HDR10 is waived."""
    return hdrsink("audit", "--allow=format-not-offered", f"--sdr-arg=no-validation; {sdr}",
                   f"--hdr-arg=no-validation; {hdr}", *words, "--", CLIENT, status=status,
                   cwd=folder)


def audit(folder, sdr, hdr, *words, status):
    result = json.loads(call(folder, sdr, hdr, "--json", *words, status=status).stdout)
    assert result["pass"] == (status == 0)
    result["questions"] = {each["name"]: each for each in result["questions"]}
    result["rules"] = {each["rule"] for each in result["findings"] if each["severity"] != "note"}
    return result


def test_blank_frames_of_any_number_may_come_first(tmp_path, scripts):
    result = audit(tmp_path, f"{scripts['sdr']}; present",
                   f"swapchain {SIZE}; {metadata()}; present 3; {scripts['hdr']}; present",
                   status=0)
    assert "slope 1.0" in result["questions"]["transfer"]["seen"]
    assert result["questions"]["gamut"]["answer"] == "could not tell"
    assert (tmp_path / "hdrsink-audit" / "hdr400" / "surface0" / "000000.png").exists()


@pytest.mark.parametrize("sdr, hdr, reason", [
    ("{sdr}; present", "{sdr}; present", "never chose HDR"),
    ("{sdr}; present", "{other}; present", "not show the same scene"),
    ("{hdr}; present", "{hdr}; present", "HDR on the SDR display"),
    ("exit 1", "{hdr}; present", "SDR run drew nothing"),
    ("{sdr}; fill .5 .5 .5; present", "{hdr}; fill .4 .4 .4; present", "too little range"),
    ("{sdr}; fill .5 .5 .5; rect 0 0 32 48 .6 .6 .6; present",
     "{hdr}; fill .42 .42 .42; rect 0 0 32 48 .46 .46 .46; present", "too little range"),
])
def test_what_cannot_be_told_is_no_pass_and_no_alarm(tmp_path, scripts, sdr, hdr, reason):
    result = audit(tmp_path, sdr.format(**scripts), hdr.format(**scripts), "--junit=r.xml",
                   status=1)
    transfer = result["questions"]["transfer"]
    assert result["answer"] == transfer["answer"] == "could not tell" and reason in transfer["seen"]
    assert result["rules"] == set()
    cases = {case.get("name"): case[0].tag
             for case in ElementTree.parse(tmp_path / "r.xml").iter("testcase")}
    assert (cases["transfer"], cases["gamut"]) == ("failure", "skipped")


@pytest.mark.parametrize("frames, failure", [("present 30", "failed"),
                                             ("try present 30", "stopped drawing")])
def test_an_application_must_outlast_a_change_of_display(tmp_path, scripts, frames, failure):
    result = audit(tmp_path, f"{scripts['sdr']}; {frames}", f"{scripts['hdr']}; {frames}", status=1)
    finding, = [each for each in result["findings"] if each["rule"] == "application-failed"]
    assert finding["run"] == "changes"
    assert f"it {failure} after HDR was switched off" in finding["message"]
    assert [name for name, each in result["questions"].items()
            if each["answer"] == "failed"] == ["changes"]


def test_an_application_that_never_draws_fails_with_its_own_words(tmp_path):
    result = audit(tmp_path, "nonsense", "nonsense", status=1)
    assert "nonsense" in result["findings"][0]["message"] and len(result["runs"]) == 2


def test_an_application_that_goes_idle_is_ended_and_judged(tmp_path, scripts):
    result = audit(tmp_path, f"{scripts['sdr']}; present; sleep 600",
                   f"{scripts['hdr']}; present; sleep 600", "--idle=0.2", "--clock=real", status=0)
    assert result["questions"]["changes"]["answer"] == "could not tell"


@pytest.mark.parametrize("before, declared, severity", [
    ("", 1000, "note"), ("", 500, "warning"), ("query;", 1000, "warning")])
def test_a_fixed_peak_is_forgiven_if_declared_and_the_displays_is_unknown(tmp_path, scripts, before,
                                                                          declared, severity):
    result = audit(tmp_path, f"{scripts['sdr']}; present",
                   f"{before} {scripts['hdr']}; {metadata(most=declared)}; present", status=0)
    assert [each["severity"] for each in result["findings"]
            if each["rule"] == "display-peak-ignored"] == [severity]


def glitter():
    """Upright streaks of many lengths, all over."""
    chance = np.random.default_rng(1)
    mask = np.zeros((200, 256), bool)
    for x, y, length in chance.integers([3, 3, 3], [250, 188, 9], (150, 3)):
        for step in range(length):
            mask[y + step, x + step // 2:x + (step + 1) // 2 + 1] = True
    return mask


def window():
    mask = np.zeros((200, 256), bool)
    mask[20:60, 20:60] = True
    return mask


@pytest.mark.parametrize("shape, in_sdr, declared, answer", [
    (window, 1, 1000, "failed"), (window, 1, 10000, "warning"), (window, 0.9, 1000, "passed"),
    (glitter, 1, 1000, "could not tell")])
def test_light_at_the_limit_is_told_from_an_overlay(tmp_path, shape, in_sdr, declared, answer):
    nits, mask = np.tile(np.geomspace(0.2, 200, 256), (200, 1)), shape()
    sdr = picture(tmp_path / "sdr", np.where(mask, in_sdr, srgb(nits)), 8)
    hdr = picture(tmp_path / "hdr", np.where(mask, 1, reference.pq_encode(nits)), 10)
    result = audit(tmp_path, f"swapchain 256x200 R8G8B8A8_UNORM sRGB; {sdr}; present",
                   f"swapchain 256x200; {metadata(most=declared)}; {hdr}; present",
                   status=int(answer == "failed"))
    assert result["questions"]["overlay"]["answer"] == answer


def test_later_frames_can_be_chosen(tmp_path, scripts):
    sdr = f"{scripts['sdr']}; present 42"
    hdr = f"{scripts['wrong']}; present 38; load hdr; present 4"
    result = audit(tmp_path, sdr, hdr, "--frames=40", "--allow=application-failed", status=0)
    assert result["questions"]["transfer"]["answer"] == "passed"


def test_a_failure_is_told_alike_in_every_form(tmp_path, scripts):
    evil = "<b>&'`x`"
    text = call(tmp_path, f"{scripts['sdr']}; present", f"{scripts['wrong']}; present", "-o", evil,
                "--report=report", "--junit=r.xml", "--markdown=r.md", status=1).stdout
    assert len(text.splitlines()) <= 32 and text.splitlines()[-1].startswith("failed: ")
    assert re.search(r"error transfer-mismatch: run hdr1000.*\n  seen: .*\n  cause: .*\n  fix: ",
                     text)
    failed = [case.get("name") for case in ElementTree.parse(tmp_path / "r.xml").iter("testcase")
              if case.find("failure") is not None]
    assert "transfer" in failed and "transfer-mismatch: run hdr400, surface 0, frame 0" in failed
    assert "FAILED" in (tmp_path / "r.md").read_text()
    page = (tmp_path / "report" / "index.html").read_text()
    assert "<b>" not in page and evil in html.unescape(page)
    assert 'class="dots offending" d="M' in page
    sdr, _, offenders = (np.array(list(png.Reader(bytes=base64.b64decode(data)).asRGB8()[2]))
                         for data in re.findall(r'base64,([^"]+)"', page))
    assert np.abs(sdr[:, ::3] - 255 * srgb(RAMP)).max() <= 1
    assert list(offenders[0, -3::2]) == [255, 200]


def test_a_waived_rule_neither_fails_nor_passes(tmp_path, scripts):
    result = audit(tmp_path, f"{scripts['sdr']}; present", f"{scripts['wrong']}; present",
                   "--allow=transfer-mismatch,sdr-in-hdr", status=0)
    assert result["questions"]["transfer"]["answer"] == "allowed" and result["allowed"] > 0


@pytest.mark.parametrize("words, message", [
    (["--display=oled", CLIENT], "--display"), (["--format=none", CLIENT], "--format"),
    (["--allow=gamut", CLIENT], "nearest"), (["--xvfb", "--wayland", CLIENT], "--wayland"),
    (["--timeout=soon", CLIENT], "--timeout"), (["./missing"], "missing")])
def test_a_wrong_call_has_status_2_and_leaves_no_earlier_verdict(tmp_path, words, message):
    (tmp_path / "index.html").write_text('<meta name="generator" content="hdrsink"> passed')
    result = hdrsink("audit", "--json", "--report=.", *words, status=2, cwd=tmp_path)
    assert message in result.stderr and json.loads(result.stdout)["pass"] is False
    assert "audit: failed" in (tmp_path / "index.html").read_text()


def test_no_file_of_the_users_is_lost(tmp_path):
    for name in ("index.html", "out/sdr/surface0/000000.png"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text("mine")
    hdrsink("audit", "--report=.", CLIENT, status=2, cwd=tmp_path)
    hdrsink("audit", "-o", "out", CLIENT, status=2, cwd=tmp_path)
    assert [path.read_text() for path in tmp_path.rglob("*.*")] == ["mine"] * 2
