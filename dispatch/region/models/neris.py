from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import RegexValidator
from django.db import models
from django.utils import timezone

from dispatch.audit.cache.editions import cached_until_edit
from dispatch.audit.models import AuditedModel
from dispatch.audit.secrets import SecretField
from dispatch.region.models.jurisdictions import Jurisdiction
from dispatch.region.webhooks import allowed_webhook
from dispatch.rules.errors import Refused

STATES = """AK AL AR AS AZ CA CO CT DC DE FL FM GA GU HI IA ID IL IN KS KY LA MA MD ME MH MI MN MO
MP MS MT NC ND NE NH NJ NM NV NY OH OK OR PA PR PW RI SC SD TN TX UM UT VA VI VT WA WI WV WY"""
LOOPBACK = ("localhost", "127.0.0.1", "::1")


class NerisConnection(AuditedModel):
    """Where a jurisdiction's closed incidents are reported. Retired, it is off."""

    jurisdiction = models.ForeignKey(
        Jurisdiction,
        models.PROTECT,
        related_name="neris_connections",
        help_text="Its own incidents go. Those below it need connections of their own.",
    )
    department_id = models.CharField(
        "department's NERIS id",
        max_length=10,
        validators=[RegexValidator(r"^FD[0-9]{8}\Z", "It is FD and eight digits: FD24027000.")],
    )
    address = models.CharField(
        max_length=200,
        help_text="The API's address, from NERIS, on a host listed in ALARMROOM_WEBHOOK_HOSTS.",
    )
    client_id = models.CharField(max_length=200)
    client_secret = SecretField(max_length=500)
    county = models.CharField(
        max_length=100, blank=True, help_text="Sent with every address. Blank if there are several."
    )
    state = models.CharField(max_length=2, blank=True, choices=[(s, s) for s in STATES.split()])
    on_since = models.DateTimeField(default=timezone.now, editable=False)

    class Meta:
        verbose_name = "NERIS connection"
        ordering = ("id",)
        constraints = (
            models.UniqueConstraint(fields=["jurisdiction"], name="one_neris_connection_each"),
        )

    def __str__(self) -> str:
        return f"NERIS {self.department_id}"

    def save(self, **kwargs: Any) -> None:
        was_on = NerisConnection.objects.filter(
            pk=self.pk, jurisdiction=self.jurisdiction_id, retired=False
        )
        if not self.retired and not was_on.exists():
            self.on_since = timezone.now()
        super().save(**kwargs)

    def clean(self) -> None:
        if self.retired or not self.address:
            return
        try:
            url = allowed_webhook(self.address)
        except Refused as refusal:
            raise ValidationError({"address": str(refusal)}) from None
        if url.query or url.fragment:
            raise ValidationError({"address": "Give the address without a ? or # part."})
        if url.scheme != "https" and url.hostname not in LOOPBACK:
            raise ValidationError({"address": "Use https://, since the secret is sent to it."})


@cached_until_edit
def neris_connections() -> dict[int, NerisConnection]:
    """Those that are on, by their jurisdiction's key."""
    return {row.jurisdiction_id: row for row in NerisConnection.objects.filter(retired=False)}
