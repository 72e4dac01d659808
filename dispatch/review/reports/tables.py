"""The reports as tables and charts. Each figure carries the question that lists its records."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from django.utils import timezone

from dispatch.incidents.models import Assignment
from dispatch.review.charts import Bar, BarChart
from dispatch.review.reports.figures import Figure, GroupedFigures, report
from dispatch.review.reports.measures import COMMITTED, FORCES, LEFT_OUT, RESPONSE_TIMES, Measure
from dispatch.review.reports.scope import JURISDICTION, PROVIDER, UNIT, Dimension, Group, Scope

MOST_BARS = 24
_LEFT_OUT = tuple(f"Left out: {reason.label}" for reason in LEFT_OUT)
_TIMES = ("90th percentile (s)", "Target (s)", "In time (%)", "Met", "Counted", *_LEFT_OUT)


class Cell(NamedTuple):
    value: float | str | None
    behind: Mapping[str, str] | None = None
    missed: bool = False


class Row(NamedTuple):
    label: str
    cells: Sequence[Cell]
    note: str = ""


@dataclass(frozen=True)
class Table:
    title: str
    headings: Sequence[str]
    rows: Sequence[Row]
    chart: BarChart | None = None


def _question(scope: Scope, measure: Measure) -> dict[str, str]:
    narrowing = {dimension.name: group.code for dimension, group in scope.only.items()}
    return {**narrowing, "measure": measure.name, **({"aid": "yes"} if scope.aid else {})}


def _left_out(figure: Figure, question: Mapping[str, str]) -> list[Cell]:
    return [
        Cell(count, {**question, "records": reason.slug} if count else None)
        for reason, count in figure.left_out.items()
    ]


def _times(figure: Figure, scope: Scope, measure: Measure) -> list[Cell]:
    question, missed = _question(scope, measure), figure.met is False
    counted = question if figure.count else None
    return [
        Cell(figure.p90_seconds, counted, missed),
        Cell(figure.target or None),
        Cell(figure.percent_in_time, {**question, "records": "late"} if figure.late else counted),
        Cell(None if figure.met is None else "no" if missed else "yes", missed=missed),
        Cell(figure.count, counted),
        *_left_out(figure, question),
    ]


def _chart(title: str, bars: Sequence[Bar], target: int | None = None) -> BarChart | None:
    if len(bars) > MOST_BARS:
        title = f"{title}: the {MOST_BARS} highest of {len(bars):,}"
        bars = sorted(bars, key=lambda bar: -bar.value)[:MOST_BARS]
    return BarChart(title, bars, target) if bars else None


def _breakdown(found: GroupedFigures, scope: Scope, by: Dimension, measure: Measure) -> Table:
    figures = {group: each[measure] for group, each in found.groups.items() if measure in each}
    rows = [
        Row(group.label, _times(figure, scope.narrowed(by, group), measure))
        for group, figure in figures.items()
    ]
    bars = [
        Bar(
            group.code if by.model else group.label,
            figure.p90_seconds,
            f"{figure.p90_seconds:,} s{', missed' if figure.met is False else ''}",
            alarming=figure.met is False,
        )
        for group, figure in figures.items()
        if figure.p90_seconds is not None
    ]
    total = found.totals[measure]
    target = total.least_target if total.least_target == total.most_target else None
    chart = _chart("90th percentile, in seconds", bars, target)
    return Table(f"{measure.label} by {by.label.lower()}", (by.label, *_TIMES), rows, chart)


def intervals() -> Sequence[Measure]:
    """The time to an effective force is among them once any unit has been sent with a count."""
    if Assignment.objects.filter(staffed__isnull=False).exists():
        return (*RESPONSE_TIMES, *FORCES)
    return RESPONSE_TIMES


def response_times(scope: Scope, by: Dimension, detailed: Sequence[Measure]) -> list[Table]:
    """Every interval over the whole scope, then each of the `detailed` divided up."""
    found = report(scope, list(dict.fromkeys([*intervals(), *detailed])), by, detailed)
    rows = [
        Row(measure.label, _times(figure, scope, measure), measure.meaning)
        for measure, figure in found.totals.items()
    ]
    overall = Table("Against the targets", ("Interval", *_TIMES), rows)
    return [overall, *(_breakdown(found, scope, by, measure) for measure in detailed)]


def _commitments(title: str, scope: Scope, by: Dimension, heading: str) -> Table:
    found = report(scope, [COMMITTED], by, [COMMITTED])
    period = min(scope.before, timezone.now()).timestamp() - scope.after.timestamp()
    shares = ("Share of the period (%)",) if by is UNIT else ()

    def row(group: Group | None, figure: Figure) -> Row:
        question = _question(scope.narrowed(by, group) if group else scope, COMMITTED)
        counted = question if figure.count else None
        share = round(100 * figure.total_seconds / period, 1) if group and period > 0 else None
        cells = [
            Cell(figure.population, {**question, "records": "all"} if figure.population else None),
            Cell(figure.hours, counted),
            *([Cell(share, counted)] if shares else []),
            *_left_out(figure, question),
        ]
        return Row(group.label if group else "All", cells)

    figures = {group: each[COMMITTED] for group, each in found.groups.items()}
    busiest = sorted(figures.items(), key=lambda pair: -pair[1].population)
    rows = [row(None, found.totals[COMMITTED]), *(row(*pair) for pair in busiest)]
    bars = [
        Bar(group.code, figure.population, f"{figure.population:,} ({figure.hours:,} h)")
        for group, figure in busiest
    ]
    headings = (heading, "Responses", "Hours committed", *shares, *_LEFT_OUT)
    return Table(title, headings, rows if figures else [], _chart("Responses", bars))


def workload(scope: Scope) -> list[Table]:
    return [_commitments("Unit workload", scope.by_its_units(), UNIT, "Unit")]


def aid(scope: Scope) -> list[Table]:
    """Of each jurisdiction or, for one of them, with each of its neighbours."""
    scope = replace(scope, aid=True)
    if ours := scope.only.get(JURISDICTION):
        return [
            _commitments(f"Aid given by {ours.label}", scope.by_its_units(), JURISDICTION, "To"),
            _commitments(f"Aid received by {ours.label}", scope, PROVIDER, "From"),
        ]
    return [
        _commitments("Aid given", scope, PROVIDER, "Jurisdiction"),
        _commitments("Aid received", scope, JURISDICTION, "Jurisdiction"),
    ]
