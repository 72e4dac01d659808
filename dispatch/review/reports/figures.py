"""A report's figures: counts, 90th percentiles and how the targets were met."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from dispatch.review.reports import records
from dispatch.review.reports.measures import LEFT_OUT, Measure, Outcome
from dispatch.review.reports.scope import Dimension, Group, Scope

# Records are first tallied by the second, which leaves little to sort. The nearest rank is then
# the least value at or below which nine tenths of them lie.
_FIGURES = f"""
, tally AS (
    SELECT measure, key, outcome, target, percent, seconds, count(*) AS n
    FROM record GROUP BY 1, 2, 3, 4, 5, 6
), with_totals AS (
    SELECT false AS total, * FROM tally
    UNION ALL
    SELECT true, measure, NULL, outcome, target, percent, seconds, sum(n)::bigint
    FROM tally GROUP BY measure, outcome, target, percent, seconds
), ranked AS (
    SELECT *, outcome = {Outcome.COUNTED.value} AS counted,
        sum(n) OVER (alike ORDER BY seconds) AS rank, sum(n) OVER alike AS ranks
    FROM with_totals WINDOW alike AS (PARTITION BY total, measure, key, outcome)
)
SELECT total, key, measure,
    ARRAY[{", ".join(f"coalesce(sum(n) FILTER (WHERE outcome = {n}), 0)" for n in Outcome.values)}]
        ::bigint[],
    min(seconds) FILTER (WHERE counted AND rank * 10 >= ranks * 9),
    coalesce(sum(n * seconds) FILTER (WHERE counted), 0)::bigint,
    coalesce(sum(n) FILTER (WHERE counted AND seconds > target), 0)::bigint,
    min(target) FILTER (WHERE counted),
    max(target) FILTER (WHERE counted),
    coalesce(sum(n * percent) FILTER (WHERE counted), 0)::bigint
FROM ranked GROUP BY total, key, measure
"""


@dataclass(frozen=True)
class Figure:
    outcomes: Sequence[int] = (0,) * len(Outcome)
    p90_seconds: int | None = None
    total_seconds: int = 0
    late: int = 0
    # Each record is held to its own jurisdiction's and nature's target, so they may differ.
    least_target: int | None = None
    most_target: int | None = None
    percents: int = 0  # the sum, over those counted, of the percent that must be in time

    @property
    def count(self) -> int:
        return self.outcomes[Outcome.COUNTED]

    @property
    def left_out(self) -> dict[Outcome, int]:
        return {reason: self.outcomes[reason] for reason in LEFT_OUT}

    @property
    def excluded(self) -> int:
        return sum(self.left_out.values())

    @property
    def population(self) -> int:
        """The incidents or responses that there were, whether or not they can be timed."""
        return sum(self.outcomes) - self.outcomes[Outcome.SIMULATED]

    @property
    def hours(self) -> float:
        return round(self.total_seconds / 3600, 1)

    @property
    def target(self) -> str:
        targets = sorted({self.least_target, self.most_target} - {None}, key=lambda n: n or 0)
        return " to ".join(map(str, targets))

    @property
    def percent_in_time(self) -> float | None:
        """Rounded down, so that a miss never reads 90.0."""
        return (self.count - self.late) * 1000 // self.count / 10 if self.target else None

    @property
    def met(self) -> bool | None:
        needed = self.percents or self.count * 90
        return (self.count - self.late) * 100 >= needed if self.target else None


Figures = Mapping[Measure, Figure]


@dataclass(frozen=True)
class GroupedFigures:
    totals: Figures
    groups: Mapping[Group, Figures]


def report(
    scope: Scope,
    measures: Sequence[Measure],
    by: Dimension | None = None,
    divided: Sequence[Measure] = (),
) -> GroupedFigures:
    """The totals of `measures`, and those that are `divided` for each group in `by`."""
    totals = dict.fromkeys(measures, Figure())
    keyed: dict[int | None, dict[Measure, Figure]] = defaultdict(dict)
    for total, key, place, *values in records.select(_FIGURES, scope, measures, by, divided):
        if total:
            totals[measures[place]] = Figure(*values)
        elif measures[place] in divided:
            keyed[key][measures[place]] = Figure(*values)
    # A unit that ran only simulated calls gets no row. The totals still count what was left out.
    real = [key for key, each in keyed.items() if any(f.population for f in each.values())]
    groups = by.groups(real) if by else []
    return GroupedFigures(totals, {group: keyed[group.key] for group in groups})
