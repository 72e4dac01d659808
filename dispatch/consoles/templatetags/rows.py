from collections.abc import Hashable, Iterable

from django import template
from django.template.loader import get_template
from django.utils.safestring import SafeString, mark_safe

from dispatch.live.fragments import ROW_EDGE

register = template.Library()


@register.simple_tag(takes_context=True)
def rows(
    context: template.Context,
    name: str,
    items: Iterable[object],
    marked: object = None,
    **options: Hashable,
) -> SafeString:
    """`consoles/rows/NAME.html` for each item: one element, whose first attribute is its `id`.

    It is given `row`, the options, and whether this row is the `marked` one. It must make no
    query, since its markup stays with the item for as long as that is kept.
    """
    layout = get_template(f"consoles/rows/{name}.html")
    variant, pieces = (name, *options.items()), []
    for row in items:
        drawn = vars(row).setdefault("_drawn", {})
        key = variant, (is_marked := row == marked)
        if key not in drawn:
            given = {"row": row, "marked": is_marked, "clocks": context["clocks"], **options}
            drawn[key] = f"{ROW_EDGE}{layout.render(given).strip()}{ROW_EDGE}"
        pieces.append(drawn[key])
    return mark_safe("".join(pieces))
