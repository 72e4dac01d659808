"""A row's version, which a client sends back to show that it has missed no change."""

import re
from typing import Any
from zlib import crc32

from django.contrib import admin

from dispatch.audit.changes import HistoryRow, values_of
from dispatch.audit.models import AuditedModel
from dispatch.audit.versions import locked
from dispatch.plans.models import Plan
from dispatch.rules.errors import NotUnderstood

_VERSION = re.compile(r'(?:W/)?"?([0-9]{1,9}(?:-[0-9]{1,9})?(?:d[0-9]{1,10})?)"?')


def _shown(row: AuditedModel) -> list[AuditedModel]:
    """A plan shows its response type's requirements, so it is out of date when they are."""
    return [row, row.response_type] if isinstance(row, Plan) else [row]


def version_of(row: AuditedModel, in_force: dict[int, str] | None = None) -> str:
    """A draft keeps no versions. In one, it is the version `in_force` and a mark of the values."""
    if in_force is None:
        return "-".join(str(each.version) for each in _shown(row))
    values = [values_of(type(each), each) for each in _shown(row)]
    return f"{in_force.get(row.pk, 0)}d{crc32(repr(values).encode())}"


def versions_in_force(model: type[AuditedModel]) -> dict[int, str]:
    """By key. Read them before a draft is applied."""
    shown = ["version", "response_type__version"] if model is Plan else ["version"]
    rows = model._default_manager.order_by().values_list("pk", *shown)
    return {key: "-".join(map(str, numbers)) for key, *numbers in rows}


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
    numbers = version.partition("d")[0].split("-")
    return list(page.missed_since(row, [int(number) for number in numbers]))
