from typing import Any

from django import template

from dispatch.training import exercises
from dispatch.training.models import Exercise

register = template.Library()


@register.inclusion_tag("training/switch.html")
def training_switch(here: str) -> dict[str, Any]:
    """Only a demo offers a start. An exercise that was forced can be stopped anywhere."""
    running = Exercise.current()
    return {"here": here, "running": running, "demo": running or exercises.is_demo()}
