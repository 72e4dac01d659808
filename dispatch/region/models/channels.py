from django.db import models

from dispatch.audit.fields import CodeField
from dispatch.audit.models import AuditedModel
from dispatch.region.models.jurisdictions import Jurisdiction


class Channel(AuditedModel):
    code = CodeField(max_length=20, unique=True)
    name = models.CharField(max_length=100, blank=True)
    jurisdiction = models.ForeignKey(
        Jurisdiction,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="channels",
        help_text="Blank for a channel of the whole region.",
    )
    tx_mhz = models.DecimalField("TX (MHz)", max_digits=8, decimal_places=4, null=True, blank=True)
    rx_mhz = models.DecimalField("RX (MHz)", max_digits=8, decimal_places=4, null=True, blank=True)
    tone_hz = models.DecimalField(
        "tone (Hz)", max_digits=4, decimal_places=1, null=True, blank=True
    )

    class Meta:
        ordering = ("id",)

    def __str__(self) -> str:
        return self.code
