from django.db import models

from dispatch.region.models import Jurisdiction


def jurisdiction_or_region(
    noun: str = "row",
) -> "models.ForeignKey[Jurisdiction | None, Jurisdiction | None]":
    """Whose a row is, where the region has a default that a jurisdiction may replace."""
    return models.ForeignKey(
        Jurisdiction,
        models.PROTECT,
        null=True,
        blank=True,
        help_text=f"Blank for the whole region. A jurisdiction's own {noun} wins.",
    )
