"""Prints Markdown tables."""


def table(title: str, *heads: str) -> None:
    print(f"\n### {title}\n\n| {' | '.join(heads)} |\n{'|---' * len(heads)}|")


def row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)
