"""Prompts for move-ups once for each gap in coverage, and takes the prompt back when it closes.

The background worker runs this, so neither a dispatch nor a timer ever waits for it.
"""

from django.db import transaction
from django.utils import timezone

from dispatch.incidents.advisory import Lock
from dispatch.incidents.coverage.gaps import gaps_in
from dispatch.incidents.coverage.picture import Picture
from dispatch.incidents.models import Alert, CoverageGap
from dispatch.incidents.record.alerts import raise_alert, withdraw


def watch_gaps() -> None:
    gaps = gaps_in(Picture())
    with transaction.atomic():
        if not Lock.GAPS.take_if_free():
            return
        known = list(CoverageGap.objects.filter(ended_at=None).order_by("id"))
        for gap in gaps:
            # A gap that drifts or shrinks is the same gap.
            same = (row for row in known if row.kind == gap.kind and gap.areas & set(row.areas))
            text = f"Consider move-ups: {gap.why}."
            if (row := next(same, None)) is None:
                alert = raise_alert(Alert.Kind.MOVE_UP, text)
                CoverageGap.objects.create(kind=gap.kind, areas=sorted(gap.areas), alert=alert)
                continue
            known.remove(row)
            if set(row.areas) != gap.areas:
                row.change(areas=sorted(gap.areas))
                Alert.objects.filter(pk=row.alert_id, confirmed_at=None).update(text=text)
        for row in known:
            row.change(ended_at=timezone.now())
            withdraw(Alert.objects.filter(pk=row.alert_id))
