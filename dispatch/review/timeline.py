"""An incident as a picture: a bar for each unit, with milestones and notices marked above.

This lays it out, and templates/review/charts/timeline.html writes the SVG.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta, tzinfo
from itertools import count, pairwise
from typing import NamedTuple

from dispatch.incidents.models import Alert, Assignment, Entry, Incident

WIDTH, LEFT, RIGHT = 1000, 80, 965
AXIS_HEIGHT, LANE_HEIGHT, ROW_HEIGHT = 28, 15, 20
LETTER_WIDTH = 6.2
MOST_LANES, MOST_TICKS = 6, 10
STEPS = (10, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 21600, 43200)
# Each begins at the assignment's time of that name.
PHASES = {
    "dispatched": "Dispatched",
    "responding": "Responding",
    "staged": "Staged",
    "on_scene": "On scene",
    "transporting": "Transporting",
    "at_destination": "At destination",
}
NOTICES = dict(Alert.Kind.choices)
WORDS = PHASES | {"processing": "Call processing", "unknown": "Cleared"}


class Span(NamedTuple):
    phase: str
    start: datetime
    end: datetime | None  # None if it was not recorded, or has not come.
    going_on: bool = False


class Phase(NamedTuple):
    phase: str
    x: float
    width: float
    label: str
    title: str


class Row(NamedTuple):
    name: str
    y: int
    phases: list[Phase]


class Mark(NamedTuple):
    kind: str
    x: float
    y: int
    label: str
    leftward: bool
    entry: Entry


class Tick(NamedTuple):
    x: float
    clock: str
    elapsed: str


@dataclass
class Timeline:
    start: datetime
    end: datetime
    zone: tzinfo
    marks: list[Mark] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    height: int = AXIS_HEIGHT

    def x(self, at: datetime) -> float:
        share = (min(at, self.end) - self.start) / self.length
        return round(LEFT + share * (RIGHT - LEFT), 1)

    @property
    def length(self) -> timedelta:
        return self.end - self.start

    @property
    def ticks(self) -> list[Tick]:
        seconds = int(self.length.total_seconds())
        whole_days = 86400 * (seconds // 86400 // MOST_TICKS + 1)
        step = next((step for step in STEPS if seconds / step <= MOST_TICKS), whole_days)
        moments = ((n, self.start + timedelta(seconds=n)) for n in range(0, seconds + 1, step))
        shape = "%H:%M:%S" if seconds < 86400 else "%m-%d %H:%M"
        return [
            Tick(self.x(at), at.astimezone(self.zone).strftime(shape), f"+{_length(n)}")
            for n, at in moments
        ]

    @property
    def legend(self) -> dict[str, str]:
        drawn = {phase.phase for row in self.rows for phase in row.phases}
        marked = {mark.kind: mark.kind.capitalize() for mark in self.marks}
        return {phase: words for phase, words in WORDS.items() if phase in drawn} | marked

    def add_marks(self, entries: Sequence[Entry]) -> None:
        """Each goes in the first lane with room for its label. Past the last, it has no label."""
        taken: list[float] = []
        for entry in sorted((e for e in entries if e.at <= self.end), key=lambda e: e.at):
            kind, label = _marking(entry)
            x, room = self.x(entry.at), 8 + LETTER_WIDTH * len(label)
            leftward = x + room > WIDTH
            left, right = (x - room, x + 6) if leftward else (x - 6, x + room)
            lane = next(n for n in count() if n == len(taken) or taken[n] <= left)
            if lane >= MOST_LANES:
                lane, label, right = MOST_LANES, "", 0
            taken[lane : lane + 1] = [right]
            y = self.height + LANE_HEIGHT * lane + 8
            self.marks.append(Mark(kind, x, y, label, leftward, entry))
        self.height += LANE_HEIGHT * len(taken) + 4

    def add_row(self, name: str, spans: Sequence[Span]) -> None:
        phases = [self._phase(span) for span in spans if span.start <= self.end]
        self.rows.append(Row(name, self.height, phases))
        self.height += ROW_HEIGHT

    def _phase(self, span: Span) -> Phase:
        x = self.x(span.start)
        width = max(self.x(self.end if span.going_on else span.end or span.start) - x, 4)
        title = f"{WORDS[span.phase]} at {span.start.astimezone(self.zone):%H:%M:%S}"
        label = _length((span.end - span.start).total_seconds()) if span.end else ""
        title += f", for {label}" if label else ""
        fits = LETTER_WIDTH * len(label) + 6 <= width
        return Phase(span.phase, x, round(width, 1), label if fits else "", title)


def timeline(
    incident: Incident,
    assignments: Sequence[Assignment],
    entries: Sequence[Entry],
    zone: tzinfo,
    longest: timedelta | None = None,
) -> Timeline:
    """From the call to the last thing recorded or, to see the response itself, for `longest`."""
    units: dict[str, list[Span]] = {}
    for assignment in assignments:
        units.setdefault(assignment.unit.code, []).extend(_spans(assignment))
    spans = [span for each in units.values() for span in each]
    times = [incident.received_at, *(entry.at for entry in entries)]
    times += [at for span in spans for at in (span.start, span.end) if at]
    start, length = min(times), max(max(times) - min(times), timedelta(minutes=1))
    picture = Timeline(start, start + min(length, longest or length), zone)
    picture.add_marks([entry for entry in entries if _marking(entry)[0] and not entry.is_struck])
    sent = min((each.dispatched_at for each in assignments if each.dispatched_at), default=None)
    if sent and incident.received_known and incident.began_at <= sent:
        picture.add_row("Call", [Span("processing", incident.began_at, sent)])
    for code, each in units.items():
        picture.add_row(code, each)
    return picture


def _spans(assignment: Assignment) -> Iterator[Span]:
    """Only between recorded times: a missing one is never guessed."""
    recorded = ((phase, getattr(assignment, f"{phase}_at")) for phase in (*PHASES, "cleared"))
    times = sorted(((phase, at) for phase, at in recorded if at), key=lambda pair: pair[1])
    for (phase, start), (_next, end) in pairwise(times):
        if phase != "cleared":
            yield Span(phase, start, end)
    if times and times[-1][0] != "cleared":
        yield Span(*times[-1], None, going_on=not (assignment.ending or assignment.cleared_at))
    elif len(times) == 1:
        yield Span("unknown", times[0][1], None)


def _marking(entry: Entry) -> tuple[str, str]:
    """The kind of an entry's mark and its label, or blanks if it has none."""
    if entry.kind in ("milestone", "status"):
        return "milestone", entry.code
    if entry.kind == Entry.Kind.COMMAND:
        return "milestone", "Command"
    if entry.kind in NOTICES:
        kind = "emergency" if entry.kind == Alert.Kind.EMERGENCY else "notice"
        return kind, f"{NOTICES[entry.kind]} {entry.unit or ''}".strip()
    return "", ""


def _length(seconds: float) -> str:
    minutes, rest = divmod(round(seconds), 60)
    return (
        f"{minutes // 60}:{minutes % 60:02}:{rest:02}" if minutes >= 60 else f"{minutes}:{rest:02}"
    )
