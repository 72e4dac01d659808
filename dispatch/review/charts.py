"""Charts drawn on the server. This lays them out, and templates/review/charts/ writes the SVG."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count
from math import ceil
from typing import NamedTuple

from django.template.loader import render_to_string
from django.utils.safestring import SafeString, mark_safe
from django.utils.text import Truncator

WIDTH = 520
ROW_HEIGHT = 22
AXIS_HEIGHT = 22
LABEL_WIDTH = 100
LABEL_LENGTH = 12
NOTE_WIDTH = 150
MOST_STEPS = 5


class Bar(NamedTuple):
    label: str
    value: float
    note: str  # the value in words, so that nothing is said by length or color alone
    alarming: bool = False


def ticks(low: float, high: float) -> list[int]:
    """Round whole numbers, evenly spaced, that take in `low`, zero and `high`."""
    low, high = min(low, 0), max(high, 0)
    steps = (digit * 10**power for power in count() for digit in (1, 2, 5))
    step = next(s for s in steps if ceil(high / s) + ceil(-low / s) <= MOST_STEPS)
    first, last = -ceil(-low / step), ceil(high / step)
    return [n * step for n in range(first, max(last, first + 1) + 1)]


@dataclass(frozen=True)
class BarChart:
    """Horizontal bars from zero, the negative ones to its left. In a template: `{{ chart.svg }}`.

    The page must load `review/charts.css`.
    """

    title: str
    bars: Sequence[Bar]
    target: int | None = None

    def svg(self) -> SafeString:
        values = [self.target or 0, *(bar.value for bar in self.bars)]
        marks = ticks(min(values), max(values))
        scale = (WIDTH - LABEL_WIDTH - NOTE_WIDTH) / (marks[-1] - marks[0])

        def x(value: float) -> float:
            return round(LABEL_WIDTH + (value - marks[0]) * scale, 1)

        bottom = ROW_HEIGHT * len(self.bars)
        context = {
            "title": self.title,
            "width": WIDTH,
            "height": bottom + AXIS_HEIGHT,
            "bottom": bottom,
            "target": self.target and x(self.target),
            "labels_end": LABEL_WIDTH - 10,
            "notes_start": WIDTH - NOTE_WIDTH + 12,
            "ticks": [{"value": mark, "text": f"{mark:,}", "x": x(mark)} for mark in marks],
            "rows": [
                {
                    "bar": bar,
                    "label": Truncator(bar.label).chars(LABEL_LENGTH),
                    "x": x(min(bar.value, 0)),
                    "y": ROW_HEIGHT * row,
                    "width": round(max(abs(bar.value) * scale, 1), 1) if bar.value else 0,
                }
                for row, bar in enumerate(self.bars)
            ],
        }
        return mark_safe(render_to_string("review/charts/bars.svg", context))
