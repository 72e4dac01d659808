"""Requirements typed for one plan alone are kept as a response type of its own."""

from zlib import crc32

from django.core.exceptions import ValidationError

from dispatch.plans.models import Mode, Nature, Plan, ResponseType
from dispatch.plans.usage import plans_using
from dispatch.plans.vocabulary import Vocabulary
from dispatch.region.models import Jurisdiction, Schedule, Zone, ZoneGroup
from dispatch.rules.errors import NotUnderstood
from dispatch.rules.notation import canonical

LONGEST_CODE = 64


def own_code(
    nature: Nature,
    jurisdiction: Jurisdiction,
    zone: Zone | ZoneGroup | None,
    mode: Mode | None = None,
    schedule: Schedule | None = None,
) -> str:
    code = "-".join(row.code for row in (nature, jurisdiction, zone, mode) if row)
    if schedule:  # Marked, since a mode or a zone may have the same code.
        code = f"{code}_{schedule.code}"
    if len(code) > LONGEST_CODE:
        return f"{code[: LONGEST_CODE - 9]}-{crc32(code.encode()):08X}"
    return code


def check_unshared(plan: Plan) -> None:
    """Refuse requirements meant for this plan alone, if another has taken up its own type."""
    code = own_code(plan.nature, plan.jurisdiction, plan.area, plan.mode, plan.schedule)
    own = ResponseType.objects.filter(code=code, jurisdiction=plan.jurisdiction).first()
    if other := own and plans_using(own).exclude(pk=plan.pk).first():
        message = f"{other} also sends {own}. Open that response type to change both."
        raise ValidationError({"requirements": message})


def own_response_type(
    nature: Nature,
    jurisdiction: Jurisdiction,
    zone: Zone | ZoneGroup | None,
    requirements: str,
    mode: Mode | None = None,
    schedule: Schedule | None = None,
) -> ResponseType:
    """The plan's own response type, saved only if it is new or these requirements differ."""
    wanted = canonical(Vocabulary.load().parse(requirements))
    key = {
        "code": own_code(nature, jurisdiction, zone, mode, schedule),
        "jurisdiction": jurisdiction,
    }
    own = ResponseType.objects.filter(**key).first()
    if own is None:
        own = ResponseType(**key, name=nature.description)
    elif own.requirements == wanted and not own.retired:
        return own
    own.requirements, own.retired = wanted, False
    try:
        own.clean_fields(exclude=["requirements"])
    except ValidationError as error:
        raise NotUnderstood(" ".join(error.messages)) from None
    own.save()
    return own
