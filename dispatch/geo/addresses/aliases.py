"""Streets' other names: route numbers, and what they used to be called."""

from collections import defaultdict
from typing import NamedTuple

from dispatch.audit.cache.editions import cached_until_edit
from dispatch.geo.addresses.names import Name, Words, street_name, words_of
from dispatch.geo.models import StreetAlias


class Alias(NamedTuple):
    name: Name
    street: Words
    city: str


@cached_until_edit
def aliases_by_stem() -> dict[str, list[Alias]]:
    found = defaultdict(list)
    rows = StreetAlias.objects.filter(retired=False).values_list("alias", "street", "city")
    for alias, street, city in rows:
        name = street_name(alias)
        found[name.stem].append(Alias(name, words_of(street), " ".join(words_of(city))))
    return dict(found)
