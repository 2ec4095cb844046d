"""Runs `hdrsink check`, and writes parts of the client's scripts for it to judge."""
import json

import reference
from support import BT2020, hdrsink


def check(path, *words, status):
    result = json.loads(hdrsink("check", path, "--json", *words, status=status).stdout)
    assert status is None or result["pass"] == (status == 0)
    return result["findings"]


def spans(findings):
    return [(each["rule"], each["first_frame"], each["last_frame"]) for each in findings]


def metadata(primaries=BT2020, most=1000, least=0.005, cll=0, fall=0):
    return f"metadata {primaries} {most} {least} {cll} {fall}"


def pq_code(nits):
    """The 10-bit code that is nearest to `nits`."""
    return round(float(reference.pq_encode(nits)) * 1023)


def spot(value):
    """One grey pixel."""
    return f"rect 0 0 1 1 {value} {value} {value}"


def flood(value):
    return f"fill {value} {value} {value}"


SDR = f"swapchain 8x8 B8G8R8A8_UNORM sRGB; {spot(0.5)}"
# Black but for one highlight, which every built-in HDR display can show.
HDR10 = f"swapchain 8x8; {spot(pq_code(350) / 1023)}"
