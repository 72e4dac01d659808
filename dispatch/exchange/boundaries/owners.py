"""The jurisdiction, zone or station that a GIS file's words name."""

import re
from collections import defaultdict
from collections.abc import Iterable
from typing import Generic, TypeVar

from dispatch.region.models import Jurisdiction, Station, Zone
from dispatch.rules.errors import NotUnderstood
from dispatch.rules.notation import normal_code

Owner = Jurisdiction | Zone
Named = TypeVar("Named", Jurisdiction, Zone, Station)

_TITLES = re.compile(r"^(city|town|village) of | (city|town|village|cdp)$")
_BEFORE_A_NUMBER = re.compile(r"^((fire )?station|sta|fs|first due)? ?0*(?=\d)")


def plain(name: str) -> str:
    return _TITLES.sub("", " ".join(re.findall(r"[^\W_]+", name.casefold())))


class Directory(Generic[Named]):
    """A table's rows in use, by code and by name."""

    def __init__(self, model: type[Named]) -> None:
        self.rows: list[Named] = list(model._default_manager.filter(retired=False))
        self._called: dict[str, list[Named]] = defaultdict(list)
        for row in self.rows:
            for name in {plain(row.code), plain(row.name)} - {""}:
                self._called[name].append(row)

    def called(self, name: str) -> list[Named]:
        return self._called.get(plain(name), [])

    def one(self, name: str) -> Named | None:
        """Its code comes before another's name. "Station 07" will do for 7."""
        rows = self.called(name) or self.called(_BEFORE_A_NUMBER.sub("", plain(name)))
        rows = [row for row in rows if row.code == normal_code(name)] or rows
        if rows[1:]:
            raise NotUnderstood(f'"{name[:60]}" fits {_listed(rows)}. Give its code.')
        return rows[0] if rows else None


class Owners:
    def __init__(self) -> None:
        self.jurisdictions = Directory(Jurisdiction)
        self.zones = Directory(Zone)
        self.stations = Directory(Station)

    def named(self, names: Iterable[str]) -> Owner | None:
        """The jurisdiction or zone on which the names that are known agree."""
        fits: list[set[Owner]] = [
            {*self.jurisdictions.called(name), *self.zones.called(name)} for name in names
        ]
        if not (fits := [rows for rows in fits if rows]):
            return None
        agreed = set.intersection(*fits)
        if len(agreed) != 1:
            rivals = agreed or set.union(*fits)
            raise NotUnderstood(
                f"It fits {_listed(rivals)}."
                ' Name it by a "jurisdiction" or a "zone" property alone.'
            )
        return agreed.pop()


def _listed(rows: Iterable[Owner | Station]) -> str:
    return " and ".join(sorted(f"{row._meta.model_name} {row.code}" for row in rows))
