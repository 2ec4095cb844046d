"""VK_HUAWEI_hdr_vivid: the dynamic metadata chained to VkHdrMetadataEXT."""
import numpy as np
import pytest

from images import info
from support import P3, capture, embedded_json, frame_path, hdrsink, journal

SET = f"metadata {P3} 1000 0.001 1000 250"
LIMIT = 64 * 1024


def payloads(folder, surface=0):
    return [line["hdr_vivid"] for line in journal(folder, "frame", surface)]


@pytest.mark.parametrize("name", ["png", "avif"])
def test_a_payload_holds_from_the_next_present_until_the_next_call(tmp_path, name):
    capture(tmp_path, f"swapchain 4x4; present; {SET} vivid=00ff3c26; present 2; {SET} vivid=01;"
            f"{SET} vivid=02; present; {SET}; present", format=name)
    expected = [None, "00ff3c26", "00ff3c26", "02", None]
    assert payloads(tmp_path) == expected
    assert [info(frame_path(tmp_path, n, name))["hdr_vivid"] for n in range(5)] == expected
    assert "4 bytes: 00ff3c26" in hdrsink("info", frame_path(tmp_path, 1, name)).stdout


def test_a_payload_belongs_to_its_swapchain(tmp_path):
    capture(tmp_path, f"swapchain 4x4; {SET} vivid=aa; present; window 1; swapchain 4x4; present;"
            "window 0; present; swapchain 4x4; present")
    assert (payloads(tmp_path), payloads(tmp_path, 1)) == (["aa", "aa", None], [None])


def test_a_payload_at_the_limit_arrives_unchanged(tmp_path):
    payload = np.random.default_rng(1).bytes(LIMIT)
    (tmp_path / "payload").write_bytes(payload)
    capture(tmp_path, f"swapchain 4x4; {SET} vivid=@{tmp_path}/payload; present")
    assert payloads(tmp_path) == [embedded_json(frame_path(tmp_path))["hdr_vivid"]] == \
        [payload.hex()]


def test_a_payload_past_the_limit_fails_the_capture(tmp_path):
    (tmp_path / "payload").write_bytes(bytes(LIMIT + 1))
    result = capture(tmp_path, f"swapchain 4x4; {SET} vivid=@{tmp_path}/payload; try present",
                     status=125)
    assert f"{LIMIT + 1} bytes; the limit is {LIMIT}" in result.stderr
    assert not frame_path(tmp_path).exists()
