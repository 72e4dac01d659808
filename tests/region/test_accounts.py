import io

import pytest
from django.core.management import call_command

from dispatch.region.accounts import create_account
from dispatch.region.models import Token, User
from dispatch.rules.errors import NotUnderstood


def test_adduser_prints_a_password_then_a_token_and_stores_neither(town):
    out = io.StringIO()
    call_command("adduser", "mct", "--role", "unit", "--unit", "e1", stdout=out)
    first, token = out.getvalue().splitlines()
    user = Token.owner(token)
    assert user.unit.code == "E1"
    assert user.check_password(first.removeprefix("password: "))
    assert token not in str(list(Token.objects.values()))


@pytest.mark.parametrize(
    ("role", "scope", "cause"),
    [("planner", {}, "needs a jurisdiction"), ("unit", {"unit": "E99"}, "Unknown unit")],
)
def test_an_account_without_its_scope_is_refused(town, role, scope, cause):
    with pytest.raises(NotUnderstood, match=cause):
        create_account("someone", role, **scope)
    assert not User.objects.exists()


def test_a_retired_accounts_token_stops_working(db):
    user, _password, token = create_account("gone", "tro")
    user.retired = True
    user.save()
    assert Token.owner(token) is None
