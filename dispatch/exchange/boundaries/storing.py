"""Checks each outline against the region and its sender's rights, and saves it."""

from collections import defaultdict
from typing import Any

from django.apps import apps
from django.core.exceptions import ValidationError

from dispatch.audit.editing import Source, editing
from dispatch.exchange.boundaries.owners import Owner
from dispatch.exchange.boundaries.reading import Outline
from dispatch.exchange.boundaries.zones import ZoneMaker
from dispatch.exchange.imports.job import Job
from dispatch.exchange.problems import BadFile, Remark
from dispatch.exchange.report import Difference, Report
from dispatch.exchange.schematic import ground as schematic
from dispatch.geo import geojson, shapes
from dispatch.plans.usage import check_edit
from dispatch.region import extent
from dispatch.region.models import Boundary, Station, Zone
from dispatch.region.reach import crossings
from dispatch.region.roles import Right
from dispatch.rules.errors import NotUnderstood, Refused

KIND = "boundaries"
_MAP_DETAIL = 1000  # A drawn outline is true to this fraction of its width.
_MOST_NAMED = 10


def store_outlines(job: Job, outlines: list[Outline], report: Report) -> None:
    """Within a transaction, which `BadFile` must roll back."""
    store, errors = _Store(job, report), []
    # A new zone belongs to the jurisdiction whose outline holds it, so those go first.
    for done, outline in enumerate(sorted(outlines, key=lambda each: bool(each.code))):
        job.progress("Saving", done, len(outlines))
        reason = f"{job.reason} ({outline.file})" if job.reason else outline.file
        try:
            with editing(Source.IMPORT, job.user, reason):
                store.add(outline)
        except (Refused, ValidationError) as error:
            cause = " ".join(getattr(error, "messages", [str(error)]))
            errors.append(Remark(outline.file, f"{outline.owner or outline.code[:60]}: {cause}"))
    if errors:
        raise BadFile(errors)
    # The demo's outlines are other jurisdictions' rows, which are not a planner's to retire.
    may_withdraw = not job.user or job.user.may(Right.ADMINISTER)
    if may_withdraw and (gone := schematic.withdraw_boundaries(in_favor_of=store.owners)):
        store.note(f"Left with no boundary, as the demo's are withdrawn: {', '.join(gone)}.")
    _warn_of_crossings(job, [owner for owner in store.owners if isinstance(owner, Zone)])


class _Store:
    def __init__(self, job: Job, report: Report) -> None:
        self.job, self.report = job, report
        self.owners: list[Owner] = []
        self._zones = ZoneMaker(job.user, self.note)
        in_use = Station.objects.filter(retired=False)
        self._stations = list(in_use.values_list("latitude", "longitude"))

    def note(self, text: str) -> None:
        self.report.notes.append(Remark(self.job.name, text))

    def add(self, outline: Outline) -> None:
        text = geojson.canonical(outline.parts)
        if len(text) > geojson.MAX_BYTES:
            raise NotUnderstood(f"It is over the limit of {geojson.MAX_BYTES // 10**6} MB.")
        area = shapes.area_of(text)
        self._draw(str(outline.owner or outline.code), area.geometry)
        owner = outline.owner or self._zones.new(outline, area)
        self._check_place(owner, text, area)
        if isinstance(owner, Zone):
            self._save_zone(owner, outline)
        self._save_outline(owner, text)
        self.owners.append(owner)

    def _draw(self, label: str, shape: Any) -> None:
        west, _, east, _ = shape.bounds
        self.job.draw(label, shape.simplify((east - west) / _MAP_DETAIL).__geo_interface__)

    def _check_place(self, owner: Owner, text: str, area: shapes.Area) -> None:
        middle = area.geometry.representative_point()
        point = round(middle.y, 4), round(middle.x, 4)
        if not self._stations:  # Only its time zone can tell.
            whose = owner.jurisdiction if isinstance(owner, Zone) else owner
            extent.check_point(
                Zone(jurisdiction=whose, latitude=point[0], longitude=point[1]), None
            )
        elif not (extent.in_region(point, self._stations) or any(map(area.covers, self._stations))):
            if hint := extent.slip(point, self._stations):
                raise NotUnderstood(f"It lies far from every station. {hint}")
            Boundary(outline=text).clean()
            self.job.warn(f"{owner} lies over {extent.REGION_MILES} miles from every station.")

    def _save_zone(self, zone: Zone, outline: Outline) -> None:
        """Of a zone on file, only an empty station order is filled, and only if that was asked."""
        choices, is_new = self.job.choices, zone.pk is None
        fields = {"name": zone.name, "jurisdiction": zone.jurisdiction.code} if is_new else {}
        if not is_new:
            is_asked = "station" in {*choices.columns, *choices.values} and not zone.station_order
            if not (is_asked and (station := self._zones.station(outline))):
                return
            zone.refresh_from_db(from_queryset=Zone.objects.select_for_update(no_key=True))
            zone.station_order = zone.station_order or [station.code]
        zone.full_clean()
        self._save(zone)
        fields["station_order"] = " ".join(zone.station_order)
        changes = {heading: ("", text) for heading, text in fields.items() if text}
        self.report.unchanged.setdefault("zones", 0)
        self.report.differences.append(Difference("zones", zone.code, is_new, changes))

    def _save_outline(self, owner: Owner, text: str) -> None:
        link: dict[str, Any] = {str(owner._meta.model_name): owner}
        on_file = Boundary.objects.select_for_update(no_key=True).filter(**link)
        row = on_file.first() or Boundary(**link)
        before = "" if row.retired else row.outline
        if before == text:
            self.report.unchanged[KIND] += 1  # Anyone's outline may be in the file, as it is.
            return
        row.outline, row.retired = text, False
        self._save(row)
        change = before and shapes.summary(before), shapes.summary(text)
        self.report.differences.append(
            Difference(KIND, owner.code, not before, {"outline": change})
        )

    def _save(self, row: Zone | Boundary) -> None:
        if self.job.user:
            check_edit(self.job.user, row)
        row.save()


def _warn_of_crossings(job: Job, zones: list[Zone]) -> None:
    unreached = defaultdict(list)
    for zone, codes in crossings(apps, zones):
        for code in set(codes) - set(zone.reaches):
            unreached[code].append(zone.code)
    for code, theirs in sorted(unreached.items()):
        more = f" and {len(theirs) - _MOST_NAMED} more" if theirs[_MOST_NAMED:] else ""
        job.warn(
            f"Partly in {code}: zone {', '.join(theirs[:_MOST_NAMED])}{more}. A zone's plans and"
            f" station order apply there only if its reaches has {code}."
        )
