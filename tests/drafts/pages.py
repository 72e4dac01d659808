"""Drives drafts through the admin, as a browser would."""

from dispatch.backoffice.base.history import admin_url
from dispatch.drafts.access import start
from dispatch.plans.models import Nature, Plan
from dispatch.region.models import Unit
from tests.backoffice.pages import errors_of, open_form, text_of, url_of


class Drafter:
    """A signed-in client at work on one draft."""

    def __init__(self, client, name="Winter"):
        self.client, self.draft = client, start(name, client.user)

    def url(self, target):
        page = admin_url(target, "add") if isinstance(target, type) else url_of(target)
        return f"{page}?draft={self.draft.pk}"

    def form(self, target):
        return open_form(self.client, self.url(target))

    def post(self, target, **typed):
        return self.client.post(self.url(target), self.form(target) | {"_draft": ""} | typed)

    def save(self, target, **typed):
        """Change a row, or add one to a table. Returns the key of the draft's newest edit's row."""
        response = self.post(target, **typed)
        assert response.status_code == 302, errors_of(response)
        last = self.draft.edits.last()
        return last and last.key

    def delete(self, row):
        return self.post(row, _draft_delete="")

    def page(self):
        return self.client.get(url_of(self.draft))

    def press(self, button, **data):
        self.draft.refresh_from_db()
        data = {"do": button, "revision": self.draft.revision} | data
        response = self.client.post(url_of(self.draft), data, follow=True)
        self.draft.refresh_from_db()
        return text_of(response)

    def settle(self, **choice):
        first = next(each for each in self.page().context["edits"] if each.collisions)
        return self.press("settle", edit=first.edit.pk, seen=first.seen, **choice)


def nature(code="HOUSE"):
    return Nature.objects.get(code=code)


def plan(code="HOUSE"):
    return Plan.objects.get(nature__code=code, jurisdiction__code="CTY")


def unit(code):
    return Unit.objects.get(code=code)
