"""The steps that end owed slots without filling them."""

from collections.abc import Mapping, Sequence

from dispatch.incidents.models import Entry, Waiver
from dispatch.incidents.recommend.account import Account, texts_of
from dispatch.incidents.record.entries import record
from dispatch.incidents.steps.requesting import cancel_requests
from dispatch.region.actors import Actor
from dispatch.rules.notation import Item
from dispatch.rules.owed import in_words


def end_slots(
    by_request: Mapping[int, Sequence[Item]], reason: Waiver.Reason, entry: Entry | None = None
) -> None:
    Waiver.objects.bulk_create(
        Waiver(request_id=key, slots=texts_of(slots), reason=reason, entry=entry)
        for key, slots in by_request.items()
        if slots
    )


def waive_slots(account: Account, actor: Actor, slots: Sequence[Item], why: str = "") -> str:
    """A request that is waived whole before any unit answered it has been cancelled."""
    shares = account.owed.shares(slots)
    end_slots(shares, Waiver.Reason.WAIVED)
    text = f"Waived: {in_words(slots)}{f' ({why})' if why else ''}."
    record(account.incident, actor, Entry.Kind.WAIVED, text, data={"slots": texts_of(slots)})
    gone = [r for r in account.waiting if len(shares.get(r.pk, ())) == len(account.owed_to(r)) > 0]
    cancel_requests(Account.of(account.incident), actor, gone, "it was waived.")
    return text


def end_left_over(
    account: Account, actor: Actor, why: str, entry: Entry | None = None
) -> list[str]:
    """End what earlier dispatches still owe. Returns the words that say so, if there was any."""
    if not (left_over := account.left_over):
        return []
    end_slots(left_over, Waiver.Reason.LEFT_OVER, entry)
    slots = account.owed.combined(left_over)
    text = f"No longer owed, since {why}: {in_words(slots)}."
    record(account.incident, actor, Entry.Kind.WAIVED, text, data={"slots": texts_of(slots)})
    replacements = [each for each in account.waiting if each.replaces_id]
    cancel_requests(Account.of(account.incident), actor, replacements, f"{why}.")
    return [text]
