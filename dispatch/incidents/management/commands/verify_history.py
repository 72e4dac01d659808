from argparse import ArgumentParser
from collections import Counter
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.db.models import QuerySet

from dispatch.incidents.models import Entry, Incident
from dispatch.incidents.record.chain import verify_all
from dispatch.incidents.record.chain.seals import current_key_id


class Command(BaseCommand):
    help = "Name every history entry or field that was changed, removed or inserted."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("numbers", nargs="*", metavar="INCIDENT", help="All, if none is named.")

    def handle(self, *, numbers: list[str], **_options: Any) -> None:
        checked = faulty = 0
        missing_keys: Counter[str] = Counter()
        for incident, faults in verify_all(_chosen(numbers)):
            findings = [fault for fault in faults if not fault.missing_key]
            for fault in findings:
                self.stdout.write(f"{incident}: {fault.text}")
            missing_keys.update(fault.missing_key for fault in faults if fault.missing_key)
            checked += 1
            faulty += bool(findings)

        problems = [f"Faults in {faulty:,} of {_incidents(checked)}."] if faulty else []
        problems += [
            f"The history key is missing or wrong: {_incidents(count)} sealed with key {key} "
            f"cannot be checked. This center's key is {current_key_id().hex()}. Add the other to "
            "ALARMROOM_HISTORY_KEY or, if that is not set, to history-key in the data folder."
            for key, count in missing_keys.items()
        ]
        if problems:
            raise CommandError("\n".join(problems))
        self.stdout.write(f"Checked {_incidents(checked)}: every history is intact.")
        openings = Entry.objects.filter(incident__in=_chosen(numbers), seq=1)
        real = openings.filter(incident__origin=Incident.Origin.LIVE)
        if earlier := real.exclude(data__has_key="facts").count():
            self.stdout.write(
                f"Only in part: {_incidents(earlier)} entered by an earlier release. "
                "Each one's review page says what cannot be checked."
            )


def _chosen(typed: list[str]) -> QuerySet[Incident]:
    if not typed:
        return Incident.objects.all()
    numbers = {number.removeprefix("#") for number in typed}
    incidents = Incident.objects.filter(number__in=numbers)
    if unknown := numbers - set(incidents.values_list("number", flat=True)):
        raise CommandError(f"There is no incident {', '.join(sorted(unknown))}.")
    return incidents


def _incidents(count: int) -> str:
    return f"{count:,} incident{'' if count == 1 else 's'}"
