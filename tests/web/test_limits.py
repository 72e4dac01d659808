"""The table of limits in docs/operator/security.md. Header size needs a real server: see e2e."""

import asyncio
import json

import pytest
from django import forms
from django.core.exceptions import ValidationError
from django.urls import get_resolver

from dispatch.audit.fields import CodeListField
from dispatch.exchange.tables import TABLES
from dispatch.exchange.tables.catalog import Catalog
from dispatch.exchange.tables.columns import Text
from dispatch.region.models import Unit
from dispatch.rules import notation
from dispatch.rules.errors import NotUnderstood
from dispatch.web import body_limit

SMALL, LARGE = 256 * 1024, 25_000_000
BOUNDED_OTHERWISE = {
    "by their parsers": {"requirements", "outline", "upload", "pidf_lo"},
    "by validators": {"username", "password", "password1", "password2", "old_password"},
    "only compared, and never stored": {"version", "opened", "prefilled", "shown"},
}


def send(path, chunks, *, declared=None, cookie=""):
    """Through the limit to an application that reads it all. Returns what was left unread too."""
    chunks, sent = list(chunks), []
    headers = [(b"cookie", cookie.encode())]
    headers += [(b"content-length", str(declared).encode())] * (declared is not None)

    async def receive():
        return {"type": "http.request", "body": chunks.pop(0), "more_body": bool(chunks)}

    async def note(message):
        sent.append(message)

    async def application(scope, receive, send):
        while (await receive())["more_body"]:
            pass
        sent.extend([{"status": 200}, {"body": b""}])

    scope = {"type": "http", "path": path, "headers": headers}
    asyncio.run(body_limit.BodyLimit(application)(scope, receive, note))
    return sent[0]["status"], sent[1]["body"].decode(), len(chunks)


def test_a_declared_size_is_refused_unread():
    assert send("/login/", [bytes(SMALL)], declared=SMALL)[0] == 200
    status, text, unread = send("/api/v1/incidents/", [b"x"], declared=SMALL + 1)
    assert (status, unread) == (413, 1)
    assert "over the limit of 262,144 bytes" in json.loads(text)["detail"]


def test_an_undeclared_size_is_refused_as_it_passes_the_limit():
    assert send("/login/", [bytes(SMALL), b"x", b"x", b"x"])[::2] == (413, 2)


@pytest.mark.django_db(transaction=True)
def test_only_an_editor_in_the_admin_has_the_large_allowance(sign_in):
    admin, viewer = (f"sessionid={sign_in(r).session.session_key}" for r in ("admin", "viewer"))
    for path, cookie, size, status in [
        ("/admin/x/", admin, LARGE, 200),
        ("/admin/x/", admin, LARGE + 1, 413),
        ("/call/", admin, SMALL + 1, 413),
        ("/admin/x/", viewer, SMALL + 1, 413),
        ("/admin/x/", "sessionid=madeup000000", SMALL + 1, 413),
        ("/admin/x/", 'sessionid="made\\000up0000"', SMALL + 1, 413),
        ("/admin/x/", "", SMALL + 1, 413),
    ]:
        assert send(path, [b""], declared=size, cookie=cookie)[0] == status, (path, cookie)


def descendants(kind):
    for child in kind.__subclasses__():
        yield child
        yield from descendants(child)


def test_every_text_field_of_every_form_has_a_limit():
    assert get_resolver().url_patterns  # which imports every form
    ours = [form for form in descendants(forms.BaseForm) if form.__module__.startswith("dispatch.")]
    excused = set().union(*BOUNDED_OTHERWISE.values())
    unbounded = {
        f"{form.__name__}.{name}"
        for form in ours
        for name, field in form.declared_fields.items()
        if isinstance(field, forms.CharField) and not field.max_length and name not in excused
    }
    assert len(ours) > 50
    assert unbounded == set()


def test_every_text_column_of_every_table_has_a_limit(db):
    columns = [(t, c) for t in TABLES for c in t.columns.values() if type(c) is Text]
    assert len(columns) > len(TABLES)
    for table, column in columns:
        longest = column.field.max_length
        with pytest.raises(ValidationError, match=f"at most {longest} characters"):
            column.read("x" * (longest + 1), table.model(), Catalog(), print)


def test_a_list_holds_500_codes():
    field, codes = CodeListField(), [f"C{n}" for n in range(501)]
    assert field.clean(codes[:500], Unit()) == codes[:500]
    with pytest.raises(ValidationError, match="no more than 500"):
        field.clean(codes, Unit())


@pytest.mark.parametrize(
    ("most", "too_much", "cause"),
    [
        ("ENG".ljust(1000), "ENG".ljust(1001), "1000 characters"),
        ("ENG," * 60, "ENG," * 61, "60 items"),
        ("99 ENG", "100 ENG", "from 1 to 99"),
        ("75 ENG," * 4, "75 ENG," * 4 + "ENG", "at most 300"),
        ("ENG within 999 mi", "ENG within 1000 mi", "at most 999"),
    ],
    ids=["length", "items", "count", "total", "range"],
)
def test_requirements(most, too_much, cause):
    assert notation.parse(most, {"ENG"})
    with pytest.raises(NotUnderstood, match=cause):
        notation.parse(too_much, {"ENG"})


def test_what_the_floor_types(cad, sign_in):
    call, desk = cad.enter("TREE").number, sign_in("supervisor")
    for route, name, longest in [
        (f"incidents/{call}/note/", "text", 2000),
        ("incidents/", "comments", 2000),
        ("incidents/", "address", 200),
        ("commands/", "line", 2100),
        ("commands/", "line", 65536),
    ]:
        answer = desk.post(f"/api/v1/{route}", {name: "x" * (longest + 1)}, "application/json")
        assert answer.status_code in (400, 413)
        assert str(longest) in answer.json()["detail"].replace(",", "")


def test_a_form_of_too_many_fields_gets_a_page_that_says_so(sign_in):
    answer = sign_in("dispatcher").post("/command/", {f"f{n}": "" for n in range(1001)})
    assert (answer.status_code, "too many fields" in answer.text) == (400, True)
