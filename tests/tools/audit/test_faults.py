"""`hdrsink audit` on the demo: right, and with each fault that --fault plants."""
import json
import re

import pytest

from audited import CONSEQUENCES, FAULTS
from support import HDRSINK, SOURCE, hdrsink


def audit(folder, frames, *words, status):
    result = json.loads(hdrsink("audit", "-o", folder, "--json", "--strict", "--size=320x180",
                                f"--stop-after={frames}", "--", HDRSINK, "demo", *words,
                                status=status).stdout)
    assert result["pass"] == (status == 0)
    return result


def test_the_demo_passes_every_question_on_every_display(tmp_path):
    result = audit(tmp_path, 12, status=0)
    assert [each["answer"] for each in result["questions"]] == ["passed"] * 11
    assert {each["name"]: each["color_space"] for each in result["runs"]} == {
        "sdr": "sRGB", "hdr1000": "HDR10", "hdr400": "HDR10", "hdr10": "HDR10", "scrgb": "scRGB",
        "changes": "HDR10"}
    journal = (tmp_path / "changes" / "surface0" / "journal.jsonl").read_text()
    assert re.findall(r'"action": ?"([a-z-]+)"', journal) == [
        "display", "display", "display", "resize", "out-of-date"]


@pytest.mark.parametrize("fault", FAULTS)
def test_a_planted_fault_is_named_and_nothing_else_is(tmp_path, fault):
    rule, cause = FAULTS[fault]
    findings = [each for each in audit(tmp_path, 1, "--fault", fault, status=1)["findings"]
                if each["severity"] != "note"]
    assert {each["rule"] for each in findings} - CONSEQUENCES == {rule}
    assert all(cause in each["cause"] for each in findings if each["rule"] == rule)
    assert all("Leave the metadata" in each["fix"] for each in findings
               if each["rule"].startswith("pixels-above"))


def test_each_fault_is_tested_and_in_the_manual():
    message = hdrsink("demo", "--fault", "none", status=2).stderr
    names = set(re.findall(r"[a-z]+(?:-[a-z]+)+", message))
    assert names == set(FAULTS) | {rule for rule, _ in FAULTS.values()}
    manual = (SOURCE / "docs" / "audit.md").read_text()
    assert [name for name in names if f"`{name}`" not in manual] == []
