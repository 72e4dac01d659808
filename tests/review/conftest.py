import pytest

from dispatch.drafts.models import Draft
from dispatch.region.accounts import create_account


@pytest.fixture
def draft(town):
    return Draft.objects.create(name="Trial", author=create_account("chief", "admin")[0])
