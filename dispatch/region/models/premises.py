from typing import Any

from django.db import models

from dispatch.audit.models import AuditedModel
from dispatch.geo.addresses import address_key, resolve
from dispatch.region.models.jurisdictions import Jurisdiction
from dispatch.region.models.places import Place


class PremiseNote(AuditedModel):
    """What crews should know about an address before they arrive."""

    class Kind(models.TextChoices):
        HAZARD = "hazard"
        ACCESS = "access"
        SCHOOL = "school"
        OTHER = "other", "Note"

    address = models.CharField(
        max_length=200, help_text="In any usual spelling. It holds for every apartment there."
    )
    kind = models.CharField(max_length=10, choices=Kind.choices)
    text = models.CharField(max_length=500)
    jurisdiction = models.ForeignKey(
        Jurisdiction, models.PROTECT, related_name="premise_notes", help_text="Who keeps the note."
    )
    key = models.CharField("attached to", max_length=400, editable=False, db_index=True)

    class Meta:
        ordering = ("address", "kind")
        constraints = (
            models.UniqueConstraint(
                fields=["address", "kind", "jurisdiction"],
                name="one_premise_note_of_a_kind",
                violation_error_message="This address has a note of this kind. Add to that one.",
            ),
        )

    def __str__(self) -> str:
        return f"{self.get_kind_display()} at {self.address}"

    def save(self, **kwargs: Any) -> None:
        self.key = premise_key(self.address)
        super().save(**kwargs)

    @classmethod
    def at(cls, address: str) -> list["PremiseNote"]:
        """Hazards first. A neighbour's note at the same address shows too: better one too many."""
        if not address:
            return []
        notes = cls.objects.filter(key=address_key(address), retired=False)
        found = notes.select_related("jurisdiction")
        return sorted(found, key=lambda note: cls.Kind.values.index(note.kind))


def premise_key(text: str) -> str:
    """The key of the address that a call would get, were this text typed."""
    if place := Place.called(text):
        return address_key(place.address or place.name)
    match = resolve(text).match
    return address_key(match.label if match else text)
