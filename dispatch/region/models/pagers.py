from collections.abc import Iterator
from contextlib import contextmanager

from django.apps import apps
from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinLengthValidator, MinValueValidator
from django.db import models

from dispatch.audit.fields import CodeListField
from dispatch.audit.models import AuditedModel
from dispatch.audit.secrets import SecretField, SecretURLField
from dispatch.region.models.jurisdictions import Jurisdiction
from dispatch.region.pager_urls import Means, check_url, means_of
from dispatch.rules import pages
from dispatch.rules.errors import Refused, Unknown

_USUAL_WORDING = {Means.EMAIL: pages.KEY_LINES, Means.PRINTER: pages.RUN_SHEET}
_LISTS = {"units": "region.Unit", "stations": "region.Station", "natures": "plans.Nature"}


class Pager(AuditedModel):
    """Where word of a dispatch, an update or a cancellation goes, besides the terminals."""

    name = models.CharField(max_length=100, unique=True, help_text="As the history shows it.")
    jurisdiction = models.ForeignKey(
        Jurisdiction,
        models.PROTECT,
        related_name="pagers",
        help_text="With no units or stations listed, it hears of the calls in it and of its units.",
    )
    url = SecretURLField(
        "URL",
        max_length=1000,
        help_text="mailto:ADDRESS, an https:// webhook, printer://HOST:9100 or an Apprise URL.",
    )
    units = CodeListField(blank=True, help_text="Call signs, with spaces between.")
    stations = CodeListField(blank=True, help_text="Also any unit that answers from these.")
    natures = CodeListField(blank=True, help_text="Only calls of these natures. Blank for all.")
    alarm_from = models.PositiveSmallIntegerField(
        "from alarm",
        null=True,
        blank=True,
        validators=[MinValueValidator(0), MaxValueValidator(20)],
        help_text="Only calls at this alarm level or higher. Blank for all.",
    )
    personal = models.BooleanField(
        "gets personal details",
        default=False,
        help_text="The callback number, comments, patient and the words of premise notes.",
    )
    wording = models.TextField(
        blank=True,
        max_length=pages.WORDING_LIMIT,
        help_text="Blank for the usual wording of its kind.",
    )
    signing_key = SecretField(
        max_length=200,
        blank=True,
        validators=[MinLengthValidator(16)],
        help_text="For a webhook: 16 characters or more. If blank, the URL itself is the key.",
    )

    class Meta:
        ordering = ("name",)

    def __str__(self) -> str:
        return self.name

    @property
    def means(self) -> Means:
        return means_of(self.url)

    @property
    def lane(self) -> str:
        return f"pager:{self.pk}"

    def says(self, facts: pages.Facts) -> str:
        return pages.worded(self.wording or _USUAL_WORDING.get(self.means, pages.BRIEF), facts)

    def payload(self, facts: pages.Facts) -> dict[str, object]:
        return {**facts, "title": pages.subject(facts), "text": self.says(facts)}

    def check_wording(self) -> None:
        if self.wording:  # Apprise sends the headline as the title.
            pages.check_wording(self.wording, titled=self.means == Means.APPRISE)

    def clean(self) -> None:
        if self.retired:
            return  # Its host or its units may be gone, which is a reason to retire it.
        if self.url:
            with _about("url"):
                check_url(self.url)
        with _about("wording"):
            self.check_wording()
        for name, table in _LISTS.items():
            codes = apps.get_model(table).objects.values_list("code", flat=True)
            if unknown := [code for code in getattr(self, name) or () if code not in codes]:
                raise ValidationError({name: str(Unknown(name[:-1], unknown[0], codes))})


@contextmanager
def _about(field: str) -> Iterator[None]:
    try:
        yield
    except Refused as refusal:
        raise ValidationError({field: str(refusal)}) from None
