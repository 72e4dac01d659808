from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from dispatch.backoffice.base.history import admin_url
from dispatch.exchange.models import Upload
from dispatch.exchange.sheets.grid import MAX_BYTES
from dispatch.exchange.tables import TABLES
from dispatch.plans.models import Nature
from dispatch.region.models import Jurisdiction, Recipient, Unit, User
from tests.backoffice.pages import text_of

pytestmark = pytest.mark.usefixtures("town")
NATURES = "nature,description\nTREE,<b>Palm</b> fire\nHOUSE,House fire\n"


def upload(client, model, content, name="mine.csv"):
    content = content.encode() if isinstance(content, str) else content
    return client.post(admin_url(model, "import"), {"file": SimpleUploadedFile(name, content)})


def apply(client, preview, **more):
    shown = {"upload": preview.context["upload"].pk, "shown": preview.context["report"].fingerprint}
    return client.post(preview.request["PATH_INFO"], shown | more, follow=True)


def tree():
    return Nature.objects.get(code="TREE")


def test_differences_are_shown_and_then_applied_once(sign_in):
    client = sign_in("admin", "pat")
    preview = upload(client, Nature, NATURES)
    assert "0 added, 1 changed, 1 unchanged" in text_of(preview)
    assert b"&lt;b&gt;Palm" in preview.content
    assert tree().description == "Tree fire"
    assert "Imported mine.csv" in text_of(apply(client, preview, reason="Palms"))
    assert "already been applied" in text_of(apply(client, preview))
    record, _created = tree().history.all()
    assert (record.description, record.history_author) == ("<b>Palm</b> fire", "pat")
    assert (record.history_source, record.history_change_reason) == ("import", "Palms (mine.csv)")


@pytest.mark.parametrize("code", ["TREE", "HOUSE"])
def test_what_was_not_shown_is_not_applied(sign_in, code):
    client = sign_in("admin")
    preview = upload(client, Nature, NATURES)
    Nature.objects.filter(code=code).update(description="Theirs")
    again = apply(client, preview, reason="Palms")
    assert "someone changed these rows" in text_of(again)
    assert "Theirs" in text_of(again)
    assert b'value="Palms"' in again.content
    assert Nature.objects.get(code=code).description == "Theirs"
    apply(client, again)
    assert tree().description == "<b>Palm</b> fire"


def test_an_edit_of_a_column_that_the_file_lacks_is_kept(sign_in):
    client = sign_in("admin")
    preview = upload(client, Nature, NATURES)
    Nature.objects.filter(code="TREE").update(priority=1)
    apply(client, preview)
    assert (tree().priority, tree().description) == (1, "<b>Palm</b> fire")


def test_errors_are_listed_by_row_and_column(sign_in):
    page = upload(sign_in("admin"), Nature, "nature,description,aoi\nA,,\nB,B,maybe\nC,C,\n")
    places = [(error.row, error.column) for error in page.context["errors"]]
    assert places == [(2, "description"), (3, "aoi")]
    assert "2 errors. Nothing was imported." in text_of(page)
    assert not Upload.objects.exists()


def test_a_missing_or_oversized_file_gets_a_message(sign_in):
    client = sign_in("admin")
    assert "Choose a file" in text_of(client.post(admin_url(Nature, "import")))
    assert "larger than the limit" in text_of(upload(client, Nature, b"x" * (MAX_BYTES + 9)))


def test_every_list_exports_what_its_import_finds_unchanged(sign_in):
    client = sign_in("admin")
    for table in TABLES:
        page = client.get(admin_url(table.model, "changelist")).content.decode()
        assert admin_url(table.model, "import") in page
        for file_format in ("csv", "xlsx"):
            url = admin_url(table.model, f"export_{file_format}")
            assert url in page
            report = upload(client, table.model, client.get(url).content).context["report"]
            assert report.unchanged == {table.kind: table.model.objects.count()}
    assert b"Export" not in client.get(admin_url(User, "changelist")).content


def test_an_export_follows_the_lists_search(sign_in):
    client, url = sign_in("viewer"), admin_url(Nature, "export_csv")
    assert f"{url}?q=lock" in client.get(admin_url(Nature, "changelist"), {"q": "lock"}).text
    _header, row = client.get(url, {"q": "lock"}).text.splitlines()
    assert row.startswith("LOCK,Lockout,")
    assert client.get(url, {"colour": "red"}).status_code == 400


def test_a_viewer_may_not_import_or_export_what_they_may_not_see(sign_in):
    client = sign_in("viewer")
    assert admin_url(Nature, "import") not in client.get(admin_url(Nature, "changelist")).text
    assert upload(client, Nature, NATURES).status_code == 403
    assert client.get(admin_url(Recipient, "export_csv")).status_code == 403


def test_a_planner_imports_only_their_own(sign_in):
    client = sign_in("planner", jurisdiction="SUB")
    assert upload(client, Nature, NATURES).status_code == 403
    refused = upload(client, Unit, "unit,station,capabilities\nE1,1,ENG\n")
    assert "You may edit only" in text_of(refused)
    apply(client, upload(client, Jurisdiction, "code,name\nCTY,City\nSUB,Outskirts\n"))
    assert Jurisdiction.objects.get(code="SUB").name == "Outskirts"


def test_an_upload_is_its_senders_alone_and_does_not_stay(sign_in, clock):
    preview = upload(sign_in("admin"), Nature, NATURES)
    assert "Nothing was imported" in text_of(apply(sign_in("admin", "other"), preview))
    assert tree().description == "Tree fire"
    clock.shift(timedelta(days=2))
    client = sign_in("admin", "later")
    upload(client, Nature, NATURES), upload(client, Nature, NATURES)
    assert Upload.objects.get().user == client.user
