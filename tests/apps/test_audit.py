"""`hdrsink audit` names each program's own faults and no others. docs/audit.md explains them."""
import json

from catalog import SRGB
from harness import cases, launch

QT = {"transfer-mismatch", "colorspace-not-enabled", "out-of-date-ignored", "application-failed"}
# By program, and then what one desktop adds.
FAULTS = {
    "d3d11": {"colorspace-not-enabled", "metadata-on-sdr"},
    "sdl_renderer": {"transfer-mismatch", "format-not-offered"},
    "sdl_renderer-wayland": {"metadata-missing"},
    "sdl_gpu": {"metadata-missing"},
    "sdl_gpu-x11": {"clamped-at-white"},
    "qt_scrgb": QT,
    "qt_hdr10": QT | {"metadata-missing"},
    "gtk-wayland": {"display-peak-ignored"},
    "mpv": {"format-not-offered"},
    "retroarch": {"metadata-missing", "display-peak-ignored"},
    "dolphin": {"colorspace-not-enabled"},
}
CAUSES = {"qt_hdr10": "sRGB codes", "qt_scrgb": "Gamma-encoded", "sdl_renderer": "SDR picture"}


@cases()
def test_is_blamed_for_its_own_faults_only(case, tmp_path, record_property):
    name = case.program.name
    run = launch(case, tmp_path, "--json", command="audit")
    assert run.status in (0, 1), run.log
    result = json.loads(run.stdout)
    findings = [each for each in result["findings"] if each["severity"] != "note"]
    rules = {each["rule"] for each in findings}
    questions = {each["name"]: each for each in result["questions"]}
    record_property("audit", "; ".join([result["answer"], questions["transfer"]["seen"],
                                        *sorted(rules - {"transfer-mismatch"})]))
    assert rules == FAULTS.get(name, set()) | FAULTS.get(f"{name}-{case.desktop}", set()), run.log
    if case.reach.color_space == SRGB:
        assert result["answer"] == "could not tell"
        assert "never chose HDR" in questions["hdr"]["seen"]
    elif name in CAUSES:
        assert all(CAUSES[name] in each["cause"] for each in findings
                   if each["rule"] == "transfer-mismatch")
    else:
        assert [questions[each]["answer"] for each in ("transfer", "gamut", "black")] == [
            "passed"] * 3, run.log
