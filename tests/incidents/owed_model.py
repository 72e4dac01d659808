"""What incidents are owed, worked out by counting, apart from the code under test.

Each unit has one type and each slot names one, so no matching is needed.
"""

from collections import Counter
from dataclasses import dataclass, field
from itertools import count


@dataclass(eq=False)
class Need:
    slots: Counter
    nature: str = ""  # blank for a special call
    waiting: bool = True
    ended: Counter = field(default_factory=Counter)
    order: int = field(default_factory=count().__next__)


@dataclass
class Call:
    nature: str
    plans: list[Need]
    specials: list[Need] = field(default_factory=list)
    units: dict[str, Need | None] = field(default_factory=dict)  # with the special call of each
    arrived: set[str] = field(default_factory=set)
    closed: bool = False


class Model:
    def __init__(self, types, plans, priorities):
        self.types, self.plans, self.priorities = types, plans, priorities

    def plan(self, nature):
        return Need(Counter(self.plans[nature]), nature)

    def lacking(self, call, need):
        mine = (
            u for u, special in call.units.items() if special is (None if need.nature else need)
        )
        return need.slots - need.ended - Counter(self.types[unit] for unit in mine)

    def owed_by_plans(self, call):
        owed = Counter()
        for plan in call.plans:
            owed |= self.lacking(call, plan)
        return owed

    def owed(self, call):
        if call.closed:
            return Counter()
        return sum((self.lacking(call, each) for each in call.specials), self.owed_by_plans(call))

    def needs(self, call):
        return [*call.plans, *call.specials]

    def settle(self, call):
        for need in self.needs(call):
            need.waiting &= not (call.units and not self.lacking(call, need))

    def send(self, call, units):
        before = {need: self.lacking(call, need).total() for need in self.needs(call)}
        for unit in units:
            kind = self.types[unit]
            specials = (each for each in call.specials if self.lacking(call, each)[kind])
            call.units[unit] = None if self.owed_by_plans(call)[kind] else next(specials, None)
        for need, lacked in before.items():
            need.waiting &= self.lacking(call, need).total() == lacked

    def waive(self, call, needs):
        for need in needs:
            need.ended += self.lacking(call, need)
            need.waiting = False

    def leave(self, call, unit, *, served):
        before = {need: self.lacking(call, need) for need in self.needs(call)}
        del call.units[unit]
        call.arrived.discard(unit)
        if served:
            for need, lacked in before.items():
                need.ended += self.lacking(call, need) - lacked

    def ask_afresh(self, call, *natures):
        """New plans, which count every unit that is there, a special call's too."""
        call.plans += [self.plan(nature) for nature in natures]
        for unit, special in call.units.items():
            if special and self.lacking(call, call.plans[-1])[self.types[unit]]:
                before = self.lacking(call, special)
                call.units[unit] = None
                special.ended += self.lacking(call, special) - before

    def drop_own_plan(self, call):
        call.plans = [plan for plan in call.plans if plan.nature != call.nature]
