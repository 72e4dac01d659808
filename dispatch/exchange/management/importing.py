from collections.abc import Callable
from typing import Any

from django.core.management.base import BaseCommand, CommandParser
from django.db.models import Q

from dispatch.drafts.access import unsaved
from dispatch.drafts.models import Draft
from dispatch.exchange.drafting import into_draft
from dispatch.exchange.imports.job import Job
from dispatch.exchange.models import Import
from dispatch.exchange.report import Report
from dispatch.region.models import User
from dispatch.region.roles import Role
from dispatch.rules.errors import NotUnderstood


class ImportCommand(BaseCommand):
    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--dry-run", action="store_true", help="print the differences, and save nothing"
        )
        parser.add_argument(
            "--draft", metavar="NAME", help="put the changes in this open draft, or in a new one"
        )
        parser.add_argument(
            "--author", metavar="ACCOUNT", help="whose edits they are; by default, the draft's"
        )

    def carry_out(self, job: Job, run: Callable[[], Report], options: dict[str, Any]) -> None:
        try:
            report = self.imported(run, options)
        finally:  # A refusal is often mended by correcting the mapping.
            for line in job.findings.lines() if options["verbosity"] else ():
                self.stdout.write(line)
        self.show(report, options)
        if options["verbosity"] and job.record.status == Import.Status.APPLIED and not report.draft:
            self.stderr.write(f"To take it back: undo_import {job.record.pk}", style_func=str)

    def imported(self, run: Callable[[], Report], options: dict[str, Any]) -> Report:
        """Run an import of configuration, straight away or into a draft."""
        if options["draft"] is None:
            if options["author"]:
                raise NotUnderstood("--author goes with --draft.")
            return run()
        draft = _open_draft(name := options["draft"].strip())
        author = _author(options["author"] or (draft.author.username if draft else None))
        return into_draft(draft or unsaved(name, author), author, run)

    def show(self, report: Report, options: dict[str, Any]) -> None:
        if options["verbosity"]:
            for line in report.lines(in_full=report.dry_run or options["verbosity"] > 1):
                self.stdout.write(line)


def _open_draft(name: str) -> Draft | None:
    if not 0 < len(name) <= 100:
        raise NotUnderstood("--draft takes a name of 1 to 100 characters.")
    pending = Draft.objects.filter(
        name=name, status__in=[Draft.Status.OPEN, Draft.Status.SCHEDULED]
    )
    if len(pending) > 1:
        raise NotUnderstood(f'{len(pending)} drafts are named "{name}". Use the import page.')
    return pending[0] if pending else None


def _author(name: str | None) -> User:
    """The account of that name or, with none given, the center's only administrator."""
    found = User.objects.filter(Q(username=name) if name else Q(role=Role.ADMIN), retired=False)
    if len(found) == 1:
        return found[0]
    if name:
        raise NotUnderstood(f'No account in use is named "{name}". Give another as --author.')
    raise NotUnderstood("Say whose draft it is, with --author ACCOUNT.")
