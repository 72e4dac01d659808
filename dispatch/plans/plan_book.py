"""Where RSPREQ looks things up: today's tables, or the tables as they stood at a past moment."""

from dataclasses import replace
from datetime import UTC, datetime
from typing import Self

from django.utils import timezone

from dispatch.audit.lookup import Row, by_code
from dispatch.audit.past import Past
from dispatch.geo.shapes import Point
from dispatch.plans.lookup import Response, plans_of
from dispatch.plans.models import Mode, Nature, Plan
from dispatch.plans.modes import mode_of
from dispatch.plans.ranking import Circumstances
from dispatch.plans.vocabulary import Vocabulary
from dispatch.region.ground import Ground, ground
from dispatch.region.models import Boundary, Capability, Jurisdiction, Unit, Zone, ZoneGroup
from dispatch.rules.clock_times import read_past_moment
from dispatch.rules.errors import NotUnderstood, Unknown
from dispatch.rules.notation import normal_code


def in_words(moment: datetime) -> str:
    return f"{moment:%Y-%m-%d %H:%M:%S %Z}"


class PlanBook:
    at: datetime | None = None

    def find(self, model: type[Row], code: str) -> Row:
        return by_code(model, code)

    def mode(self, jurisdiction: Jurisdiction) -> Mode | None:
        return mode_of(jurisdiction)

    def response(
        self, nature: Nature, jurisdiction: Jurisdiction, zone: Zone | None, als: bool
    ) -> Response | None:
        return self.circumstances(jurisdiction, zone).response(self.plans(nature), als)

    def plans(self, nature: Nature) -> list[Plan]:
        return plans_of(nature.pk)

    def area(self, code: str) -> Zone | ZoneGroup:
        is_group = ZoneGroup.objects.filter(code=_clean(code)).exists()
        return self.find(ZoneGroup, code) if is_group else self.find(Zone, code)

    def circumstances(
        self, where: Jurisdiction, area: Zone | ZoneGroup | None, point: Point | None = None
    ) -> Circumstances:
        zone, mode = area if isinstance(area, Zone) else None, self.mode(where)
        zones = self._ground().zones_at(point, zone) if zone or point else []
        case = Circumstances.of(where, zones, mode.pk if mode else None, self.at or timezone.now())
        return replace(case, groups=[area.pk]) if isinstance(area, ZoneGroup) else case

    def _ground(self) -> Ground:
        return ground()

    def vocabulary(self) -> Vocabulary:
        return Vocabulary.load()


class PastPlanBook(PlanBook):
    at: datetime

    def __init__(self, at: datetime) -> None:
        self.at, self._past = at, Past(at.astimezone(UTC))

    @classmethod
    def read(cls, at: str, jurisdiction: str) -> Self:
        """At a typed time, which is on that jurisdiction's clock unless it has an offset."""
        key = _last_called(Jurisdiction, jurisdiction)
        zone = Past().by_key(Jurisdiction, [key])[key].policy.tzinfo
        return cls(read_past_moment(at, zone, timezone.now()))

    def find(self, model: type[Row], code: str) -> Row:
        """The row that had this code then or, failing that, the one that took the code later."""
        code, rows = _clean(code), self._past.rows
        found = rows(model, code=code) or rows(model, id=_last_called(model, code))
        if not found or found[0].retired:
            what, state = str(model._meta.verbose_name), "retired" if found else "not on file"
            raise NotUnderstood(f"{what.capitalize()} {code} was {state} at {in_words(self.at)}.")
        return found[0]

    def mode(self, jurisdiction: Jurisdiction) -> Mode | None:
        mode = mode_of(jurisdiction, self.at)
        return self._past.by_key(Mode, [mode.pk])[mode.pk] if mode else None

    def plans(self, nature: Nature) -> list[Plan]:
        return self._past.rows(Plan, nature_id=nature.pk)

    def _ground(self) -> Ground:
        return Ground.of(self._past.rows(Zone), self._past.rows(Boundary))

    def vocabulary(self) -> Vocabulary:
        return Vocabulary(
            {record.code: record.name for record in self._past.records(Capability)},
            {record.code: record.name for record in self._past.records(Unit)},
        )


def _clean(code: str) -> str:
    return normal_code(code).replace("\x00", "")


def _last_called(model: type[Row], code: str) -> int:
    """The key of the row that had this code last, though it be renamed or deleted since."""
    code = _clean(code)
    record = model.history.filter(code=code).order_by("history_id").last()
    if record is None:
        known = model._default_manager.filter(retired=False).values_list("code", flat=True)
        raise Unknown(str(model._meta.verbose_name), code, known)
    return int(record.id)
