from django import template

from dispatch.consoles import volunteers

register = template.Library()
register.filter("coming", volunteers.coming)
