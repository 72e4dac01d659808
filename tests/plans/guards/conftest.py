"""One edit, made by any of the four routes."""

import csv
import io
from copy import copy

import pytest

from dispatch.backoffice.base.history import admin_url
from dispatch.drafts.publishing import publish
from dispatch.exchange.importing import TableFile, import_files
from dispatch.exchange.problems import BadFile
from dispatch.exchange.tables import table_of
from dispatch.exchange.tables.catalog import Catalog
from tests.backoffice.pages import errors_of, submit, url_of
from tests.drafts.pages import Drafter


def _typed(values):
    return {
        name: " ".join(value) if isinstance(value, list) else getattr(value, "pk", value)
        for name, value in values.items()
    }


def _admin(client, target, values):
    url = admin_url(target, "add") if isinstance(target, type) else url_of(target)
    response = submit(client, url, **_typed(values))
    return "" if response.status_code == 302 else errors_of(response)


def _draft(client, target, values):
    drafter = Drafter(client)
    if (response := drafter.post(target, **_typed(values))).status_code != 302:
        return errors_of(response)
    publish(drafter.draft, client.user)
    return ""


def _api(client, target, values):
    adding = isinstance(target, type)
    url = f"/api/v1/config/{table_of(target if adding else type(target)).kind}/"
    body = {name: getattr(value, "code", value) for name, value in values.items()}
    send, url = (client.post, url) if adding else (client.patch, f"{url}{target.pk}/")
    response = send(url, body, content_type="application/json")
    return "" if response.status_code < 300 else str(response.json())


def _import(client, target, values):
    row = target() if isinstance(target, type) else copy(target)
    for name, value in values.items():
        setattr(row, name, value)
    table, text = table_of(type(row)), io.StringIO()
    cells = table.cells(row, Catalog())
    csv.writer(text).writerows([cells, cells.values()])
    try:
        import_files([TableFile(table, "rows.csv", text.getvalue().encode())], user=client.user)
    except BadFile as refusal:
        return " ".join(map(str, refusal.errors))
    return ""


@pytest.fixture(params=[_admin, _api, _import, _draft], ids=lambda route: route.__name__[1:])
def attempt(request):
    """`attempt(client, row_or_table, **values)` gives the refusal, or "" once it is saved."""
    return lambda client, target, **values: request.param(client, target, values)


@pytest.fixture
def by_form():
    return lambda client, target, **values: _admin(client, target, values)
