"""Accounts from a spreadsheet. It holds no password: each person sets theirs through a link."""

import re
from functools import cached_property

from django.conf import settings

from dispatch.drafts.collisions import collisions
from dispatch.exchange.folders import load_table
from dispatch.exchange.imports.job import Job
from dispatch.exchange.imports.undoing import steps_back
from dispatch.exchange.models import Import
from dispatch.exchange.problems import Remark, StillNeeded
from dispatch.exchange.report import Report
from dispatch.exchange.tables.columns import Column
from dispatch.exchange.tables.staged import StagedRow
from dispatch.exchange.tables.table import Table
from dispatch.plans.usage import uses
from dispatch.region.models import User
from dispatch.region.password_links import lifetime, password_link
from dispatch.region.roles import Right
from dispatch.rules.errors import Forbidden


class AccountTable(Table):
    @cached_property
    def columns(self) -> dict[str, Column]:
        hidden = ("password", "last_login")
        return {name: column for name, column in super().columns.items() if name not in hidden}

    def validate(self, draft: StagedRow) -> None:
        super().validate(draft)
        if draft.old is None:
            draft.row.validate_unique()  # A name must differ by more than case.
            draft.row.set_unusable_password()


# Not among the region's tables, so that no export or folder holds accounts.
ACCOUNTS = AccountTable("accounts", User, "username", key=("username",))


def load(job: Job) -> Report:
    if job.user and not job.user.may(Right.ADMINISTER):
        raise Forbidden("Only an administrator may import accounts.")
    report = load_table(job, ACCOUNTS)
    for heading in job.findings.unused:
        if re.search(r"passw|pwd|^pass$|^pin$", heading, re.I):
            job.warn(f'"{heading[:40]}" is not read: each person sets their own password.')
    added = [change.key for change in report.differences if change.added]
    if accounts := User.objects.filter(username__in=added, retired=False):
        text = f"Each new account gets a link to set its password. It works once, for {lifetime()}."
        if not settings.PUBLIC_URL:
            text += " Put this center's address before it."
        report.notes.append(Remark(job.name, text))
        for account in () if job.dry_run else accounts:
            link = f"{account}: {settings.PUBLIC_URL}{password_link(account)}"
            report.notes.append(Remark(job.name, link, is_secret=True))
    return report


def undo(record: Import) -> None:
    """Remove the accounts that it added, and so their links, unless one has been used."""
    steps = [step for step in steps_back(record, None) if step.after is None]
    added = User.objects.filter(pk__in=[step.key for step in steps]).select_for_update()
    needed = [f"Account {account} {use}." for account in added if (use := _use(account))]
    if needed := needed or list(map(str, collisions(steps))):
        raise StillNeeded(record, needed)
    for account in added:
        account._change_reason = f"{record} was taken back"  # type: ignore[attr-defined]
        account.delete()


def _use(account: User) -> str:
    if account.last_login:
        return "has signed in"
    if account.tokens.exists():
        return "has been given an API token"
    found = uses(account)
    return f"is named by {'; '.join(found)}" if found else ""
