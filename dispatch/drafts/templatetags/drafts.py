from django import template
from django.db.models import QuerySet

from dispatch.drafts.models import Draft

register = template.Library()


@register.simple_tag
def failed_drafts() -> QuerySet[Draft]:
    """Those that missed their time, until they are published, scheduled again or discarded."""
    return Draft.objects.exclude(failure="")
