"""Boundaries in and out as GeoJSON. A feature goes to the jurisdiction or zone that it names."""

import json
import re
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction

from dispatch.audit.editing import Source, editing
from dispatch.exchange.imports.job import Job
from dispatch.exchange.problems import BadFile, ChangedMeanwhile, Remark, Unreadable
from dispatch.exchange.report import Difference, Report
from dispatch.exchange.schematic import ground as schematic
from dispatch.exchange.sheets.delimited import decode
from dispatch.geo import geojson, shapes
from dispatch.region.models import Boundary, Jurisdiction, Zone
from dispatch.rules.errors import NotUnderstood

KIND = "boundaries"
REGION_FILE = "boundaries.geojson"
SUFFIXES = (".geojson", ".json", ".geojsonl")
Owner = Jurisdiction | Zone
_OWN_NAME = re.compile(r"code|name\d*")
_OTHER_NAME = re.compile(r"(?!county|state).*(name|code|city|agency|juris|district|label).*|id")
_TITLES = re.compile(r"^(city|town|village) of | (city|town|village|cdp)$")


def import_boundaries(path: Path, *, dry_run: bool = False) -> Report:
    """A file or a folder of them: all boundaries or none. Features of one owner are joined."""
    report, owners = Report(dry_run, unchanged={KIND: 0}), _Owners()
    errors: list[Remark] = []
    parts: dict[Owner, list[Any]] = defaultdict(list)
    sources: dict[Owner, str] = {}
    for file in _files(path):
        where = file.name
        try:
            features = geojson.features(_read(file))
            for feature in features:
                where = f"{file.name}, feature {feature.number}"
                names, kind = _names(feature)
                names = names or [file.stem]
                if owner := owners.named(names, kind):
                    parts[owner] += geojson.polygons(feature.geometry)
                    sources[owner] = file.name
                else:
                    cause = f'No jurisdiction or zone has the name or code "{names[0][:60]}".'
                    report.notes.append(Remark(where, f"Skipped. {cause}"))
        except NotUnderstood as error:
            errors.append(Remark(where, str(error)))
    if errors or not parts:
        raise BadFile(errors or report.notes)
    try:
        with transaction.atomic():
            for owner, polygons in parts.items():
                try:
                    with editing(Source.IMPORT, reason=sources[owner]):
                        _store(owner, geojson.canonical(polygons), report)
                except (NotUnderstood, ValidationError) as error:
                    cause = " ".join(getattr(error, "messages", [str(error)]))
                    errors.append(Remark(sources[owner], f"{owner}: {cause}"))
            if errors:
                raise BadFile(errors)
            if gone := schematic.withdraw_boundaries(in_favor_of=parts):
                cause = f"Left with no boundary, as the demo's are withdrawn: {', '.join(gone)}."
                report.notes.append(Remark(path.name, cause))
            transaction.set_rollback(dry_run)
    except IntegrityError as error:
        raise ChangedMeanwhile from error
    return report


def export_boundaries() -> str:
    """Those in use, as a collection that imports again with no change."""
    features = []
    for row in Boundary.objects.filter(retired=False).select_related("jurisdiction", "zone"):
        owner = row.jurisdiction or row.zone
        assert owner
        properties = {owner._meta.model_name: owner.code, "label": owner.name}
        geometry = json.loads(row.outline)
        features.append({"type": "Feature", "properties": properties, "geometry": geometry})
    return json.dumps({"type": "FeatureCollection", "features": features}) + "\n"


def text_of(content: bytes) -> str:
    if len(content) > geojson.MAX_BYTES:
        raise NotUnderstood(geojson.TOO_LARGE)
    try:
        return decode(content, lambda note: None)
    except Unreadable:
        raise NotUnderstood("This is not text. Export the layer as GeoJSON, in UTF-8.") from None


def _files(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    found = sorted(p for p in path.glob("[!.]*") if p.suffix.lower() in SUFFIXES)
    if not found:
        raise NotUnderstood(f"{path} holds no GeoJSON files ({', '.join(SUFFIXES)}).")
    return found


def _read(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return text_of(file.read(geojson.MAX_BYTES + 1))
    except OSError as error:
        raise NotUnderstood(f"Cannot read it: {error.strerror}.") from None


def _names(feature: geojson.Feature) -> tuple[list[str], type[Owner] | None]:
    """What a feature is called, and what it says it is. Box 12 in Tempe must not become Tempe."""
    properties = feature.properties.items()
    given = {
        key.strip().lower(): str(value) for key, value in properties if value not in (None, "")
    }
    if "zone" in given:
        return [given["zone"]], Zone
    if own := [value for key, value in given.items() if _OWN_NAME.fullmatch(key)]:
        return own, None
    if "jurisdiction" in given:
        return [given["jurisdiction"]], Jurisdiction
    return [value for key, value in given.items() if _OTHER_NAME.fullmatch(key)], None


def _plain(name: str) -> str:
    return _TITLES.sub("", " ".join(re.findall(r"[^\W_]+", name.casefold())))


class _Owners:
    def __init__(self) -> None:
        self._called: dict[str, set[Owner]] = defaultdict(set)
        for model in (Jurisdiction, Zone):
            for row in model.objects.filter(retired=False):
                for name in (row.code, row.name):
                    self._called[_plain(name)].add(row)

    def named(self, names: Iterable[str], kind: type[Owner] | None) -> Owner | None:
        fits = [self._called[_plain(name)] for name in names]
        fits = [
            of_kind for rows in fits if (of_kind := {r for r in rows if kind in (None, type(r))})
        ]
        if not fits:
            return None
        agreed = set.intersection(*fits)
        if len(agreed) != 1:
            rows = agreed or set.union(*fits)
            listed = " and ".join(sorted(f"{row._meta.model_name} {row.code}" for row in rows))
            raise NotUnderstood(
                f'It fits {listed}. Name it by a "jurisdiction" or a "zone" property alone.'
            )
        return agreed.pop()


def _store(owner: Owner, outline: str, report: Report) -> None:
    link: dict[str, Any] = {str(owner._meta.model_name): owner}
    row = Boundary.objects.select_for_update(no_key=True).filter(**link).first() or Boundary(**link)
    before = "" if row.retired else row.outline
    if before == outline:
        report.unchanged[KIND] += 1
        return
    row.outline, row.retired = outline, False
    row.clean()
    row.save()
    change = before and shapes.summary(before), shapes.summary(outline)
    report.differences.append(Difference(KIND, owner.code, not before, {"outline": change}))


def load(job: Job) -> Report:
    return import_boundaries(job.path, dry_run=job.dry_run)
