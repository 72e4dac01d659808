"""Mappings that are saved by name, for next month's file."""

from django.db import transaction

from dispatch.exchange.models import SavedMapping, Upload
from dispatch.exchange.uploads.outcome import Outcome
from dispatch.region.models import User
from dispatch.region.roles import Right
from dispatch.rules.errors import Forbidden, NotUnderstood

# These say how a source writes its files. Any other, such as leave to replace, is asked each time.
LASTING_ANSWERS = (
    *("layer", "crs", "axis_order", "minus_sign", "one_way_n", "one_way_t"),
    *("date_order", "timezone", "jurisdiction", "other_nature"),
)


def may_change(user: User, mapping: SavedMapping) -> bool:
    return user.may(Right.ADMINISTER) or mapping.user_id == user.pk


@transaction.atomic
def save_mapping(upload: Upload, name: str) -> SavedMapping:
    if not (name := " ".join(name.split())[:100]):
        raise NotUnderstood("Give the mapping a name.")
    mapping, _new = SavedMapping.objects.get_or_create(
        kind=upload.kind, name=name, defaults={"user": upload.user}
    )
    if not may_change(upload.user, mapping):
        raise Forbidden(f'The mapping "{name}" belongs to {mapping.user}. Choose another name.')
    given = upload.choices.get("answers", {})
    lasting = {question: given[question] for question in LASTING_ANSWERS if question in given}
    mapping.choices = upload.choices | {"answers": lasting}
    mapping.headings = Outcome.restored(upload.outcome).findings.headings
    mapping.save()
    return mapping
