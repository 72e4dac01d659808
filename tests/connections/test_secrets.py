import pytest
from django.core.management import call_command

from dispatch.audit.secrets import SecretURLField
from dispatch.backoffice.base.history import admin_url
from dispatch.exchange.imports.undoing import latest, undo
from dispatch.region.models import Recipient
from tests.backoffice.pages import url_of

HOOK, MASK = "https://hooks.test/s3cret", "https://hooks.test/(hidden)"


@pytest.fixture
def gas(town, settings):
    settings.WEBHOOK_HOSTS = ["hooks.test"]
    return Recipient.objects.create(name="Gas", role="utilities", jurisdiction=town, webhook=HOOK)


def stored():
    return Recipient.objects.get().webhook


@pytest.mark.parametrize(
    ("address", "shown"),
    [
        ("https://hooks.test:8443/a?b", "https://hooks.test:8443/(hidden)"),
        ("https://hooks.test?token=a/b", "https://(hidden)"),
        ("https://kim:word@hooks.test/", "https://(hidden)"),
        ("tgram://token/chat", "tgram://(hidden)"),
        ("mailto://kim:word@mail.test", "mailto://(hidden)"),
        ("mailto:e1@example.org", "mailto:e1@example.org"),
        ("printer://10.0.0.5:9100", "printer://10.0.0.5:9100"),
        ("token", "(hidden)"),
    ],
)
def test_an_address_shows_only_what_cannot_be_a_secret(address, shown):
    assert SecretURLField().summarize(address) == shown


def test_the_form_keeps_it_until_another_is_typed_and_never_shows_it(gas, sign_in):
    client = sign_in("admin")

    def save(webhook):
        fields = {"name": "Gas", "role": "police", "jurisdiction": gas.jurisdiction_id}
        version = Recipient.objects.get().version
        return client.post(url_of(gas), {**fields, "webhook": webhook, "version": version})

    assert (save(MASK).status_code, stored()) == (302, HOOK)
    assert "Type the whole of it again" in save(f"{MASK}/more").text
    assert (save(f"{HOOK}2").status_code, stored()) == (302, f"{HOOK}2")
    assert MASK in client.get(url_of(gas)).text
    for url in (url_of(gas), url_of(gas, "history"), admin_url(Recipient, "export_csv")):
        assert b"s3cret" not in client.get(url).getvalue()
    assert "s3cret" not in str(list(gas.history.values()))


def test_an_export_comes_back_unchanged_and_a_new_secret_is_imported(gas, tmp_path):
    for cell, then in ((MASK, HOOK), (f"{HOOK}2", f"{HOOK}2")):
        text = f"recipient,role,jurisdiction,webhook\nGas,utilities,CTY,{cell}"
        (path := tmp_path / "rows.csv").write_text(text)
        call_command("import_data", "recipients", path, verbosity=0)
        assert stored() == then
    assert undo(latest()) == ["Gas keeps its new webhook: the old one was a secret."]
