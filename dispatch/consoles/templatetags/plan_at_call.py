from django import template

from dispatch.incidents.record.plan_at_call import plan_at_call

register = template.Library()
# A tag, so that it is worked out for a whole page and not for each update of a live one.
register.simple_tag(plan_at_call)
