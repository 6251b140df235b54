"""Markdown tables, and a progress line."""

import sys
from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeVar

import numpy as np

Item = TypeVar("Item")
Row = Sequence[object]
Target = tuple[str, float, float, float]  # the measure, its value, and the least and most allowed


class Table(NamedTuple):
    title: str
    header: Row
    rows: Sequence[Row]
    targets: Sequence[Target] = ()

    def __str__(self) -> str:
        lines = [self.header, ["---"] * len(self.header), *self.rows]
        body = "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)
        return f"### {self.title}\n\n{body}\n"


def summary(targets: Sequence[Target]) -> Table:
    """Set each measure beside its target."""
    rows = []
    for name, value, least, most in targets:
        goal = f"≥ {least}" if most == np.inf else f"{least} to {most}" if least else f"≤ {most}"
        rows.append([name, f"{value:.3g}", goal, "yes" if least <= value <= most else "**no**"])
    return Table("Targets", ["measure", "measured", "target", "met"], rows)


def percent(outcomes: Sequence[bool]) -> str:
    return f"{100 * np.mean(outcomes):.3g}%" if outcomes else ""


def progress(items: Sequence[Item], label: str) -> Iterator[Item]:
    """Yield the items, counting them on stderr."""
    for done, item in enumerate(items):
        print(f"\r{label}: {done} of {len(items)}", end="", file=sys.stderr, flush=True)
        yield item
    print(f"\r{label}: {len(items)} of {len(items)}", file=sys.stderr, flush=True)
