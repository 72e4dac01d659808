"""What a preview found, added up call by call. It is stored as JSON."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from enum import StrEnum
from typing import Any

from dispatch.review.preview.sending import Comparison, Outcome
from dispatch.review.replay import Moment, PastCall

EXAMPLES = 12


class Difference(StrEnum):
    """The gravest first. A call counts under the first that is true of it."""

    NO_PLAN = "Left with no plan"
    SHORT = "A new shortfall"
    FEWER = "Fewer units"
    MORE = "More units"
    OTHER = "Other units"
    FILLED = "The same units, with less of a shortfall"


class LeftOut(StrEnum):
    NO_LOCATION = "with no location"
    NO_PLAN = "with no plan, today or in the draft"


class Findings:
    def __init__(self, comparison: Comparison, natures: Mapping[int, str]) -> None:
        self._comparison, self._natures = comparison, natures
        self._jurisdictions = comparison.today.jurisdictions
        self._left_out: Counter[LeftOut] = Counter()
        self._calls: Counter[int] = Counter()  # by nature
        self._differing: Counter[int] = Counter()
        self._differences: Counter[Difference] = Counter()
        self._runs: tuple[Counter[str], Counter[str]] = (Counter(), Counter())
        # For each unfilled item, its calls by nature and jurisdiction.
        self._shortfalls: dict[str, Counter[tuple[int, int]]] = defaultdict(Counter)
        self._newly_short = self._no_longer_short = 0
        self._examples: dict[Difference, dict[tuple[int, int], Any]] = defaultdict(dict)

    def add(self, call: PastCall, moment: Moment) -> None:
        if not self._comparison.can_place(call):
            self._left_out[LeftOut.NO_LOCATION] += 1
            return
        today, draft = self._comparison.outcomes(call, call.point, moment)
        if not (today.response_type or draft.response_type):
            self._left_out[LeftOut.NO_PLAN] += 1
            return
        self._calls[call.nature_id] += 1
        for runs, outcome in zip(self._runs, (today, draft), strict=True):
            runs.update(_units(outcome))
        if today != draft and (difference := _difference(today, draft)):
            self._note(call, difference, today, draft)

    def _note(self, call: PastCall, difference: Difference, today: Outcome, draft: Outcome) -> None:
        self._differing[call.nature_id] += 1
        self._differences[difference] += 1
        place = (call.nature_id, call.jurisdiction_id)
        unfilled = _short(draft) - _short(today)
        for item in unfilled:
            self._shortfalls[item][place] += 1
        self._newly_short += bool(unfilled)
        self._no_longer_short += bool(_short(today) and draft.requirements and not _short(draft))
        # The latest of each nature in each jurisdiction: the one that people remember.
        self._examples[difference][place] = (call, today, draft)

    def as_json(self) -> dict[str, Any]:
        today, draft = self._runs
        changed = [unit for unit in today | draft if today[unit] != draft[unit]]
        changed.sort(key=lambda unit: (-abs(draft[unit] - today[unit]), unit))
        return {
            "replayed": self._calls.total(),
            "differing": self._differing.total(),
            "newly_short": self._newly_short,
            "no_longer_short": self._no_longer_short,
            "left_with_no_plan": self._differences[Difference.NO_PLAN],
            "runs": {"today": today.total(), "draft": draft.total()},
            "left_out": [{"why": why, "calls": n} for why, n in self._left_out.most_common()],
            "differences": [
                {"kind": kind, "calls": n} for kind in Difference if (n := self._differences[kind])
            ],
            "natures": [
                {"nature": self._natures[nature], "differing": n, "calls": self._calls[nature]}
                for nature, n in self._differing.most_common()
            ],
            "units": [{"unit": u, "today": today[u], "draft": draft[u]} for u in changed],
            "shortfalls": sorted(map(self._shortfall, self._shortfalls), key=lambda s: -s["calls"]),
            "examples": self._chosen_examples(),
        }

    def _shortfall(self, item: str) -> dict[str, Any]:
        natures: Counter[str] = Counter()
        jurisdictions: Counter[str] = Counter()
        for (nature, jurisdiction), calls in self._shortfalls[item].items():
            natures[self._natures[nature]] += calls
            jurisdictions[self._jurisdictions[jurisdiction].code] += calls
        return {
            "item": item,
            "calls": natures.total(),
            "natures": natures.most_common(),
            "jurisdictions": jurisdictions.most_common(),
        }

    def _chosen_examples(self) -> list[dict[str, Any]]:
        """Every kind of difference gets its turn, and within a kind, every nature."""
        ranked = []
        for gravity, kind in enumerate(Difference):
            seen: Counter[int] = Counter()
            found = []
            for call, today, draft in self._examples[kind].values():
                found.append((seen[call.nature_id], call, today, draft))
                seen[call.nature_id] += 1
            found.sort(key=lambda each: (each[0], -self._differing[each[1].nature_id]))
            ranked += [(turn, gravity, kind, *each[1:]) for turn, each in enumerate(found)]
        chosen = sorted(ranked, key=lambda each: each[:2])[:EXAMPLES]
        return [
            {
                "kind": kind,
                "number": call.number,
                "at": call.at.isoformat(),
                "nature": self._natures[call.nature_id],
                "jurisdiction": self._jurisdictions[call.jurisdiction_id].code,
                "today": _side(today, draft),
                "draft": _side(draft, today),
            }
            for _, _, kind, call, today, draft in sorted(chosen, key=lambda each: each[1])
        ]


def _units(outcome: Outcome) -> set[str]:
    return {pick.unit for pick in outcome.selection.picks}


def _short(outcome: Outcome) -> Counter[str]:
    return Counter(map(str, outcome.selection.shortfall))


def _difference(today: Outcome, draft: Outcome) -> Difference | None:
    before, after = _units(today), _units(draft)
    if not draft.response_type:
        return Difference.NO_PLAN
    if _short(draft) - _short(today):
        return Difference.SHORT
    if len(before) != len(after):
        return Difference.MORE if len(after) > len(before) else Difference.FEWER
    if before != after:
        return Difference.OTHER
    return Difference.FILLED if _short(today) != _short(draft) else None


def _side(outcome: Outcome, other: Outcome) -> dict[str, Any]:
    return {
        "response_type": outcome.response_type,
        "requirements": outcome.requirements,
        "place": outcome.place if outcome.place != other.place else "",
        "units": [
            {
                "unit": pick.unit,
                "fills": [str(item) for item in pick.fills],
                "miles": round(pick.miles, 1),
                "why": pick.why,
                "only_here": pick.unit not in _units(other),
            }
            for pick in outcome.selection.picks
        ],
        "shortfall": [str(item) for item in outcome.selection.shortfall],
    }
