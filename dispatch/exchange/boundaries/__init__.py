"""Boundaries in from any GIS file, and out as GeoJSON."""

import json
from pathlib import Path

from django.db import IntegrityError, transaction

from dispatch.exchange.boundaries.reading import read_outlines
from dispatch.exchange.boundaries.storing import KIND, store_outlines
from dispatch.exchange.imports.job import Job
from dispatch.exchange.problems import ChangedMeanwhile, Unreadable
from dispatch.exchange.report import Report
from dispatch.exchange.sheets.delimited import decode
from dispatch.geo import geojson
from dispatch.region.models import Boundary
from dispatch.region.permissions import require_add
from dispatch.rules.errors import NotUnderstood

__all__ = ["KIND", "REGION_FILE", "export_boundaries", "import_boundaries", "load", "text_of"]

REGION_FILE = "boundaries.geojson"


def load(job: Job) -> Report:
    """A file or a folder of them: all boundaries or none. Features of one owner are joined."""
    if job.user:
        require_add(job.user, Boundary)
    report = Report(job.dry_run, unchanged={KIND: 0})
    outlines = read_outlines(job, report.notes)
    try:
        with transaction.atomic():
            store_outlines(job, outlines, report)
            transaction.set_rollback(job.dry_run)
    except IntegrityError as error:
        raise ChangedMeanwhile from error
    return report


def import_boundaries(path: Path, *, dry_run: bool = False) -> Report:
    return load(Job.of(KIND, path, dry_run=dry_run))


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
