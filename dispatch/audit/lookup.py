from typing import TypeVar

from django.db import models

from dispatch.audit.models import AuditedModel
from dispatch.rules.errors import NotUnderstood, Unknown
from dispatch.rules.notation import normal_code

Row = TypeVar("Row", bound=AuditedModel)


def by_code(rows: "type[Row] | models.QuerySet[Row]", code: str) -> Row:
    """The row in use with this code, or a refusal that suggests the nearest ones."""
    model = rows if isinstance(rows, type) else rows.model
    what = str(model._meta.verbose_name)
    code = normal_code(code).replace("\x00", "")
    known = rows._default_manager.all() if isinstance(rows, type) else rows
    if (row := known.filter(code=code).first()) is None:
        raise Unknown(what, code, known.filter(retired=False).values_list("code", flat=True))
    if row.retired:
        raise NotUnderstood(f"{what.capitalize()} {code} is retired.")
    return row
