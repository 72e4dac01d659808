"""A row's version, which a client sends back to show that it has missed no change."""

import re
from typing import Any

from django.contrib import admin

from dispatch.audit.changes import HistoryRow
from dispatch.audit.models import AuditedModel
from dispatch.audit.versions import locked
from dispatch.plans.models import Plan
from dispatch.rules.errors import NotUnderstood

_VERSION = re.compile(r'(?:W/)?"?([0-9]{1,9}(?:-[0-9]{1,9})?)"?')


def _shown(row: AuditedModel) -> list[AuditedModel]:
    """A plan shows its response type's requirements, so it is out of date when they are."""
    return [row, row.response_type] if isinstance(row, Plan) else [row]


def version_of(row: AuditedModel) -> str:
    return "-".join(str(each.version) for each in _shown(row))


def hold(row: AuditedModel) -> None:
    """Lock what a locked row's version also depends on."""
    if isinstance(row, Plan):
        row.response_type = locked(row.response_type)


def read_version(text: str) -> str:
    """From a body's `version` or an `If-Match` header."""
    if match := _VERSION.fullmatch(text.strip()):
        return match[1]
    raise NotUnderstood(f'"{text[:40]}" is not a version. Send back the one that you read.')


def missed_since(row: AuditedModel, version: str) -> list[HistoryRow]:
    page: Any = admin.site.get_model_admin(type(row))
    return list(page.missed_since(row, [int(number) for number in version.split("-")]))
