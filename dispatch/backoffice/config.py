from functools import cache
from typing import Any

from django.apps import apps
from django.contrib import admin
from django.contrib.admin import apps as admin_apps
from django.contrib.admin.checks import check_admin_app, check_dependencies
from django.core import checks


class AdminConfig(admin_apps.SimpleAdminConfig):
    """Installs Django's admin with our site. Its pages load with the URLs: workers have none."""

    default_site = "dispatch.backoffice.site.ConfigurationSite"

    def ready(self) -> None:
        checks.register(check_dependencies, checks.Tags.admin)
        checks.register(_check_pages, checks.Tags.admin)


@cache
def load_pages() -> None:
    admin.autodiscover()
    # Roles decide what an account may do, so a group would be enforced nowhere.
    admin.site.unregister(apps.get_model("auth", "Group"))


def _check_pages(app_configs: Any, **_: Any) -> list[checks.CheckMessage]:
    load_pages()
    return check_admin_app(app_configs)
