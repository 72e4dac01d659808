import pytest

from dispatch.region.accounts import reset_password
from dispatch.region.models import Jurisdiction, Token, User
from dispatch.region.roles import Role
from dispatch.runtime import demo
from dispatch.runtime.folder import DataFolder
from dispatch.training import exercises

pytestmark = pytest.mark.django_db


@pytest.fixture
def folder(tmp_path):
    folder = DataFolder(tmp_path)
    folder.create()
    return folder


def test_the_passwords_shown_are_always_the_ones_that_work(folder):
    def working():
        shown = demo.passwords(folder)
        return [user for user in User.objects.all() if user.check_password(shown[user.username])]

    demo.load(folder)
    assert exercises.is_demo()
    assert exercises.Exercise.current() is None
    assert not Token.objects.exists()
    assert sorted(user.role for user in working()) == sorted(Role.values)

    reset_password(User.objects.get(username="demo-tro"))
    assert demo.passwords(folder)["demo-tro"] is None

    (folder.path / "demo-passwords.json").unlink()
    assert len(working()) == len(Role)


def test_a_real_region_gets_no_demo_data_or_accounts(folder):
    Jurisdiction.objects.create(code="OWN", name="Our own")
    demo.load(folder)
    assert not exercises.is_demo()
    assert Jurisdiction.objects.count() == 1
    assert demo.passwords(folder) == {}
