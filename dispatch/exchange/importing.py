"""Add and update rows by their keys: all rows or none, with every error reported at once."""

from collections.abc import Callable, Iterable, Sequence
from copy import copy
from dataclasses import dataclass
from typing import Any

from django.db import IntegrityError, transaction

from dispatch.audit.editing import Source, editing
from dispatch.audit.secrets import secret_fields
from dispatch.exchange.problems import BadFile, ChangedMeanwhile
from dispatch.exchange.report import Difference, Report
from dispatch.exchange.sheets.reading import Sheet, SheetRow, read_sheet
from dispatch.exchange.tables import TABLES
from dispatch.exchange.tables.catalog import Catalog
from dispatch.exchange.tables.staged import StagedRow
from dispatch.exchange.tables.table import Table
from dispatch.plans.usage import check_outcome, check_reach
from dispatch.region.models import User
from dispatch.region.permissions import require_edit
from dispatch.rules.notation import normal_code

Progress = Callable[[str, int, int], None]
PROGRESS_EVERY = 50


@dataclass(frozen=True)
class TableFile:
    table: Table
    name: str
    content: bytes
    sheet: Sheet | None = None  # in place of the content, if that has been read already

    def read(self) -> Sheet:
        table = self.table
        return self.sheet or read_sheet(self.name, self.content, table.spellings(), table.kind)


def import_files(
    files: Iterable[TableFile],
    *,
    user: User | None = None,
    reason: str = "",
    dry_run: bool = False,
    shown: str | None = None,
    progress: Progress = lambda stage, done, total: None,
) -> Report:
    """Raises `BadFile` with every error. A dry run does the same work, and rolls it back.

    A `user` changes only the rows that they may edit. Given a dry run's fingerprint as `shown`,
    the import makes exactly those changes or raises `ChangedMeanwhile`.
    """
    report, catalog = Report(dry_run), Catalog()
    places = {table: place for place, table in enumerate(TABLES)}
    in_order = sorted(files, key=lambda file: places.get(file.table, len(places)))
    loaders = [_Loader(file, catalog, report, user) for file in in_order]
    try:
        with transaction.atomic():
            for loader in loaders:
                file = loader.sheet.file
                with editing(Source.IMPORT, user, f"{reason} ({file})" if reason else file):
                    loader.load(progress)
            for loader in loaders:
                loader.review(progress)
            if errors := [error for loader in loaders for error in loader.sheet.errors]:
                raise BadFile(errors)
            report.notes = [note for loader in loaders for note in loader.sheet.notes]
            if shown is not None and shown != report.fingerprint:
                raise ChangedMeanwhile
            transaction.set_rollback(dry_run)
    except IntegrityError as error:
        raise ChangedMeanwhile from error
    return report


class _Loader:
    """The import of one file."""

    def __init__(
        self, file: TableFile, catalog: Catalog, report: Report, user: User | None
    ) -> None:
        self.table, self.catalog, self.report, self.user = file.table, catalog, report, user
        self.sheet = file.read()
        self.saved: list[StagedRow] = []
        self._seen: dict[tuple[Any, ...], SheetRow] = {}

    def load(self, progress: Progress) -> None:
        table, sheet, catalog = self.table, self.sheet, self.catalog
        missing = table.missing(sheet.columns) if sheet.columns else []
        for heading in missing:
            sheet.error(f"The column {heading} is missing.")
        if sheet.errors:
            catalog.refuse_all(table.model)
        if missing:
            return
        self.report.unchanged[table.kind] = 0
        on_file = {table.key_of(row): row for row in catalog.rows(table.model).values()}
        for done, record in enumerate(table.in_order(sheet, catalog)):
            if not done % PROGRESS_EVERY:
                progress(f"Reading {table.kind}", done, len(sheet.records))
            draft = StagedRow(sheet, record, catalog, table.model(), table.headings, self.user)
            self._load_row(draft, on_file)
            if draft.refused:
                catalog.refuse(table.model, normal_code(draft.text(table.heading)))

    def review(self, progress: Progress) -> None:
        """Once every table is in: a response type may then be retired together with its plans."""
        self.table.review(self.saved)
        for done, draft in enumerate(self.saved):
            if not done % PROGRESS_EVERY:
                progress(f"Checking {self.table.kind}", done, len(self.saved))
            if not draft.refused:
                with draft.checking("retired" if draft.old and draft.differs("retired") else ""):
                    check_outcome(draft.row, draft.old)
        self.sheet.errors.sort(key=lambda error: error.row or 0)

    def _load_row(self, draft: StagedRow, on_file: dict[tuple[Any, ...], Any]) -> None:
        table = self.table
        for name in table.key:
            draft.take(table.columns[name])
        old = None
        if not draft.refused:
            if self._is_repeat(draft):
                return
            if old := on_file.get(table.key_of(draft.row)):
                draft.old, draft.row = old, copy(old)
                draft.before = table.cells(old, self.catalog)
        table.fill(draft)
        if draft.refused:
            return
        if table.cells(draft.row, self.catalog) == draft.before and not _new_secrets(draft):
            self.report.unchanged[table.kind] += 1  # Anyone's row may be in the file, as it is.
        else:
            self._change(draft)

    def _change(self, draft: StagedRow) -> None:
        with draft.checking(self.table.heading):
            if self.user:
                require_edit(self.user, draft.row)
        # A plan's own requirements are in another row, which may be all that changed.
        if not draft.refused and (draft.old is None or _values(draft.old) != _values(draft.row)):
            with draft.checking():
                self.table.validate(draft)
                if self.user:
                    check_reach(self.user, draft.row)
            if not draft.refused:
                self._save(draft)
        if not draft.refused:
            self._report(draft)

    def _is_repeat(self, draft: StagedRow) -> bool:
        record = draft.record
        first = self._seen.setdefault(self.table.key_of(draft.row), record)
        if first is record:
            return False
        if first.cells == record.cells:
            self.sheet.note(f"Skipped: it repeats row {first.row}.", record.row)
        else:
            key = " and ".join(self.table.headings[name] for name in self.table.key)
            draft.refuse(f"Row {first.row} has the same {key}.", self.table.heading)
        return True

    def _save(self, draft: StagedRow) -> None:
        row = draft.row
        if row.pk:
            self.catalog.hold(row)
        row.save()
        self.catalog.keep(row)
        self.saved.append(draft)

    def _report(self, draft: StagedRow) -> None:
        table, after = self.table, self.table.cells(draft.row, self.catalog)
        key = [table.headings[name] for name in table.key]
        fields = {
            heading: (draft.before.get(heading, ""), text)
            for heading, text in after.items()
            if text != draft.before.get(heading, "") and heading not in key
        }
        for name in _new_secrets(draft):
            heading = table.headings[name]
            if heading not in fields:
                fields[heading] = (after[heading], f"{after[heading]}, a new one")
        if added := not draft.before:
            fields = {heading: pair for heading, pair in fields.items() if draft.text(heading)}
        self.report.differences.append(Difference(table.kind, table.name_of(after), added, fields))


def _new_secrets(draft: StagedRow) -> list[str]:
    """The fields whose secret is replaced, which their cells do not show."""
    names = [field.name for field in secret_fields(type(draft.row))] if draft.old else []
    return [name for name in names if getattr(draft.row, name) != getattr(draft.old, name)]


def _values(row: Any) -> Sequence[Any]:
    return [field.value_from_object(row) for field in row._meta.fields]
