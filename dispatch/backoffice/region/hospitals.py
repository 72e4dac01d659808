from django.contrib import admin

from dispatch.backoffice.base.base import AuditedAdmin
from dispatch.region.models import Hospital


@admin.register(Hospital)
class HospitalAdmin(AuditedAdmin):
    fields = ("code", "name", "jurisdiction", "capabilities", "latitude", "longitude")
    list_display = ("code", "name", "jurisdiction", "offers")
    list_filter = ("jurisdiction",)
    search_fields = ("code", "name")

    @admin.display(description="capabilities")
    def offers(self, hospital: Hospital) -> str:
        return " ".join(hospital.capabilities)
