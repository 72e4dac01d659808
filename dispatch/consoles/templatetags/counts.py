from django import template

from dispatch.consoles import counts
from dispatch.rules.schedules import duration

register = template.Library()
register.filter("on_board", counts.on_board)
register.filter("duration", duration)
register.filter("crews", counts.crews)
