from django.apps import apps
from django.contrib import admin
from django.contrib.admin import apps as admin_apps


class AdminConfig(admin_apps.AdminConfig):
    """Installs Django's admin with our site."""

    default_site = "dispatch.audit.admin.site.ConfigurationSite"

    def ready(self) -> None:
        super().ready()
        # Roles decide what an account may do, so a group would be enforced nowhere.
        admin.site.unregister(apps.get_model("auth", "Group"))
