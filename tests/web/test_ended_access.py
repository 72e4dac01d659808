"""What retiring an account or giving it a password ends, and names that differ only in case."""

import pytest
from django.contrib.auth.hashers import make_password

from dispatch.region.accounts import create_account, reset_password
from dispatch.region.models import Token, User
from dispatch.rules.errors import Refused

ACCOUNTS, API, NEW = "/admin/region/user/", "/api/v1/config/accounts/", "tall-green-ladder-9"


def access(client):
    return client.get("/queue/").status_code == 200, bool(Token.owner(client.token))


def by_api(admin, method, address, body):
    headers = {"Authorization": f"Token {admin.token}"}
    return getattr(admin, method)(address, body, "application/json", headers=headers)


@pytest.mark.parametrize("by_an_earlier_release", [False, True])
def test_restoring_an_account_revives_nothing(town, sign_in, by_an_earlier_release):
    admin, desk = sign_in("admin"), sign_in("dispatcher")
    chosen = {"_selected_action": desk.user.pk}
    if by_an_earlier_release:
        User.objects.filter(pk=desk.user.pk).update(retired=True)
    else:
        admin.post(ACCOUNTS, chosen | {"action": "retire"})
    admin.post(ACCOUNTS, chosen | {"action": "restore"})
    assert User.objects.get(pk=desk.user.pk).is_active
    assert (access(desk), access(admin)) == ((False, False), (True, True))


def test_a_reset_ends_tokens_and_sessions(town, sign_in):
    admin, desk, other = sign_in("admin"), sign_in("dispatcher"), sign_in("viewer")
    reset_password(desk.user)
    body = {"password": NEW, "version": other.user.version}
    assert by_api(admin, "patch", f"{API}{other.user.pk}/", body).status_code == 200
    assert access(desk) == access(other) == (False, False)


def test_changing_ones_own_says_so_and_keeps_this_sign_in(town, sign_in):
    desk = sign_in("dispatcher")
    old = reset_password(desk.user)
    desk.force_login(desk.user)
    desk.token = Token.issue(desk.user)
    assert "API tokens and its other sign-ins" in desk.get("/admin/password_change/").text
    typed = {"old_password": old, "new_password1": NEW, "new_password2": NEW}
    desk.post("/admin/password_change/", typed)
    assert access(desk) == (True, False)


def test_a_stronger_hash_of_the_same_password_ends_no_token(db, settings):
    weak = "django.contrib.auth.hashers.MD5PasswordHasher"
    settings.PASSWORD_HASHERS = [weak]
    account, _password, token = create_account("script", "viewer")
    account.password = old = make_password(NEW, salt="short")
    assert account.check_password(NEW)
    assert account.password != old
    assert Token.owner(token) == account


def test_no_route_makes_a_name_that_differs_only_in_case(town, sign_in):
    admin = sign_in("admin")
    create_account("disp2", "dispatcher")
    with pytest.raises(Refused, match="letter case"):
        create_account("Disp2", "dispatcher")
    new = {"username": "Disp2", "role": "dispatcher"}
    typed = new | {"password1": NEW, "password2": NEW}
    assert "letter case" in admin.post(f"{ACCOUNTS}add/", typed).text
    assert "letter case" in by_api(admin, "post", API, new | {"password": NEW}).text
    renamed = {"username": "DISP2", "version": admin.user.version}
    assert "letter case" in by_api(admin, "patch", f"{API}{admin.user.pk}/", renamed).text
    assert User.objects.count() == 2


def test_a_stored_pair_keeps_working_and_is_flagged(town, sign_in):
    admin, desk = sign_in("admin"), sign_in("dispatcher", "disp2")
    assert "letter case" not in admin.get(ACCOUNTS).text
    twin = User.objects.create(username="Disp2", role="dispatcher")
    twin.full_clean(exclude=["password"])
    assert access(desk) == (True, True)
    assert "differ only in letter case" in admin.get(ACCOUNTS).text
