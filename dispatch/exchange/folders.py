"""Import from the server's disk: one table's file, a folder of them, or a shipped region."""

from pathlib import Path

from django.db import transaction

from dispatch.exchange.boundaries import REGION_FILE, import_boundaries
from dispatch.exchange.importing import TableFile, import_files
from dispatch.exchange.imports.job import Job
from dispatch.exchange.old_zones import keep_old_reach
from dispatch.exchange.problems import BadFile, Remark, Unreadable
from dispatch.exchange.published import read_table
from dispatch.exchange.report import Report
from dispatch.exchange.sheets.grid import MAX_BYTES
from dispatch.exchange.tables import TABLES, find_table, table_named
from dispatch.exchange.tables.region import DEFAULTS, REGIONS
from dispatch.exchange.tables.table import Table
from dispatch.plans.models import Plan
from dispatch.region.models import User
from dispatch.region.permissions import may_view
from dispatch.region.roles import Right
from dispatch.rules.errors import Forbidden, NotUnderstood

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods")
# Capabilities are not among them: a default one is created when a unit first has it.
DEFAULTED = (
    "channels",
    "statuses",
    "milestones",
    "radio_terms",
    "checklists",
    "checklist_items",
    "neris_times",
)
# These defaults use the terms of another, so they come only with it.
COMES_WITH = {
    "radio_terms": "milestones",
    "neris_times": "milestones",
    "checklists": "statuses",
    "checklist_items": "checklists",
}


def shipped_regions() -> list[str]:
    return sorted(path.name for path in REGIONS.iterdir() if path.is_dir() and path != DEFAULTS)


def import_region(folder_or_name: str, *, dry_run: bool = False) -> Report:
    folder = _folder(folder_or_name)
    files: dict[Table, TableFile] = {}
    ignored = []
    for path in _table_files(folder):
        table = find_table(path.stem)
        if table is None:
            ignored.append(Remark(path.name, "Ignored: no table has this name."))
        elif table in files:
            raise NotUnderstood(f"{folder} has both {files[table].name} and {path.name}. Keep one.")
        else:
            files[table] = _read(table, path)
    if not files:
        names = ", ".join(f"{table.kind}.csv" for table in TABLES)
        raise NotUnderstood(f"{folder} holds no region tables. They are: {names}.")
    with transaction.atomic():
        report = import_files(_with_defaults(list(files.values())))
        if (folder / REGION_FILE).is_file():
            drawn = import_boundaries(folder / REGION_FILE)
            report.differences += drawn.differences
            report.unchanged |= drawn.unchanged
            report.notes += drawn.notes
        keep_old_reach(files.values(), report)
        transaction.set_rollback(dry_run)
    report.dry_run = dry_run
    report.notes += ignored
    return report


def import_table(kind: str, path: Path, *, dry_run: bool = False) -> Report:
    with transaction.atomic():
        report = load(Job.of(kind, path))
        transaction.set_rollback(dry_run)
    report.dry_run = dry_run
    return report


def import_defaults(user: User | None = None) -> Report:
    """The usual channels, statuses and milestones, for a center that has none of its own."""
    return import_files(_with_defaults([]), user=user)


def load(job: Job) -> Report:
    return load_table(job, table_named(job.record.kind))


def load_table(job: Job, table: Table) -> Report:
    user = job.user
    if user and not (user.may(Right.CONFIGURE) and may_view(user, table.model)):
        raise Forbidden(f"Your role may not import {table.model._meta.verbose_name_plural}.")
    try:
        file = TableFile(table, job.name, b"", read_table(job, table))
    except Unreadable as cause:
        raise BadFile([Remark(job.name, str(cause), cause.row)]) from None
    # The defaults are the whole region's, and a zone's reach is into others' jurisdictions.
    administers = user is None or user.may(Right.ADMINISTER)
    files = completed(file) if administers else [file]
    report = import_files(files, user=user, reason=job.reason, progress=job.progress)
    if administers:
        keep_old_reach(files, report)
    return report


def completed(file: TableFile) -> list[TableFile]:
    """The first plans complete a region built table by table, so the defaults come with them."""
    is_first = file.table.model is Plan and not Plan.objects.exists()
    return _with_defaults([file]) if is_first else [file]


def _folder(folder_or_name: str) -> Path:
    path = Path(folder_or_name)
    if folder_or_name.lower() in shipped_regions() and not path.is_dir():
        return REGIONS / folder_or_name.lower()
    if path.is_file():
        raise NotUnderstood(f"{path} is a file, not a folder. For one table, use import_data.")
    if not path.is_dir():
        shipped = ", ".join(shipped_regions())
        raise NotUnderstood(f'"{path}" is not a folder or a shipped region ({shipped}).')
    return path


def _table_files(folder: Path) -> list[Path]:
    """Without the hidden and lock files that spreadsheets leave."""
    try:
        paths = sorted(folder.iterdir())
    except OSError as error:
        raise NotUnderstood(f"Cannot read {folder}: {error.strerror}.") from None
    return [p for p in paths if p.suffix.lower() in SUFFIXES and not p.name.startswith((".", "~"))]


def _read(table: Table, path: Path, name: str = "") -> TableFile:
    try:
        with path.open("rb") as file:
            return TableFile(table, name or path.name, file.read(MAX_BYTES + 1))
    except OSError as error:
        raise NotUnderstood(f"Cannot read {path}: {error.strerror}.") from None


def _with_defaults(files: list[TableFile]) -> list[TableFile]:
    given = {file.table for file in files}
    defaults: dict[str, TableFile] = {}
    for kind in DEFAULTED:
        table = table_named(kind)
        absent = table not in given and not table.model._default_manager.exists()
        if absent and (kind not in COMES_WITH or COMES_WITH[kind] in defaults):
            defaults[kind] = _read(table, DEFAULTS / f"{kind}.csv", f"default {kind}.csv")
    return [*files, *defaults.values()]
