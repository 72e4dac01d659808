"""What each button on a draft's page does. Each returns a sentence, or raises `Refused`."""

from collections.abc import Callable

from django.http import QueryDict
from django.utils import timezone

from dispatch.backoffice.base.history import key_in
from dispatch.backoffice.drafts.forms import ScheduleForm
from dispatch.drafts import publishing, revising
from dispatch.drafts.models import Draft
from dispatch.region.models import User
from dispatch.rules.errors import NotUnderstood


def publish(draft: Draft, user: User, data: QueryDict) -> str:
    publishing.publish(draft, user, _number(data, "revision"))
    return "Published. New calls use it from now on."


def schedule(draft: Draft, user: User, data: QueryDict) -> str:
    form = ScheduleForm(data)
    if not form.is_valid():
        raise NotUnderstood(" ".join(map(str, form.errors["at"])))
    at = form.cleaned_data["at"]
    publishing.schedule(draft, user, at, _number(data, "revision"))
    return f"It will be published at {timezone.localtime(at):%Y-%m-%d %H:%M %Z}."


def unschedule(draft: Draft, user: User, data: QueryDict) -> str:
    publishing.unschedule(draft, user)
    return "The schedule is cancelled."


def roll_back(draft: Draft, user: User, data: QueryDict) -> str:
    retired = publishing.roll_back(draft, user, "overwrite" in data, data.get("seen"))
    kept = f" In use by now, so retired and not deleted: {'; '.join(map(str, retired))}."
    return f"Rolled back.{kept if retired else ''}"


def reopen(draft: Draft, user: User, data: QueryDict) -> str:
    publishing.reopen(draft, user)
    return "The draft is open again."


def remove(draft: Draft, user: User, data: QueryDict) -> str:
    revising.remove(draft, user, _number(data, "edit"))
    return "The edit is out of the draft."


def settle(draft: Draft, user: User, data: QueryDict) -> str:
    overwrite = "overwrite" in data
    revising.settle(draft, user, _number(data, "edit"), overwrite, data.get("seen", ""))
    return "The draft will replace the later edit." if overwrite else "The later edit stays."


def discard(draft: Draft, user: User, data: QueryDict) -> str:
    revising.discard(draft, user)
    return f'Draft "{draft}" is discarded.'


def _number(data: QueryDict, name: str) -> int:
    return key_in(data.get(name, ""))


BUTTONS: dict[str, Callable[[Draft, User, QueryDict], str]] = {
    button.__name__: button
    for button in (publish, schedule, unschedule, roll_back, reopen, remove, settle, discard)
}
