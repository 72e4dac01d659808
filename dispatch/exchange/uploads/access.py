"""Who may send which kind of file. The importer asks again about each row that changes."""

from django.db import models

from dispatch.drafts.access import draftable
from dispatch.exchange.imports.kinds import Kind
from dispatch.exchange.tables import find_table
from dispatch.region.models import Boundary, Jurisdiction, User
from dispatch.region.permissions import may_add, may_edit
from dispatch.region.roles import Right

_NOT_TABLES: dict[str, type[models.Model]] = {"boundaries": Boundary, "accounts": User}


def model_of(kind: Kind) -> type[models.Model] | None:
    """The table that it fills, if that has a list in the admin."""
    table = find_table(kind.name)
    return table.model if table else _NOT_TABLES.get(kind.name)


def may_import(user: User, kind: Kind) -> bool:
    model = model_of(kind)
    if model is Jurisdiction and user.jurisdiction:
        return may_edit(user, user.jurisdiction)
    return may_add(user, model) if model else user.may(Right.ADMINISTER)


def may_draft(kind: Kind) -> bool:
    model = model_of(kind)
    return kind.draftable and model is not None and draftable(model)


def tells_secrets(kind: Kind) -> bool:
    """Its notes hold one-time links. They are never stored, so no worker can bring them back."""
    return model_of(kind) is User
