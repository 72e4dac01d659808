"""Writing past calls as closed incidents, a batch at a time."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import tzinfo

from dispatch.exchange.calls import bulk, remnants, replacing
from dispatch.exchange.calls.assembling import PastCall, Run
from dispatch.exchange.calls.bulk import Values
from dispatch.exchange.calls.matching import GIVEN, OTHER_NATURE, Matcher
from dispatch.exchange.calls.names import Names
from dispatch.exchange.calls.outcome import CallsReport
from dispatch.exchange.calls.vocabulary import RUN
from dispatch.exchange.imports.job import Job, Question
from dispatch.incidents.models import Assignment, Entry, Incident
from dispatch.incidents.placing import plan_zone
from dispatch.region.ground import ground
from dispatch.region.models import Jurisdiction, Zone

_TIMES = tuple(f"{step}_at" for step in RUN)
_CLOSED = {"state": Incident.State.CLOSED.value, "origin": Incident.Origin.IMPORTED.value}
_CLEARED = {"ending": Assignment.Ending.CLEARED.value}
Changed = list[tuple[Values, Values]]  # stored rows, each with its changes


class Store:
    def __init__(
        self,
        job: Job,
        names: Names,
        home: Jurisdiction,
        placed: bool,
        zone: tzinfo,
        report: CallsReport,
    ) -> None:
        """If `placed`, a call belongs to the jurisdiction whose boundary holds it, if any does."""
        self._job, self._names, self._home, self._report = job, names, home, report
        self._placed, self._ground = placed, ground()
        self._jurisdictions = Jurisdiction.by_key()
        self._areas = self._ground.jurisdictions if placed else {}
        self._zones: dict[tuple[Zone, ...], Zone | None] = {}
        self._replaces = job.answer("replace") == "yes"
        self._other_nature = job.answer("other_nature") or ("same" if self._replaces else "another")
        self._matcher = Matcher(names, zone, self._other_nature == "same")
        self._tally = replacing.Tally(zone)
        self._found: list[int] = []
        self._renumbered = self._corrected = 0

    def add(self, calls: Sequence[PastCall]) -> None:
        new, known = self._matcher.sort_out(calls)
        keys = bulk.next_keys(Incident, len(new))
        keyed = list(zip(keys, new.items(), strict=True))
        bulk.copy(
            Incident,
            [{"id": key, "number": n} | _CLOSED | self._incident(call) for key, (n, call) in keyed],
        )
        runs = [self._run(key, call, run) for key, (_, call) in keyed for run in call.runs]
        bulk.copy(Assignment, [run | _CLEARED for run in runs])
        remnants.keep(self._job, remnants.ADDED, keys)
        self._renumbered += sum(not number.startswith("H-") for number in new)
        self._report.calls += len(new)
        self._report.responses += len(runs)
        if known:
            self._revisit(known)

    def finish(self) -> None:
        """Ask what could only be asked once every call had been compared."""
        job, report = self._job, self._report
        if calls := self._matcher.other_natures:
            text = f"Calls with the id and time of a stored call, but another nature: {calls}."
            job.ask(Question("other_nature", text, OTHER_NATURE, self._other_nature))
        if report.differing:
            lines = self._tally.lines()
            text = f"Calls that are already here with other values: {report.differing}."
            if job.asks:
                job.ask(Question("replace", " ".join([text, *lines[:3]]), replacing.ANSWERS))
            elif not job.answer("replace"):
                job.warn(f"{text} They stay as they are. To replace them, add --replace.")
            for line in lines:
                report.note(line)
        if self._corrected:
            report.note(f"Not replaced, as they have been corrected here: {self._corrected}.")
        if self._renumbered:
            report.note(
                "Numbered H2- and so on, as a call of another time, place or nature has their id:"
                f" {self._renumbered}."
            )
        if report.calls or report.responses or report.replaced:
            remnants.keep(job, remnants.FOUND, self._found)
            remnants.keep(job, remnants.NATURES, self._names.told)

    def _revisit(self, known: list[tuple[Values, PastCall]]) -> None:
        keys = [row["id"] for row, _ in known]
        self._found += keys
        self._report.known += len(known)
        corrected: set[int] = set()
        if self._replaces:  # Locked first, so that no correction slips in and is overwritten.
            list(Incident.objects.filter(pk__in=keys).select_for_update(no_key=True).values("pk"))
            corrected.update(
                Entry.objects.filter(incident__in=keys).values_list("incident", flat=True)
            )
        stored: dict[int, list[Values]] = defaultdict(list)
        rows = Assignment.objects.filter(incident__in=keys).order_by("pk")
        for run in rows.values("id", "incident_id", "unit_id", "station_id", *_TIMES):
            stored[run["incident_id"]].append(dict(run))
        calls: Changed = []
        runs: Changed = []
        joining: list[Values] = []
        for row, call in known:
            changes = replacing.changes(row, self._restated(row, call))
            changed, missing = self._compare_runs(row["id"], call, stored[row["id"]])
            if changes or changed:
                self._report.differing += 1
                self._tally.add(row["number"], [(row, changes), *changed])
                if self._replaces and row["id"] not in corrected:
                    calls.append(({name: row[name] for name in ("id", *GIVEN)}, changes))
                    runs += changed
                else:
                    self._corrected += self._replaces
                    if "received_at" in changes:
                        continue  # Its other units' times would not fit the stored ones.
            # One export may end in the middle of a call, and the next hold its other units.
            joining += missing
        self._write(calls, runs, joining)

    def _write(self, calls: Changed, runs: Changed, joining: list[Values]) -> None:
        for model, label, rows in (
            (Incident, remnants.CALLS_BEFORE, calls),
            (Assignment, remnants.RUNS_BEFORE, runs),
        ):
            bulk.update(model, [was | changes for was, changes in rows])
            remnants.keep(self._job, label, [was for was, _ in rows])
        keyed = list(zip(bulk.next_keys(Assignment, len(joining)), joining, strict=True))
        bulk.copy(Assignment, [{"id": key} | run | _CLEARED for key, run in keyed])
        remnants.keep(self._job, remnants.JOINED, [(key, run["incident_id"]) for key, run in keyed])
        self._report.replaced += len(calls)
        self._report.responses += len(joining)

    def _restated(self, row: Values, call: PastCall) -> Values:
        """Without the stand-ins for what this file does not say."""
        given = self._incident(call, row["nature_id"])
        if row["received_known"] and not given["received_known"]:
            given["received_at"] = None
        if self._placed and not call.point and not call.is_foreign:
            given["jurisdiction_id"] = None
        return given

    def _compare_runs(
        self, key: int, call: PastCall, stored: list[Values]
    ) -> tuple[Changed, list[Values]]:
        """The stored runs that differ, and the runs of units that the stored call lacks."""
        changed, missing, left = [], [], list(stored)
        for run in call.runs:
            given, units = self._run(key, call, run), self._names.unit_keys(run.unit)
            own = [(was, replacing.changes(was, given)) for was in left if was["unit_id"] in units]
            if own:
                was, changes = min(own, key=lambda each: len(each[1]))
                left.remove(was)
                if "unit_id" not in changes and not self._names.is_stand_in(was["station_id"]):
                    changes.pop("station_id", None)  # The unit has moved since.
                changed += [(was, changes)] * bool(changes)
            elif not any(was["unit_id"] in units for was in stored):
                missing.append(given)
        return changed, missing

    def _run(self, key: int, call: PastCall, run: Run) -> Values:
        unit = self._names.unit(run.unit, call.is_foreign)
        times = dict(zip(_TIMES, run.times, strict=True))
        return {"incident_id": key, "unit_id": unit.pk, "station_id": unit.station_id} | times

    def _incident(self, call: PastCall, stored_nature: int | None = None) -> Values:
        nature = self._names.nature(call.nature, call.nature_code, stored_nature)
        point = call.point
        covering = (owner for owner, area in self._areas.items() if point and area.covers(point))
        if call.is_foreign and self._placed:
            where, zones = self._names.elsewhere, tuple[Zone, ...]()
        else:
            where = self._jurisdictions[next(covering, self._home.pk)]
            zones = tuple(self._ground.zones_for(where, point))
        if zones not in self._zones:
            self._zones[zones] = plan_zone(list(zones))
        zone = self._zones[zones]
        received_at, answered_at, entered_at = call.opening
        return {
            "nature_id": nature.pk,
            "priority": nature.priority,
            "address": call.address[:200],
            "latitude": point and point[0],
            "longitude": point and point[1],
            "location_verified": bool(point),
            "jurisdiction_id": where.pk,
            "zone_id": zone and zone.pk,
            "received_at": call.began_at,
            "received_known": bool(received_at),
            "answered_at": answered_at,
            "entered_at": entered_at,
            "closed_at": call.closed_at,
            "disposition": call.disposition[:200],
        }
