"""Setting pagers up."""

import pytest
from django.core.exceptions import ValidationError
from django.core.management import call_command
from django.urls import reverse

from dispatch.backoffice.base.history import admin_url
from dispatch.connections.health import connections
from dispatch.exchange.importing import TableFile, import_files
from dispatch.exchange.problems import BadFile
from dispatch.exchange.tables import table_named
from dispatch.region.models import Pager
from tests.backoffice.pages import edit, text_of, url_of
from tests.connections.paging import pager, payloads

FILE = """pager,jurisdiction,url,units,stations,natures,alarm_from
Hook,CTY,https://pages.test/hush?key=hush,E1 L1,,,
Phones,CTY,ntfys://user:hush@pages.test/hush,,1 2,HOUSE,2
Mail,SUB,mailto:crew@example.org,,,,
Printer,CTY,printer://pages.test:9100,,1,,
"""


@pytest.fixture(autouse=True)
def _listed(town, settings):
    settings.WEBHOOK_HOSTS = ["pages.test"]


def load(content):
    return import_files([TableFile(table_named("pagers"), "pagers.csv", content)])


def test_secrets_survive_an_export_and_a_form_and_show_nowhere(sign_in):
    load(FILE.encode())
    admin, hook = sign_in("admin"), Pager.objects.get(name="Hook")
    edit(admin, hook, signing_key="hush" * 4, wording="{headline}\n{location}")
    edit(admin, hook, units="E2")
    before = list(Pager.objects.values())
    exported = admin.get(admin_url(Pager, "export_csv")).getvalue()
    load(exported)

    assert list(Pager.objects.values()) == before
    assert (hook.url, hook.signing_key) == ("https://pages.test/hush?key=hush", "hush" * 4)
    assert hook.units == ["E2"]
    api = ["/api/v1/config/pagers/", f"/api/v1/config/pagers/{hook.pk}/history/"]
    for url in [admin_url(Pager, "changelist"), url_of(hook), url_of(hook, "history"), *api]:
        answer = admin.get(url, headers={"Authorization": f"Token {admin.token}"})
        assert (answer.status_code, "hush" in answer.text) == (200, False), url
    assert "hush" not in f"{exported} {list(Pager.history.values())}"

    Pager.objects.all().delete()
    with pytest.raises(BadFile) as refusal:
        load(exported)
    assert "Type the whole of it again" in str(refusal.value.errors[0])


def test_an_imports_samples_hide_them_too(tmp_path, capsys):
    (path := tmp_path / "pagers.csv").write_text(FILE)
    call_command("import_data", "pagers", path, verbosity=2)
    printed = capsys.readouterr().out
    assert "https://pages.test/(hidden)" in printed
    assert "hush" not in printed


@pytest.mark.parametrize(
    ("field", "value", "cause"),
    [
        ("url", "https://other.test/hush", "omits it"),
        ("url", "printer://other.test", "other.test:9100"),
        ("url", "printer://hush@pages.test", "nothing after"),
        ("url", "ntfy://other.test/hush", "other.test:80"),
        ("url", "ntfy://pages.test/hush?mode=cloud", "ntfy.sh:443"),
        ("url", "ntfy://pages.test/hush?redirect=yes", "only options"),
        ("url", "discord://1/hush?x=1;%54emplate=sheet.json", "only options"),
        ("url", "macosx://hush", "may not use macosx"),
        ("url", "vapid://hush?keyfile=key.pem", "may not use vapid"),
        ("url", "mailto:a@example.org?bcc=hush@example.org", "one address"),
        ("url", "mailto:a@example.org%0Ahush", "one address"),
        ("url", "hush", "A pager's URL is"),
        ("units", ["E99"], "E99"),
        ("natures", ["HOSE"], "HOUSE"),
        ("wording", "{headline} {location.__class__}", "no placeholder"),
        ("wording", "{headline} {location", "no partner"),
        ("wording", "Go to {location}", "would read as a dispatch"),
    ],
)
def test_a_mistake_is_refused_with_its_cause(town, field, value, cause):
    row = Pager(name="Crew", jurisdiction=town, **{"url": "mailto:a@example.org", field: value})
    with pytest.raises(ValidationError) as refusal:
        row.clean()
    [message] = refusal.value.message_dict[field]
    assert cause in message
    assert "hush" not in message


def test_the_wording_is_previewed_as_it_is_typed(sign_in):
    admin, route = sign_in("admin"), reverse("admin:region_pager_preview")
    assert "CALL: CANCELLED House fire" in text_of(admin.get(url_of(pager())))
    typed = {"url": "printer://x", "wording": "<b>{headline} {callback}"}
    assert "&lt;b&gt;UPDATE House fire</pre>" in admin.post(route, typed).text
    assert "House fire 555-0100" in admin.post(route, typed | {"personal": "on"}).text
    assert "{adress} is no placeholder" in admin.post(route, {"wording": "{adress}"}).text


def test_a_test_page_says_that_it_is_one():
    crew = pager()
    [row] = [each for each in connections() if each.key == crew.lane]
    row.send_test()
    [page] = payloads(crew)
    assert (page["kind"], page["units"]) == ("test", [])
    assert "Do not respond" in page["text"]
