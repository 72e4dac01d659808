from django.contrib import admin

from dispatch.backoffice.base.base import AuditedAdmin
from dispatch.geo.addresses.names import words_of
from dispatch.geo.addresses.streets import called
from dispatch.geo.models import StreetAlias


@admin.register(StreetAlias)
class StreetAliasAdmin(AuditedAdmin):
    fields = ("alias", "street", "city")
    list_display = ("alias", "street", "city", "finds")
    search_fields = ("alias", "street", "city")

    @admin.display(description="finds")
    def finds(self, row: StreetAlias) -> str:
        names = sorted(street.name for street in called(words_of(row.street)))
        return ", ".join(names) or "Nothing: no such street is loaded"
