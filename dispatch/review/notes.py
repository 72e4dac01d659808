"""Review notes, which only supervisors read and write."""

from datetime import timedelta

from django import forms
from django.db import transaction
from django.utils import timezone

from dispatch.incidents.models import Incident
from dispatch.incidents.record.entries import checked_text
from dispatch.incidents.steps.locking import lock_incident
from dispatch.region.actors import Actor
from dispatch.region.roles import Right
from dispatch.review.models import ReviewNote

LIMIT = 10_000
REPEAT = timedelta(minutes=1)


class ReviewNoteForm(forms.Form):
    text = forms.CharField(
        label="New note",
        help_text="Only supervisors see it. It cannot be changed later.",
        max_length=LIMIT,
        widget=forms.Textarea({"rows": 3}),
    )


@transaction.atomic
def add_review_note(actor: Actor, incident: Incident, text: str) -> ReviewNote:
    """On an open incident or a closed one. A form that is sent twice adds one note."""
    actor.require(Right.SUPERVISE)
    text, now = checked_text(text, "note", LIMIT), timezone.now()
    notes = lock_incident(incident, closed_too=True).review_notes
    repeated = notes.filter(author=actor.name, text=text, at__gt=now - REPEAT).first()
    return repeated or notes.create(at=now, author=actor.name, text=text)
