"""The check of the layout, on a small tree."""
import sys
from pathlib import Path

import pytest

from support import run

PAGE = """# Architecture

## Layout

| Folder | Job | May include |
|---|---|---|
| `core/` | Words | nothing |
| `wsi/` | Uses `tools` in no way | `core`, `vulkan` |
| `tools/` | Commands | `core` |

| Folder | Holds |
|---|---|
| `core/low/` | |
| `core/high/` | |

## Next
"""
GOOD = {"core/low/a.h": [], "core/low/a.c": ["core/low/a.h"], "core/high/b.h": ["core/low/a.h"],
        "wsi/c.c": ["core/high/b.h", "<vulkan/vulkan.h>"], "tools/d.h": []}


@pytest.mark.parametrize("change, fault", [
    ({}, None),
    ({"core/low/e.c": ["core/high/b.h"]}, "core/low/e.c: may not include core/high/b.h"),
    ({"wsi/e.c": ["tools/d.h"]}, "wsi/e.c: may not include tools/d.h"),
    ({"core/low/e.c": ["<vulkan/vulkan.h>"]}, "core/low/e.c: may not include vulkan"),
    ({"core/new/e.c": []}, "core/new/e.c: its folder has no row"),
    ({"core/low/a.c": ["core/low/e.h"], "core/low/e.c": ["core/low/a.h"]}, "a circle of includes")])
def test_it_names_what_goes_against_the_tables(tmp_path, change, fault):
    files = {name: "".join(f"#include {header}\n" if header[0] == "<" else f'#include "{header}"\n'
                           for header in headers) for name, headers in {**GOOD, **change}.items()}
    for name, text in {**files, "docs/architecture.md": PAGE}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    result = run(sys.executable, Path(__file__).with_name("layout.py"), tmp_path,
                 status=1 if fault else 0)
    assert (fault or "") in result.stderr
