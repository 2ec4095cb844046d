"""Real applications, unmodified."""
import numpy as np
import pytest

import reference as ref
from support import (frame_path, hdrsink, journal, need, need_plain_build, png_chunks, png_samples,
                     run)

MASTERING = "G(13250,34500)B(7500,3000)R(34000,16000)WP(15635,16450)L(10000000,10)"


@pytest.fixture(autouse=True)
def plain_build():
    need_plain_build()


def test_vkcube_is_captured_and_valid(tmp_path):
    need("vkcube", "Xvfb")
    result = hdrsink("run", "-o", tmp_path, "--xvfb", "vkcube", "--c", 12, "--validate")
    assert "Validation" not in result.stdout + result.stderr
    assert journal(tmp_path)[0]["kind"] == "xcb"
    assert journal(tmp_path)[-1] == {"event": "end", "presented": 12, "written": 12}
    first, last = (png_samples(frame_path(tmp_path, frame)) for frame in (0, 11))
    assert first.shape == (500, 500, 3) and (first != last).any()
    # vkcube clears to 0.2 grey.
    assert ref.delta_e(ref.pq_decode(first[0, 0] / 65535),
                       ref.srgb_decode(np.full(3, 0.2)) * 203) < 0.05


def test_a_loader_that_is_older_than_an_instance_extension_still_lists_it(tmp_path):
    need("vulkaninfo")
    listing = hdrsink("run", "-o", tmp_path, "vulkaninfo", "--summary", status=125).stdout
    assert "VK_KHR_surface_maintenance1" in listing


def test_a_replayed_trace_gives_the_frames_that_were_recorded(tmp_path):
    need("vkcube", "Xvfb", "gfxrecon-replay")
    trace = tmp_path / "cube.gfxr"
    hdrsink("run", "-o", tmp_path / "live", "--xvfb", "vkcube", "--c", 6, env={
        "VK_INSTANCE_LAYERS": "VK_LAYER_LUNARG_gfxreconstruct", "GFXRECON_CAPTURE_FILE": trace,
        "GFXRECON_CAPTURE_FILE_TIMESTAMP": "false"})
    hdrsink("run", "-o", tmp_path / "replay", "gfxrecon-replay", "--wsi", "headless", trace)
    assert journal(tmp_path / "replay")[0]["kind"] == "headless"
    for frame in range(6):
        assert frame_path(tmp_path / "live", frame).read_bytes() == \
            frame_path(tmp_path / "replay", frame).read_bytes()


def test_mpv_leaves_frames_with_the_clip_s_own_metadata(tmp_path):
    need("mpv", "ffmpeg")
    clip = tmp_path / "clip.mkv"
    run("ffmpeg", "-f", "lavfi", "-i", "mandelbrot=s=320x180", "-frames:v", 6, "-pix_fmt",
        "yuv420p10le", "-c:v", "libx265", "-vf",
        "setparams=color_primaries=bt2020:color_trc=smpte2084:colorspace=bt2020nc", "-x265-params",
        f"hdr10=1:master-display={MASTERING}:max-cll=2000,500", clip)
    # An mpv that has this option sends the black level that it implies, and not the clip's.
    contrast = ["--target-contrast=1000000"] * (
        "--target-contrast" in run("mpv", "--list-options").stdout)
    hdrsink("run", "-o", tmp_path, "--size=320x180", "--device-type=discrete", "mpv",
            "--no-config", "--vo=gpu-next", "--gpu-api=vulkan", "--gpu-context=displayvk",
            "--gpu-sw=yes", "--target-colorspace-hint", "--untimed", "--framedrop=no", *contrast,
            clip)
    assert journal(tmp_path)[0]["kind"] == "display"
    assert journal(tmp_path, "swapchain")[-1]["color_space"] == "HDR10_ST2084_EXT"
    frames = journal(tmp_path, "frame")
    assert len(frames) >= 6
    for frame in frames[-6:]:
        chunks = dict(png_chunks(frame_path(tmp_path, frame["frame"])))
        assert chunks["mDCV"] == \
            bytes.fromhex("84D0 3E80 33C2 86C4 1D4C 0BB8 3D13 4042 00989680 0000000A")
        assert chunks["cLLI"] == (20000000 << 32 | 5000000).to_bytes(8, "big")
        assert frame["measured"]["max_nits"] > 500
