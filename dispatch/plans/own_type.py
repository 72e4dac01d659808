"""Requirements typed for one plan alone are kept as a response type of its own."""

from django.core.exceptions import ValidationError

from dispatch.plans.models import Mode, Nature, Plan, ResponseType
from dispatch.plans.usage import plans_using
from dispatch.plans.vocabulary import Vocabulary
from dispatch.region.models import Jurisdiction, Zone
from dispatch.rules.errors import NotUnderstood
from dispatch.rules.notation import canonical


def own_code(
    nature: Nature, jurisdiction: Jurisdiction, zone: Zone | None, mode: Mode | None = None
) -> str:
    return "-".join(row.code for row in (nature, jurisdiction, zone, mode) if row)


def check_unshared(plan: Plan) -> None:
    """Refuse requirements meant for this plan alone, if another has taken up its own type."""
    code = own_code(plan.nature, plan.jurisdiction, plan.zone, plan.mode)
    own = ResponseType.objects.filter(code=code, jurisdiction=plan.jurisdiction).first()
    if other := own and plans_using(own).exclude(pk=plan.pk).first():
        message = f"{other} also sends {own}. Open that response type to change both."
        raise ValidationError({"requirements": message})


def own_response_type(
    nature: Nature,
    jurisdiction: Jurisdiction,
    zone: Zone | None,
    requirements: str,
    mode: Mode | None = None,
) -> ResponseType:
    """The plan's own response type, saved only if it is new or these requirements differ."""
    wanted = canonical(Vocabulary.load().parse(requirements))
    key = {"code": own_code(nature, jurisdiction, zone, mode), "jurisdiction": jurisdiction}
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
