import pytest
from django.urls import reverse

from dispatch.backoffice.base.history import admin_url
from dispatch.region.accounts import new_password
from dispatch.region.models import Token, User
from tests.backoffice.pages import act, edit, errors_of, submit, text_of, url_of


@pytest.fixture
def client(town, sign_in):
    return sign_in("admin")


def test_an_account_is_added_with_a_password_that_history_never_shows(client):
    secret = new_password()
    fields = {"username": "kim", "role": "tro", "password1": secret, "password2": secret}
    submit(client, admin_url(User, "add"), **fields)
    account = User.objects.get(username="kim")
    assert account.check_password(secret)
    page = text_of(client.get(url_of(account, "history")))
    assert "Reason: Password set" in page
    assert account.password not in page


@pytest.mark.parametrize(
    ("first", "second", "cause"),
    [("1234", "1234", "too short"), ("one", "other", "differ"), ("", "other", "differ")],
)
def test_a_bad_password_is_refused(client, first, second, cause):
    assert cause in errors_of(edit(client, client.user, password1=first, password2=second))


def test_setting_ones_own_password_keeps_the_session(client):
    secret = new_password()
    edit(client, client.user, password1=secret, password2=secret)
    assert client.user.check_password(secret)
    assert client.get(reverse("admin:index")).status_code == 200


def test_a_token_is_issued_shown_once_and_revoked(client, sign_in):
    viewer = sign_in("viewer")
    account = viewer.user
    issue = reverse("admin:region_user_issue_token", args=[account.pk])
    assert (client.get(issue).status_code, viewer.post(issue).status_code) == (405, 403)
    secret = client.post(issue).context["secret"]
    assert Token.owner(secret) == account
    assert secret not in text_of(client.get(url_of(account)))

    token = account.tokens.latest("id")
    revoke = reverse("admin:region_user_revoke_token", args=[account.pk, token.pk])
    assert viewer.post(revoke).status_code == 403
    client.post(revoke)
    assert Token.owner(secret) is None
    assert account.history.first().history_change_reason == f"API token {token} revoked"


def test_an_account_is_retired_and_never_deleted(client, sign_in):
    other = sign_in("viewer")
    assert client.post(url_of(other.user, "delete"), {"post": "yes"}).status_code == 403
    act(client, "retire", other.user)
    assert other.get(reverse("admin:index")).status_code == 302


def test_an_administrator_cannot_lock_themselves_out(client):
    assert "your own account" in errors_of(edit(client, client.user, role="viewer"))
    assert "your own account" in text_of(act(client, "retire", client.user))
    assert client.user.is_superuser
