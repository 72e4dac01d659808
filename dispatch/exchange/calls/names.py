"""The natures, units and jurisdiction that past calls name. What is unknown is made, retired."""

import hashlib
import re
from collections.abc import Mapping
from functools import cached_property

from dispatch.plans.models import Nature
from dispatch.region.models import Capability, Jurisdiction, Station, Unit
from dispatch.rules.errors import Unknown
from dispatch.rules.notation import normal_code

HISTORICAL = "HISTORICAL"
UNRECORDED = "UNRECORDED"
_NOTES = "Known only from imported calls."


def as_code(text: str, length: int = 20) -> str:
    """One word. If letters had to go, a digest of them keeps it apart from other names."""
    text = normal_code(text)
    code = re.sub(r"[^A-Z0-9_]+", "-", text).strip("-_")
    if code and len(code) <= length and text.isascii():
        return code
    digest = hashlib.sha256(text.encode()).hexdigest().upper()[: length // 4]
    return f"{code[: length - len(digest) - 1].rstrip('-')}-{digest}".lstrip("-")


def home_jurisdiction(code: str, zone: str) -> Jurisdiction:
    """The one named, else the region's first. An empty database is given one."""
    rows, code = Jurisdiction.linked(), normal_code(code)
    if not code and rows:
        return rows[0].lineage[-1]
    if named := next((row for row in rows if code in (row.code, normal_code(row.name))), None):
        return named
    if not all(row.retired for row in rows):
        raise Unknown("jurisdiction", code, (row.code for row in rows))
    # Nobody asked for the stand-in, so it must never be given a live call.
    jurisdiction, _ = Jurisdiction.objects.get_or_create(
        code=as_code(code or HISTORICAL),
        defaults={"name": code[:100] or "Imported calls", "timezone": zone, "retired": not code},
    )
    return jurisdiction


class Names:
    def __init__(self, home: Jurisdiction, natures: Mapping[str, str]) -> None:
        """`natures` gives our code for some of the file's own words."""
        self._home = home
        self.new_natures: list[str] = []
        self.new_units: list[str] = []
        ours, units = list(Nature.objects.order_by("-retired")), list(Unit.objects.all())
        self._natures = {normal_code(row.description): row for row in ours}
        self._natures |= (by_code := {row.code: row for row in ours})
        for theirs, code in natures.items():
            if normal_code(code) not in by_code:
                raise Unknown("nature", code, by_code)
            self._natures[normal_code(theirs)] = by_code[normal_code(code)]
        self._units = {normal_code(row.name): row for row in units if row.name}
        self._units |= {row.code: row for row in units}

    def nature(self, text: str) -> Nature:
        key = normal_code(text) or UNRECORDED
        if key not in self._natures:
            description = text[:200] or "Nature not recorded"
            self._natures[key], is_new = Nature.objects.get_or_create(
                code=as_code(key),
                defaults={"description": description, "retired": True, "notes": _NOTES},
            )
            self.new_natures += [description] * is_new
        return self._natures[key]

    def unit(self, text: str) -> Unit:
        key = normal_code(text) or UNRECORDED
        if key not in self._units:
            code = as_code(key)
            unit = Unit.objects.filter(code=code).first()
            if not unit:
                unit = Unit.objects.create(
                    code=code,
                    name="" if code == normal_code(text) else text[:100] or "Unit not recorded",
                    station=self._station,
                    capabilities=[self._capability.code],
                    retired=True,
                    notes=_NOTES,
                )
                self.new_units.append(code)
            self._units[key] = unit
        return self._units[key]

    @cached_property
    def _station(self) -> Station:
        nowhere = {"latitude": 0, "longitude": 0, "jurisdiction": self._home}
        stand_in = {"name": "Station not recorded", "retired": True, "notes": _NOTES}
        return Station.objects.get_or_create(code=HISTORICAL, defaults=nowhere | stand_in)[0]

    @cached_property
    def _capability(self) -> Capability:
        stand_in = {"name": "historical unit", "retired": True, "notes": _NOTES}
        return Capability.objects.get_or_create(code=HISTORICAL, defaults=stand_in)[0]
