"""Each check takes what the clients were told or what the tables hold, and yields its breaches."""

from collections.abc import Sequence

from benchmarks.rig.ledger import Ledger
from drills.checks import service, timers, work
from drills.records import Breach, Episode, Records


def every_breach(ledger: Ledger, records: Records, episodes: Sequence[Episode]) -> list[Breach]:
    return [
        *work.calls_kept(ledger, records),
        *work.entries_kept(ledger, records),
        *work.units_in_one_place(records),
        *timers.fired_once(records),
        *timers.one_effect_each(records),
        *timers.in_time(records, episodes),
        *service.clear_answers(ledger, episodes),
        *service.recovered(episodes),
    ]
