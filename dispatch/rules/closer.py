"""Which free units would arrive well before those that are on their way."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from dispatch.rules.candidates import Candidate, closeness
from dispatch.rules.notation import Item
from dispatch.rules.station_crews import can_go_with


class Responding(NamedTuple):
    unit: str
    fills: Sequence[Item]
    seconds_left: float
    turn: int = 0
    declined: Collection[str] = ()


class Closer(NamedTuple):
    candidate: Candidate
    replaces: str
    saves_seconds: float


def sooner_than(
    responding: Responding, free: Sequence[Candidate], turnout: float, margin: float
) -> list[Closer]:
    """Every unit that would fill all its slots and arrive `margin` seconds sooner, best first."""
    latest = responding.seconds_left - turnout - margin
    return [
        Closer(unit, responding.unit, responding.seconds_left - turnout - unit.seconds)
        for unit in sorted(
            (unit for unit in free if unit.seconds <= latest),
            key=lambda unit: (closeness(unit), unit.rank, unit.unit),
        )
        # A zone's station order outranks the clock.
        if unit.turn <= responding.turn and not unit.barred and not unit.uncounted
        if unit.unit not in responding.declined
        if unit.crews_left != 0 and all(unit.fits(slot, anywhere=True) for slot in responding.fills)
    ]


def closer_units(
    responding: Sequence[Responding], free: Sequence[Candidate], turnout: float, margin: float
) -> list[Closer]:
    """One at most for each responding unit. The one with farthest to go chooses first."""
    offers: list[Closer] = []
    for each in sorted(responding, key=lambda each: -each.seconds_left):
        for offer in sooner_than(each, free, turnout, margin):
            if can_go_with(offer.candidate, [made.candidate for made in offers]):
                offers.append(offer)
                break
    return offers
