"""A preview's findings as charts."""

from collections.abc import Mapping
from itertools import zip_longest
from typing import Any

from dispatch.review.charts import Bar, BarChart

MOST_BARS = 16


def charts(findings: Mapping[str, Any]) -> list[BarChart]:
    natures = [
        Bar(row["nature"], row["differing"], f"{row['differing']:,} of {row['calls']:,}")
        for row in findings["natures"]
    ]
    units = [_runs(**row) for row in findings["units"]]
    drawn = [
        _largest("Calls that differ, by nature", natures),
        _largest("Extra or fewer runs, by unit", units),
    ]
    return [chart for chart in drawn if chart.bars]


def _runs(unit: str, today: int, draft: int) -> Bar:
    return Bar(unit, draft - today, f"{draft - today:+,} ({today:,} → {draft:,})")


def _largest(title: str, bars: list[Bar]) -> BarChart:
    if len(bars) > MOST_BARS:
        title += f" ({MOST_BARS} of {len(bars)})"
    by_size = sorted(bars, key=lambda bar: -abs(bar.value))
    up, down = [b for b in by_size if b.value > 0], [b for b in by_size if b.value < 0]
    # In turn, so that large gains do not hide who loses runs.
    largest = [bar for pair in zip_longest(up, down) for bar in pair if bar][:MOST_BARS]
    return BarChart(title, sorted(largest, key=lambda bar: -bar.value))
