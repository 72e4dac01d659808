"""A file's features, gathered by the jurisdiction or zone that each names."""

import re
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from dispatch.exchange.boundaries.columns import FIELDS, makes_zones, map_columns
from dispatch.exchange.boundaries.owners import Owner, Owners, plain
from dispatch.exchange.imports.job import Job
from dispatch.exchange.problems import MOST_SHOWN, BadFile, Remark, Unreadable
from dispatch.exchange.sources.features import BROKEN
from dispatch.exchange.sources.formats import is_gis
from dispatch.exchange.sources.geometry import Geometries
from dispatch.exchange.sources.mapping import recogniser, records
from dispatch.exchange.sources.opening import opened
from dispatch.exchange.sources.table import GEOMETRY
from dispatch.geo import geojson
from dispatch.region.models import Jurisdiction, Zone
from dispatch.rules.errors import NotUnderstood

MAX_FEATURES = 50_000
MAX_OUTLINES = 5000
MAX_CORNERS = 2_000_000
SUFFIXES = (".geojson", ".json", ".geojsonl")
OTHER_SUFFIXES = (".shp", ".gpkg", ".gdb", ".kml", ".kmz", ".zip")
_WHOLE = re.compile(r"^(\d+)\.0+$")  # as a field of real numbers is exported
_SPOILED = re.compile(r"#[A-Z/0]+[!?]|\d(\.\d+)?E\+\d+")


@dataclass
class Outline:
    """With no `owner`, it is of a zone that is yet to be made, and that the file calls `code`."""

    file: str
    owner: Owner | None
    code: str = ""
    name: str = ""
    jurisdiction: Jurisdiction | None = None
    station: str = ""
    parts: list[Any] = field(default_factory=list)


class _Skipped(Exception):
    pass


def read_outlines(job: Job, notes: list[Remark]) -> list[Outline]:
    reader = _Reader(job, notes)
    for file, name in _files(job, notes):
        try:
            reader.read(file, name)
        except Unreadable as cause:
            reader.errors.append(Remark(name, str(cause), cause.row))
    if reader.skipped > MOST_SHOWN:
        notes.append(Remark(job.name, f"{reader.skipped - MOST_SHOWN:,} more were skipped."))
    if not (reader.outlines or makes_zones(job)):
        job.warn("To make a zone of each outline, name the column of its code: --map zone=COLUMN.")
    if reader.errors or not reader.outlines:
        raise BadFile(reader.errors or notes)
    return list(reader.outlines.values())


def _files(job: Job, notes: list[Remark]) -> list[tuple[Path, str]]:
    if not job.path.is_dir() or is_gis(job.path):
        return [(job.path, job.name)]
    paths = sorted(job.path.glob("[!.]*"))
    found = [path for path in paths if path.suffix.lower() in SUFFIXES]
    others = [path for path in paths if path.suffix.lower() in OTHER_SUFFIXES]
    if found:  # The others are then likely to be what these were made from.
        notes += [Remark(path.name, "Ignored, as the folder has GeoJSON.") for path in others]
    elif not others:
        raise NotUnderstood(f"{job.path} holds no GeoJSON files, nor other GIS files.")
    return [(path, path.name) for path in found or others]


class _Reader:
    def __init__(self, job: Job, notes: list[Remark]) -> None:
        self.job, self.notes, self.owners = job, notes, Owners()
        self.outlines: dict[Owner | str, Outline] = {}
        self.errors: list[Remark] = []
        self.skipped = self._corners = 0

    def read(self, path: Path, file: str) -> None:
        job = replace(self.job, path=path)

        def note(text: str) -> None:
            self.notes.append(Remark(file, text))

        with opened(job, recogniser(FIELDS), note) as source:
            found = map_columns(job, source, self.owners)
            geometries = Geometries(job, source, found)
            names = {f"name {at}": [column] for at, column in enumerate(found.pop("name", []))}
            # Our own export has zones and jurisdictions in one file.
            only_zones = makes_zones(job) or any(c.name != "ZONE" for c in found.get("zone", []))
            for row, cells, fault in records(job, source, found | names):
                if row > MAX_FEATURES:
                    raise Unreadable(f"It has more than the limit of {MAX_FEATURES:,} features.")
                where = f"{file}, {'feature' if source.is_layer else 'row'} {row}"
                try:
                    if fault:
                        raise NotUnderstood(fault)
                    if only_zones and not plain(cells["zone"]):
                        raise _Skipped("It has no code.")
                    self._add(self._whose(file, cells), cells, geometries)
                except _Skipped as cause:
                    self.skipped += 1
                    if self.skipped <= MOST_SHOWN:
                        self.notes.append(Remark(where, f"Skipped. {cause}"))
                except NotUnderstood as error:
                    self.errors.append(Remark(where, str(error)))

    def _whose(self, file: str, cells: dict[str, str]) -> Outline:
        """Box 12 in Tempe must not become Tempe, so a name that fits nothing is the last word."""
        names = [text for key, text in cells.items() if key.startswith("name") and text]
        if cells.get("zone"):
            return self._zone(file, cells, names)
        choices, city = self.job.choices, cells.get("jurisdiction", "")
        is_told = city and "jurisdiction" in {*choices.columns, *choices.values}
        owner = self.owners.named(names)
        if city and (not names or (is_told and not isinstance(owner, Zone))):
            names, owner = [city], self.owners.jurisdictions.one(city)
        elif not names:
            owner = self.owners.named([Path(file).stem])
        if owner:
            return Outline(file, owner)
        if names:
            raise _Skipped(f'No jurisdiction or zone has the name or code "{names[0][:60]}".')
        raise _Skipped("It has no code or name, and the file's name fits no jurisdiction or zone.")

    def _zone(self, file: str, cells: dict[str, str], names: list[str]) -> Outline:
        code, station = (_WHOLE.sub(r"\1", cells.get(name, "")) for name in ("zone", "station"))
        if _SPOILED.fullmatch(code):
            raise NotUnderstood(f'A spreadsheet has turned this code into "{code[:60]}".')
        city = cells.get("jurisdiction", "")
        outline = Outline(file, self.owners.zones.one(code), code, station=station)
        if makes_zones(self.job):
            outline.name = names[0] if names else ""
            outline.jurisdiction = self.owners.jurisdictions.one(city)
            if city and not outline.jurisdiction:
                raise _Skipped(f'No jurisdiction has the name or code "{city[:60]}".')
        elif not outline.owner:
            raise _Skipped(f'No zone has the name or code "{code[:60]}".')
        return outline

    def _add(self, outline: Outline, cells: dict[str, str], geometries: Geometries) -> None:
        import shapely

        label = outline.owner or outline.code[:60]
        if not cells[GEOMETRY]:
            raise _Skipped(f'"{label}" has no geometry.')
        if cells[GEOMETRY] == BROKEN:
            raise NotUnderstood("Its coordinates are not rings of longitude, latitude pairs.")
        shape = geometries.shape(cells)
        if shape.geom_type == "Point":  # a label, or a station among its districts
            raise _Skipped(f'"{label}" is a point, not an outline.')
        self._corners += shapely.get_num_coordinates(shape)
        if self._corners > MAX_CORNERS:
            raise Unreadable(f"The outlines have more than the limit of {MAX_CORNERS:,} corners.")
        parts = geojson.polygons(shapely.geometry.mapping(shape))
        first = self.outlines.setdefault(outline.owner or plain(outline.code), outline)
        if len(self.outlines) > MAX_OUTLINES:
            raise Unreadable(f"It has more than the limit of {MAX_OUTLINES:,} outlines.")
        holder = first.owner.jurisdiction if isinstance(first.owner, Zone) else first.jurisdiction
        if outline.jurisdiction and holder and outline.jurisdiction != holder:
            raise NotUnderstood(
                f'"{label}" is a zone of {holder}, not of {outline.jurisdiction}.'
                " Give this one another code."
            )
        first.jurisdiction = first.jurisdiction or outline.jurisdiction
        first.parts += parts
