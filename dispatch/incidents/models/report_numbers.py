from django.db import models

from dispatch.incidents.models.base import Record
from dispatch.region.models import Jurisdiction


class ReportCount(Record):
    """The last report number that a jurisdiction has used in a year."""

    jurisdiction = models.ForeignKey(Jurisdiction, models.PROTECT, related_name="+")
    year = models.PositiveSmallIntegerField()
    last = models.PositiveIntegerField(default=0)

    class Meta:
        constraints = (
            models.UniqueConstraint(fields=["jurisdiction", "year"], name="one_count_a_year"),
        )

    def __str__(self) -> str:
        return f"{self.last} in {self.year}"
