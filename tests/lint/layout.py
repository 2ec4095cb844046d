"""Holds the sources to the tables under "Layout" in docs/architecture.md, and refuses a circle of
includes. Usage: layout.py [ROOT]"""
import graphlib
import re
import sys
from collections.abc import Iterator
from pathlib import Path

ROW = re.compile(r"^\| `([a-z0-9_/]+)/` \|(.*)\|$", re.MULTILINE)
INCLUDE = re.compile(r'^\s*#\s*include (?:"([^"]+/[^"]+)"|<(vulkan)/)', re.MULTILINE)


class Layout:
    """The first table says what each top-level folder may include. The second lists the folders
    within those, each of which may include only itself and the rows before it."""

    def __init__(self, page: str) -> None:
        section = page.split("\n## Layout\n")[1].split("\n## ")[0]
        rows: list[tuple[str, str]] = ROW.findall(section)
        self.uses = {folder: set(re.findall(r"`(\w+)`", rest.rsplit("|", 1)[-1].lower()))
                     for folder, rest in rows if "/" not in folder}
        self.order = [folder for folder, _ in rows if "/" in folder]

    def rank(self, file: Path) -> int | None:
        """A file that lies in a top-level folder itself comes after all rows."""
        folder = file.parent.as_posix()
        if folder in self.uses:
            return len(self.order)
        return self.order.index(folder) if folder in self.order else None

    def allows(self, file: Path, included: Path) -> bool:
        if included.parts[0] != file.parts[0]:
            return included.parts[0] in self.uses[file.parts[0]]
        if file.name == "main.c":
            return True
        own, other = self.rank(file), self.rank(included)
        return own is not None and other is not None and other <= own


def faults(root: Path) -> Iterator[str]:
    layout = Layout((root / "docs" / "architecture.md").read_text())
    modules: graphlib.TopologicalSorter[Path] = graphlib.TopologicalSorter()
    for folder in layout.order:
        if not (root / folder).is_dir():
            yield f"{folder}/ has a row, but does not exist"
    for top in sorted(layout.uses.keys() - {"tests"}):
        for path in sorted((root / top).rglob("*.[ch]")):
            file = path.relative_to(root)
            if layout.rank(file) is None:
                yield f"{file}: its folder has no row"
                continue
            for ours, vulkan in INCLUDE.findall(path.read_text()):
                included = Path(ours or vulkan)
                if not layout.allows(file, included):
                    yield f"{file}: may not include {included}"
                # A source and its header are one part.
                if ours and included.with_suffix("") != file.with_suffix(""):
                    modules.add(file.with_suffix(""), included.with_suffix(""))
    try:
        modules.prepare()
    except graphlib.CycleError as error:
        yield "a circle of includes: " + " -> ".join(map(str, reversed(error.args[1])))


def main() -> int:
    found = list(faults(Path(sys.argv[1] if len(sys.argv) > 1 else ".")))
    for fault in found:
        print(fault, file=sys.stderr)
    if found:
        print('See "Layout" in docs/architecture.md.', file=sys.stderr)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
