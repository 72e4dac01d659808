"""What a measure finds, and the table of it."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

# How far a figure may move with the size of the stored history.
TOLERANCE = 0.2


@dataclass(frozen=True)
class Figure:
    name: str
    value: float
    unit: str = "ms"
    target: str = ""
    met: bool | None = None  # None for a figure that has no target
    beside: str = ""  # what it takes to read the value
    compared: bool = True  # whether a ratio between two sizes of history means anything

    def __str__(self) -> str:
        digits = 0 if self.value >= 100 or self.value == int(self.value) else 1 + (self.value < 10)
        text = f"{self.value:,.{digits}f} {self.unit}".strip()
        return f"{text} ({self.beside})" if self.beside else text


@dataclass
class Findings:
    figures: list[Figure] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)


def percentile(values: Collection[float], rank: float) -> float:
    """By nearest rank."""
    return sorted(values)[math.ceil(len(values) * rank / 100) - 1]


def under(name: str, value: float, limit: float, unit: str = "ms", beside: str = "") -> Figure:
    return Figure(name, value, unit, f"under {limit:,g} {unit}", value < limit, beside)


def over_floor(name: str, ms: float, floor: float, most: float) -> Figure:
    beside = f"{ms / floor:.1f} times a floor of {floor:.2f}"
    return Figure(name, ms, "ms", f"at most {most:g} times the floor", ms <= most * floor, beside)


def table(by_size: Mapping[int, Sequence[Figure]]) -> str:
    """Markdown. The first size is held to the targets, and compared with each of the others."""
    first, *others = by_size
    rows = [["Measure", f"With {first:,} stored", "Target", "Result"]]
    for size in others:
        rows[0] += [f"With {size:,} stored", f"Ratio, to be within {TOLERANCE:.0%}"]
    for figure in by_size[first]:
        rows.append([figure.name, str(figure), figure.target, _verdict(figure.met)])
        for size in others:
            twin = next((each for each in by_size[size] if each.name == figure.name), None)
            rows[-1] += [str(twin), _ratio(figure, twin)] if twin else ["", ""]
    header, *lines = (f"| {' | '.join(row)} |" for row in rows)
    return "\n".join([header, "|---" * len(rows[0]) + "|", *lines])


def _ratio(figure: Figure, twin: Figure) -> str:
    if not (figure.compared and twin.value):
        return ""
    ratio = figure.value / twin.value
    return f"{ratio:.2f}, {_verdict(abs(ratio - 1) <= TOLERANCE)}"


def _verdict(met: bool | None) -> str:
    return {True: "met", False: "**MISSED**", None: ""}[met]
