"""A shipped region's natures and plans, fitted to another agency as its starting point."""

import csv
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from dispatch.exchange.importing import TableFile, import_files
from dispatch.exchange.imports.job import Job
from dispatch.exchange.report import Report
from dispatch.exchange.sheets.writing import csv_text
from dispatch.exchange.tables import table_named
from dispatch.exchange.tables.region import REGIONS
from dispatch.plans.models import GreaterAlarm, Nature, Plan, ResponseType
from dispatch.region.models import Jurisdiction, Unit
from dispatch.rules import notation
from dispatch.rules.notation import Item

Row = dict[str, str]
# What is usually meant by a capability that an agency does not list under that code.
_AMBULANCES = ("MEDIC", "RES", "AMB", "AMBULANCE")
USUAL_STAND_INS = {"MEDIC": _AMBULANCES, "RES": _AMBULANCES, "MPW": ("ENG",)}


def fleet_capabilities() -> set[str]:
    units = Unit.objects.filter(retired=False, station__retired=False)
    return {code for codes in units.values_list("capabilities", flat=True) for code in codes}


def fitted(items: Iterable[Item], ours: Mapping[str, str]) -> tuple[Item, ...]:
    """In our capabilities' codes, without whatever `ours` has no code for."""
    return tuple(each for item in items if (each := _fitted(item, ours)))


def _fitted(item: Item | None, ours: Mapping[str, str]) -> Item | None:
    if item is None:
        return None
    if item.groups:
        whole = [group for group in item.groups if notation.names_in(group) <= ours.keys()]
        groups = tuple(filter(None, (fitted(group, ours) for group in whole or item.groups)))
        return replace(item, groups=groups) if groups else None
    names = dict.fromkeys(
        "+".join(dict.fromkeys(ours[code] for code in codes))
        for codes in (name.split("+") for name in item.names)
        if set(codes) <= ours.keys()
    )
    otherwise = _fitted(item.otherwise, ours)
    item = replace(item, otherwise=otherwise, plus_closer=_fitted(item.plus_closer, ours))
    if names:
        return replace(item, names=tuple(names))
    return otherwise and replace(
        item,
        names=otherwise.names,
        range=otherwise.range,
        staffed=otherwise.staffed,
        otherwise=otherwise.otherwise,
    )


def _unbracketed(items: Iterable[Item]) -> list[Item]:
    """A choice of one group is no choice."""
    return [
        each for item in items for each in (item.groups[0] if len(item.groups) == 1 else [item])
    ]


@dataclass(frozen=True)
class Starter:
    """Only the region's general plans are taken: none for a zone, a mode or a schedule."""

    region: str

    @cached_property
    def natures(self) -> dict[str, Row]:
        """By shipped code, without the prefixes that keep the shipped regions apart."""
        rows = self._rows("natures")
        code = _shared_start([row["nature"] for row in rows], "-")
        category = _shared_start([row["category"] for row in rows], " ")
        return {
            row["nature"]: row
            | {
                "nature": row["nature"].removeprefix(code),
                "category": _capitalised(row["category"].removeprefix(category)),
            }
            for row in rows
        }

    @cached_property
    def capabilities(self) -> dict[str, str]:
        """The names of those that its plans ask for, by code."""
        rows = [*self._own("response_types"), *self._own("greater_alarms")]
        asked = notation.names_in(i for row in rows for i in notation.read(row["requirements"]))
        listed = self._rows("capabilities")
        return {row["capability"]: row["name"] for row in listed if row["capability"] in asked}

    def load(self, job: Job, agency: Jurisdiction, ours: Mapping[str, str] | None) -> Report:
        """Adds what the center lacks, and changes no row. With no `ours`, natures alone."""
        on_file = set(Nature.objects.values_list("code", flat=True))
        tables = {"natures": [r for r in self.natures.values() if r["nature"] not in on_file]}
        if ours is not None:
            tables |= self._plans(job, agency, ours)
        files = [self._file(kind, rows) for kind, rows in tables.items() if rows]
        return import_files(files, user=job.user)

    def _plans(
        self, job: Job, agency: Jurisdiction, ours: Mapping[str, str]
    ) -> dict[str, list[Row]]:
        here = {"jurisdiction": agency.code}
        types = {row["response_type"]: row | here for row in self._fit("response_types", ours)}
        own_types = set(
            ResponseType.objects.filter(jurisdiction=agency).values_list("code", flat=True)
        )
        planned = set(
            Plan.objects.filter(jurisdiction=agency).values_list("nature__code", flat=True)
        )
        meanings = dict(Nature.objects.values_list("code", "description"))
        plans, unfilled, different = [], [], []
        for row in self._own("plans"):
            nature = self.natures[row["nature"]]
            code = nature["nature"]
            if code in planned or any(map(row.get, ("zone", "mode", "schedule"))):
                continue
            if meanings.get(code, nature["description"]) != nature["description"]:
                different.append(code)
            elif row["response_type"] not in types:
                unfilled.append(code)
            else:
                als = row.get("als_response_type", "")
                cells = {"nature": code, "response_type": row["response_type"]}
                plans.append(cells | here | {"als_response_type": als if als in types else ""})
        for codes, text in (
            (unfilled, "These get no plan, as you have none of the units that it sends"),
            (different, "These get no plan, as your nature of that code is described otherwise"),
            (sorted(own_types & types.keys()), "Your own response types are kept and used for"),
        ):
            if codes:
                job.warn(f"{text}: {', '.join(codes)}.")
        has_alarms = GreaterAlarm.objects.filter(jurisdiction=agency).exists()
        alarms = [] if has_alarms else self._fit("greater_alarms", ours)
        return {
            "response_types": [row for code, row in types.items() if code not in own_types],
            "plans": plans,
            "greater_alarms": [row | here for row in alarms],
        }

    def _fit(self, kind: str, ours: Mapping[str, str]) -> list[Row]:
        """Without the rows that would be left with no unit to send."""
        rows = []
        for row in self._own(kind):
            shipped = notation.read(row["requirements"])
            items = _unbracketed(fitted(shipped, ours))
            if not shipped or any(not (item.secondary or item.if_closer) for item in items):
                rows.append(row | {"requirements": notation.canonical(items)})
        return rows

    def _own(self, kind: str) -> list[Row]:
        """The rows of the region's first jurisdiction, from which the others inherit."""
        first = self._rows("jurisdictions")[0]["code"]
        return [row for row in self._rows(kind) if row["jurisdiction"] == first]

    def _rows(self, kind: str) -> list[Row]:
        with (REGIONS / self.region / f"{kind}.csv").open(encoding="utf-8", newline="") as file:
            return list(csv.DictReader(file))

    def _file(self, kind: str, rows: list[Row]) -> TableFile:
        rows = [row | {"notes": f"Started from the shipped list {self.region}."} for row in rows]
        text = csv_text(list(rows[0]), [list(row.values()) for row in rows])
        return TableFile(table_named(kind), f"{self.region} {kind}.csv", text.encode())


def _shared_start(texts: list[str], separator: str) -> str:
    start = texts[0].partition(separator)[0] + separator
    return start if all(text.startswith(start) for text in texts) else ""


def _capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]
