"""What a draft's other picks do to the calls that follow."""

from collections.abc import Mapping
from typing import NamedTuple

from dispatch.review.replay import Moment
from dispatch.rules.selection import Pick


class Exchange(NamedTuple):
    """How the draft answers one call otherwise, by units' keys."""

    spared: set[int]
    # Each unit that only the draft sends, and the one of today's whose run is most like its own.
    extra: dict[int, int | None]

    def still_out(self, runs: Mapping[int, int]) -> set[int]:
        """An added unit with no real run to go by stays for as long as anyone does.

        One that replaces a unit that never went is not counted: whoever did go is busy for it.
        """
        return {
            unit
            for unit, like in self.extra.items()
            if (runs[like] if like is not None and like in runs else like not in self.spared)
        }


class Workload:
    """Who is on a call under the draft: those who really were, less and plus its exchanges."""

    def __init__(self) -> None:
        self._exchanges: dict[int, Exchange] = {}

    def note(self, call: int, today: Mapping[int, Pick], draft: Mapping[int, Pick]) -> None:
        if today.keys() == draft.keys():
            return
        spared = [unit for unit in today if unit not in draft]
        exchange = self._exchanges[call] = Exchange(set(spared), {})
        for unit, pick in draft.items():
            if unit not in today:
                alike = (u for u in (*spared, *today) if today[u].fills[:1] == pick.fills[:1])
                like = exchange.extra[unit] = next(alike, spared[0] if spared else None)
                spared = [each for each in spared if each != like]

    def on_calls(self, moment: Moment) -> set[int]:
        busy = set()
        for call, runs in moment.runs.items():
            out = {unit for unit, count in runs.items() if count}
            if exchange := self._exchanges.get(call):
                out = out - exchange.spared | exchange.still_out(runs)
            busy |= out
        return busy
