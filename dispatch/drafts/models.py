from datetime import tzinfo
from typing import Any

from django.apps import apps
from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.utils import timezone

from dispatch.audit.changes import edited_fields
from dispatch.drafts.steps import DraftStep, Values
from dispatch.region.models import Jurisdiction, User


def _account() -> "models.ForeignKey[User | None, User | None]":
    return models.ForeignKey(User, models.PROTECT, null=True, editable=False, related_name="+")


class Draft(models.Model):
    """A set of edits that takes effect all at once, or not at all."""

    class Status(models.TextChoices):
        OPEN = "open", "Open"
        SCHEDULED = "scheduled", "Scheduled"
        PUBLISHED = "published", "Published"
        ROLLED_BACK = "rolled_back", "Rolled back"

    name = models.CharField(max_length=100)
    # The only one whose rows it may hold. An administrator's draft has none, and may hold any.
    jurisdiction = models.ForeignKey(
        Jurisdiction, models.PROTECT, null=True, editable=False, related_name="drafts"
    )
    author = models.ForeignKey(User, models.PROTECT, editable=False, related_name="drafts")
    created_at = models.DateTimeField("started", auto_now_add=True)
    # Rises whenever the edits change, so that a preview or a page can tell that it is out of date.
    revision = models.PositiveIntegerField(default=0, editable=False)
    status = models.CharField(max_length=12, choices=Status.choices, default=Status.OPEN)

    publish_at = models.DateTimeField(null=True, editable=False)
    failure = models.TextField(blank=True, editable=False)
    publisher = _account()
    published_at = models.DateTimeField(null=True, editable=False)
    rolled_back_by = _account()
    rolled_back_at = models.DateTimeField(null=True, editable=False)

    class Meta:
        ordering = ("-id",)
        indexes = (
            models.Index(
                fields=["publish_at"], name="drafts_due", condition=models.Q(status="scheduled")
            ),
        )
        constraints = (
            models.CheckConstraint(
                name="scheduled_draft_has_time_and_publisher",
                condition=~models.Q(status="scheduled")
                | models.Q(publish_at__isnull=False, publisher__isnull=False),
            ),
        )

    def __str__(self) -> str:
        return self.name

    @property
    def is_pending(self) -> bool:
        """Whether its edits have yet to take effect."""
        return self.status in (self.Status.OPEN, self.Status.SCHEDULED)

    @property
    def local_zone(self) -> tzinfo:
        """Where its times are typed and shown: in its jurisdiction, or else in the region."""
        roots = Jurisdiction.objects.filter(parent=None).order_by("retired", "id")
        home = self.jurisdiction or roots.first()
        return home.policy.tzinfo if home else timezone.get_default_timezone()

    def steps(self) -> list[DraftStep]:
        return [edit.step for edit in self.edits.select_related("author")]


class Edit(models.Model):
    """All that a draft does to one row.

    A change keeps only the fields that it changes. An addition has no `before`, and a deletion
    no `after`. A new row's key is drawn from its table's sequence, so other edits can link to it.
    """

    draft = models.ForeignKey(Draft, models.CASCADE, related_name="edits")
    table = models.CharField(max_length=100)
    key = models.BigIntegerField()
    subject = models.TextField()
    before = models.JSONField(null=True, encoder=DjangoJSONEncoder)
    after = models.JSONField(null=True, encoder=DjangoJSONEncoder)
    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    reason = models.TextField(blank=True)
    saved_at = models.DateTimeField(auto_now=True)

    class Meta:
        ordering = ("id",)
        constraints = (
            models.UniqueConstraint(fields=["draft", "table", "key"], name="one_edit_per_row"),
        )

    def __str__(self) -> str:
        return self.subject

    @property
    def step(self) -> DraftStep:
        model: Any = apps.get_model(self.table)
        before, after = typed(model, self.before), typed(model, self.after)
        return DraftStep(model, self.key, self.subject, before, after, self.author, self.reason)


def typed(model: Any, stored: Values | None) -> Values | None:
    """Values that have been through JSON, as their fields hold them."""
    if stored is None:
        return None
    return {f.name: f.to_python(stored[f.name]) for f in edited_fields(model) if f.name in stored}
