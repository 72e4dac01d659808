from django.contrib import admin

from dispatch.backoffice.base.base import AuditedAdmin
from dispatch.region.models import Schedule


@admin.register(Schedule)
class ScheduleAdmin(AuditedAdmin):
    fields = list_display = ("code", "days", "starts", "ends")
    search_fields = ("code",)
