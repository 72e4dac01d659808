"""The walk of the URL map holds the policy of each route. These are the other answers."""

from unittest.mock import Mock

import pytest

from dispatch.web.content_policy import ADMIN, HEADER, STRICT


def test_only_the_admin_is_excused_anything_and_never_an_inline_script():
    assert "unsafe" not in STRICT
    assert [part for part in ADMIN.split("; ") if "unsafe" in part] == [
        "script-src 'self' 'unsafe-eval'",
        "style-src-attr 'unsafe-inline'",
    ]


@pytest.mark.parametrize(
    ("address", "host", "status"),
    [
        ("/nothing/", "localhost", 404),
        ("/admin/nothing/", "localhost", 404),
        ("/admin/region/user/", "localhost", 403),
        ("/login/", "other.test", 400),
        ("/reference/", "localhost", 500),
        ("/static/console/icon.svg", "localhost", 200),
    ],
)
def test_errors_and_files_are_strict(sign_in, monkeypatch, address, host, status):
    monkeypatch.setattr("dispatch.consoles.pages.Clocks", Mock(side_effect=RuntimeError))
    viewer = sign_in("viewer")
    viewer.raise_request_exception = False
    answer = viewer.get(address, headers={"Host": host})
    assert (answer.status_code, answer[HEADER]) == (status, STRICT)
    assert b"<style" not in answer.getvalue()
