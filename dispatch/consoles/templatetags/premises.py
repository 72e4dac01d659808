from django import template

from dispatch.region.models import PremiseNote

register = template.Library()


@register.filter
def premise_notes(address: str) -> list[PremiseNote]:
    return PremiseNote.at(address)
