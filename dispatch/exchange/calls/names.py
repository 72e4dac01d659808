"""The natures, units and jurisdiction that past calls name. What is unknown is made, retired."""

import hashlib
import re
from collections.abc import Mapping
from functools import cached_property

from dispatch.exchange.calls import remnants
from dispatch.plans.models import Nature
from dispatch.region.models import Capability, Jurisdiction, Station, Unit
from dispatch.rules.errors import Unknown
from dispatch.rules.notation import normal_code

HISTORICAL = "HISTORICAL"
UNRECORDED = "UNRECORDED"
FOREIGN = "H-"  # before the call sign of another region's unit, if one of ours has it too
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
    return _stand_in(code, zone)


def _stand_in(code: str, zone: str) -> Jurisdiction:
    # Nobody asked for the stand-in, so it must never be given a live call.
    jurisdiction, _ = Jurisdiction.objects.get_or_create(
        code=as_code(code or HISTORICAL),
        defaults={"name": code[:100] or "Imported calls", "timezone": zone, "retired": not code},
    )
    return jurisdiction


class Names:
    def __init__(self, home: Jurisdiction, natures: Mapping[str, str], zone: str = "") -> None:
        """`natures` gives our code for some of the file's own words."""
        self._home, self._zone = home, zone
        self.namesakes: list[str] = []  # as THEIRS=OURS
        self.new_natures: list[str] = []
        self.new_units: list[str] = []
        ours, units = list(Nature.objects.order_by("-retired")), list(Unit.objects.all())
        self._natures = {normal_code(row.description): row for row in ours}
        self._by_code = {row.code: row for row in ours}
        self._by_key = {row.pk: row for row in ours}
        self._natures |= self._by_code
        self._coded: dict[tuple[str, str], Nature] = {}
        self._told = {}
        for theirs, code in natures.items():
            if normal_code(code) not in self._by_code:
                raise Unknown("nature", code, self._by_code)
            self._told[normal_code(theirs)] = self._by_code[normal_code(code)]
        earlier = remnants.kept(remnants.NATURES, *remnants.imports_in_force())
        self._told_before = {(words, key) for told in earlier for words, key in told}
        self._units = {normal_code(row.name): row for row in units if row.name}
        self._units |= {row.code: row for row in units}
        self._foreign = {row.code: row for row in units if row.code.startswith(FOREIGN)}
        self._stand_ins = set(Station.objects.filter(code=HISTORICAL).values_list("pk", flat=True))

    @property
    def told(self) -> list[tuple[str, int]]:
        return [(words, nature.pk) for words, nature in self._told.items()]

    def may_be(self, text: str, code: str, key: int) -> bool:
        """Whether the file's nature could have been stored as this one."""
        stored = self._by_key.get(key) or Nature.objects.get(pk=key)
        given = {normal_code(each) for each in (text, code) if each}
        return (
            not given
            or stored.code in (UNRECORDED, *map(as_code, given))
            or normal_code(stored.description) in given
            or any(self._told.get(w) == stored or (w, key) in self._told_before for w in given)
        )

    def nature(self, text: str, code: str = "", stored: int | None = None) -> Nature:
        """`stored` is the call's, if it is here already. It stays if the file has no better."""
        words, code = normal_code(text), normal_code(code)
        if told := self._told.get(words) or self._told.get(code):
            return told
        if stored in self._by_key and (
            not (words or code) or {(words, stored), (code, stored)} & self._told_before
        ):
            return self._by_key[stored]
        if code and words:
            if (code, words) not in self._coded:
                self._coded[code, words] = self._described(code, text)
            return self._coded[code, words]
        key = words or code or UNRECORDED
        if key not in self._natures:
            self._natures[key] = self._historical(key, text or code or "Nature not recorded")
        return self._natures[key]

    def _described(self, code: str, text: str) -> Nature:
        """With both, it is the code that says which nature it is."""
        nature, words = self._historical(code, text), normal_code(text[:200])
        if nature.retired and normal_code(nature.description) == code != words:
            nature.description = text[:200]  # An earlier file gave only the code.
            nature.save()
        elif nature.retired and normal_code(nature.description) != words:
            nature = self._historical(f"{code} {text}", text)
        if nature.retired and (ours := self._natures.get(words)) and not ours.retired:
            self.namesakes.append(f"{code}={ours.code}")
        return nature

    def _historical(self, name: str, description: str) -> Nature:
        nature, is_new = Nature.objects.get_or_create(
            code=as_code(name),
            defaults={"description": description[:200], "retired": True, "notes": _NOTES},
        )
        self.new_natures += [nature.description] * is_new
        return nature

    def unit(self, text: str, is_foreign: bool = False) -> Unit:
        key = normal_code(text) or UNRECORDED
        if key not in self._units:
            code = as_code(key)
            name = "" if code == normal_code(text) else text or "Unit not recorded"
            known = Unit.objects.filter(code=code).first()
            self._units[key] = known or self._historical_unit(code, name)
        if not is_foreign or self.is_stand_in(self._units[key].station_id):
            return self._units[key]
        if (code := as_code(FOREIGN + key)) not in self._foreign:
            self._foreign[code] = self._historical_unit(code, f"{text} of another region")
        return self._foreign[code]

    def unit_keys(self, text: str) -> set[int]:
        """The units that this name could have been stored as."""
        key = normal_code(text) or UNRECORDED
        found = self._units.get(key), self._foreign.get(as_code(FOREIGN + key))
        return {unit.pk for unit in found if unit}

    def is_stand_in(self, station: int) -> bool:
        return station in self._stand_ins

    def _historical_unit(self, code: str, name: str) -> Unit:
        self.new_units.append(code)
        self._stand_ins.add(self._station.pk)
        return Unit.objects.create(
            code=code,
            name=name[:100],
            station=self._station,
            capabilities=[self._capability.code],
            retired=True,
            notes=_NOTES,
        )

    @cached_property
    def elsewhere(self) -> Jurisdiction:
        """Whose another region's calls are."""
        return _stand_in("", self._zone)

    @cached_property
    def _station(self) -> Station:
        nowhere = {"latitude": 0, "longitude": 0, "jurisdiction": self._home}
        stand_in = {"name": "Station not recorded", "retired": True, "notes": _NOTES}
        return Station.objects.get_or_create(code=HISTORICAL, defaults=nowhere | stand_in)[0]

    @cached_property
    def _capability(self) -> Capability:
        stand_in = {"name": "historical unit", "retired": True, "notes": _NOTES}
        return Capability.objects.get_or_create(code=HISTORICAL, defaults=stand_in)[0]
