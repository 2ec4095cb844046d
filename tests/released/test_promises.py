"""What a release wrote, and what was written against it, goes on working. `tools/dev compat` builds
each release from git history, and names its tree in HDRSINKTEST_RELEASE."""
import json
import os
import random
import re
from pathlib import Path

import pytest

from support import BUILD, CLIENT, HDRSINK, P3, flags, hdrsink, need, run

RELEASE = Path(os.environ["HDRSINKTEST_RELEASE"])
RELEASED = RELEASE / "build" / "bin" / "hdrsink"
METADATA = f"metadata {P3} 1000 0.001 2000 500"
DISPLAYS = ["hdr1000", "hdr400", "oled", "sdr", "reference"]


def capture_with_both(folder, *words, **settings):
    for name, command in ("golden", RELEASED), ("out", HDRSINK):
        run(command, "run", "-o", folder / name, *flags(**settings), *words)
    return folder / "golden", folder / "out"


def every_pair(folder):
    """A script that presents noise in each pair that the reference display offers, with and without
    metadata. Floats stay within 0 and 1, where every colour space is defined."""
    answer = run(RELEASED, "run", "-o", folder / "query", "--display=reference", CLIENT, "query",
                 status=125)
    pairs = json.loads(answer.stdout)["formats"]
    assert len(pairs) > 10
    generator = random.Random(0)
    (folder / "codes").write_bytes(generator.randbytes(48 * 32 * 8))
    (folder / "halves").write_bytes(b"".join(
        generator.randrange(0x3C01).to_bytes(2, "little") for _ in range(48 * 32 * 4)))
    return "; ".join(
        f"swapchain 48x32 {pixel_format} {space};"
        f"load {folder / ('halves' if 'SFLOAT' in pixel_format else 'codes')}; present;"
        f"{METADATA} vivid=0102; present" for pixel_format, space in pairs)


@pytest.mark.parametrize("settings", [
    {}, {"encoding": "source"}, {"effort": "fast", "png_chunks": "draft", "sdr_white": 100},
    {"effort": "small", "png_chunks": "standard"}, {"format": "avif", "effort": "fast"},
    {"format": "avif", "effort": "fast", "encoding": "source"}], ids=str)
def test_goldens_of_every_format_match_exactly(tmp_path, settings):
    golden, out = capture_with_both(tmp_path, CLIENT, every_pair(tmp_path), display="reference",
                                    **settings)
    result = json.loads(hdrsink("compare", golden, out, "--exact", "--json").stdout)
    assert result["pass"] and len(result["frames"]) == len(list(golden.glob("*/0*"))) > 20


def test_goldens_of_the_demo_match_exactly_through_a_scenario(tmp_path):
    for name, command in ("golden", RELEASED), ("out", HDRSINK):
        run(command, "demo", "-o", tmp_path / name, "--count=8", "--size=320x180",
            "--scenario=2:display=sdr,4:display=hdr400,6:resize=200x100")
    hdrsink("compare", tmp_path / "golden", tmp_path / "out", "--exact")


def test_goldens_of_a_window_match_exactly(tmp_path):
    need("vkcube", "Xvfb")
    hdrsink("compare", *capture_with_both(tmp_path, "--xvfb", "vkcube", stop_after=3), "--exact")


def paths(value, prefix=""):
    """Every key of a JSON value, with the keys that lead to it."""
    if isinstance(value, list):
        return {path for item in value for path in paths(item, prefix + "[]")}
    if isinstance(value, dict):
        return {path for key, item in value.items()
                for path in {f"{prefix}.{key}"} | paths(item, f"{prefix}.{key}")}
    return set()


def test_a_stored_capture_opens_whole_with_the_same_keys_and_statuses(tmp_path):
    for name, level in ("golden", 0.9), ("other", 0.7):
        run(RELEASED, "run", "-o", tmp_path / name, "--scenario=3:suboptimal", CLIENT,
            f"swapchain 16x16; {METADATA}; fill {level} 0.5 0.5; present 3")
    golden = tmp_path / "golden"
    for words in (["info", golden], ["info", golden / "surface0" / "000000.png"], ["check", golden],
                  ["compare", golden, tmp_path / "other"], ["displays", "oled"]):
        before = run(RELEASED, *words, "--json", status=None)
        after = hdrsink(*words, "--json", status=before.returncode)
        assert paths(json.loads(before.stdout)) <= paths(json.loads(after.stdout))
    hdrsink("report", golden, "-o", tmp_path / "report")


@pytest.mark.parametrize("name", DISPLAYS)
def test_a_stored_profile_reads_back_whole(tmp_path, name):
    stored = run(RELEASED, "displays", name, "--json").stdout
    (tmp_path / "profile.json").write_text(stored)
    for source in tmp_path / "profile.json", name:
        assert json.loads(stored).items() <= \
            json.loads(hdrsink("displays", source, "--json").stdout).items()


def test_every_command_and_flag_is_still_there():
    commands = re.findall(r"^  ([a-z]+) ", run(RELEASED, "--help").stdout, re.MULTILINE)
    assert "compare" in commands
    for command in commands:
        before, after = (set(re.findall(r"^  (?:-\w, )?(--[a-z-]+)",
                                        run(program, command, "--help").stdout, re.MULTILINE))
                         for program in (RELEASED, HDRSINK))
        assert before and before <= after, command


def test_every_rule_can_still_be_waived(tmp_path):
    page = (RELEASE / "docs" / "rules.md").read_text().split("## Output")[0]
    rules = re.findall(r"^\| `([a-z][a-z-]+)` \|", page, re.MULTILINE)
    assert len(rules) > 15
    run(RELEASED, "demo", "-o", tmp_path, "--count=1", "--size=64x64")
    hdrsink("check", tmp_path, "--allow", ",".join(rules))


def test_every_extension_is_still_offered(tmp_path):
    need("vulkaninfo")

    def extensions(tree):
        manifest, = tree.glob("share/vulkan/icd.d/hdrsink_icd.*.json")
        listing = run("vulkaninfo", env={"VK_DRIVER_FILES": manifest, "HDRSINK_OUTPUT": tmp_path})
        return set(re.findall(r"(VK_\w+) +: extension revision", listing.stdout))

    before = extensions(RELEASE / "build")
    assert "VK_AMD_display_native_hdr" in before and before <= extensions(BUILD)
