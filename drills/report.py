"""The table of results: a row for each fault."""

from collections.abc import Iterable, Sequence

from benchmarks.rig.ledger import Ledger
from drills.checks.service import episode_at
from drills.checks.timers import Wait, waits
from drills.checks.work import CLOCK_OFFSET
from drills.records import Breach, Episode, Records

HEADINGS = (
    *("Fault", "Calls", "Requests", "Sent again", "Timers", "By web"),
    *("Latest timer", "Latest recommendation", "Recovery", "Breaches"),
)


def table(
    episodes: Sequence[Episode], ledger: Ledger, records: Records, breaches: Sequence[Breach]
) -> str:
    every_wait = list(waits(records, episodes))

    def row(episode: Episode) -> tuple[str, ...]:
        def within(moment: float) -> bool:
            return episode_at(moment, episodes) is episode

        steps = [step for step in ledger.steps if within(step.answer.began + CLOCK_OFFSET)]
        fired = [t for t in records.timers if t.outcome == "fired" and within(t.due)]
        waited = [wait for wait in every_wait if within(wait.due)]
        cells = (
            episode.title,
            sum(within(call.due + CLOCK_OFFSET) for call in ledger.calls),
            len(steps),
            sum(len(step.attempts) > 1 for step in steps),
            len(fired),
            sum(timer.run_by == "web" for timer in fired),
            _longest(wait for wait in waited if not wait.is_recommendation),
            _longest(wait for wait in waited if wait.is_recommendation),
            "never" if episode.recovery is None else f"{episode.recovery:.1f} s",
            sum(within(breach.at) for breach in breaches),
        )
        return tuple(map(str, cells))

    rows = [HEADINGS, *map(row, episodes)]
    first, *rest = (max(map(len, column)) for column in zip(*rows, strict=True))
    return "\n".join(
        "  ".join([title.ljust(first), *map(str.rjust, cells, rest)]) for title, *cells in rows
    )


def _longest(some: Iterable[Wait]) -> str:
    seconds = [wait.seconds for wait in some]
    return f"{max(seconds):.2f} s" if seconds else "-"
