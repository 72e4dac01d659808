from django.contrib.admin import AdminSite
from django.urls import URLPattern, path

from dispatch.backoffice.exchange.import_list import import_list, take_back
from dispatch.backoffice.exchange.import_page import import_page


def routes(site: AdminSite) -> list[URLPattern]:
    return [
        path("import/", site.admin_view(import_page), name="import"),
        path("imports/", site.admin_view(import_list), name="imports"),
        path("imports/<int:number>/", site.admin_view(take_back), name="import_undo"),
    ]
