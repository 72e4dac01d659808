from io import StringIO

import pytest
from django.core.management import call_command

from dispatch.region.accounts import create_account
from dispatch.region.models import Token
from dispatch.rules.errors import Refused


def tokens(*arguments):
    call_command("tokens", *arguments, stdout=(printed := StringIO()))
    return printed.getvalue()


def test_tokens_are_issued_listed_and_revoked_on_the_record(db):
    account, _, first = create_account("script", "viewer")
    others = create_account("other", "viewer")[2]
    second = tokens("script", "--issue").strip()
    assert tokens("script").count("not revoked") == 2
    assert second not in tokens("script") + str(list(Token.objects.values()))

    tokens("script", "--revoke", first[:8])
    assert (Token.owner(first), Token.owner(second)) == (None, account)
    assert account.history.first().history_change_reason == f"API token {first[:8]}… revoked"
    tokens("script", "--revoke-all")
    assert Token.owner(second) is None
    assert Token.owner(others)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [(["nobody"], "No account"), (["script", "--revoke", ""], "No token of script")],
)
def test_a_mistake_revokes_nothing(db, arguments, cause):
    account, _, token = create_account("script", "viewer")
    with pytest.raises(Refused, match=cause):
        tokens(*arguments)
    assert Token.owner(token) == account
