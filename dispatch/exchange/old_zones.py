"""A zones file with no `reaches` column dates from when a zone applied wherever it lay."""

from collections.abc import Iterable

from django.apps import apps

from dispatch.audit.editing import Source, current_edit, editing
from dispatch.exchange.importing import TableFile
from dispatch.exchange.problems import Remark
from dispatch.exchange.report import Report
from dispatch.region.models import Zone
from dispatch.region.reach import crossings


def keep_old_reach(files: Iterable[TableFile], report: Report) -> None:
    """Give the zones that such a file added the reach of where they lie."""
    for file in (each for each in files if each.table.model is Zone):
        table = file.table
        if "reaches" in file.read().columns:
            continue
        added = [each.key for each in report.differences if each.table == table.kind and each.added]
        with editing(Source.IMPORT, current_edit().user, file.name):
            for zone, codes in crossings(apps, list(Zone.objects.filter(code__in=added))):
                zone.reaches = codes
                zone.save()
                note = f"No reaches column: {zone.code} reaches {' '.join(codes)}, where it lies."
                report.notes.append(Remark(file.name, note))
