"""Each step of moving in: what is loaded, what is missing, and where to put that right."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from django.db.models import Count, QuerySet
from django.urls import reverse

from dispatch.consoles.readiness import has_defaults, steps_done
from dispatch.exchange.starters import fleet_capabilities
from dispatch.geo.models import Address, Centerline, RoadNetwork
from dispatch.incidents.models import Incident
from dispatch.plans.checks import Check, Finding, findings
from dispatch.plans.models import Nature, Plan, ResponseType
from dispatch.region.models import Boundary, Hospital, Jurisdiction, Station, Unit, User, Zone
from dispatch.region.roles import Role
from dispatch.rules import notation
from dispatch.training.models import TrialCall

NAMED = 8
# The headings of a blank file: the columns that a new center needs first.
BLANKS = {
    "stations": "station name address jurisdiction latitude longitude",
    "units": "unit name station capabilities staffed",
    "natures": "nature description category priority",
    "plans": "nature jurisdiction requirements",
    "addresses": "number street unit city latitude longitude",
    "accounts": "username name role jurisdiction unit station",
    "zones": "zone name jurisdiction station_order",
    "hospitals": "hospital name jurisdiction latitude longitude",
    "calls": "id nature address latitude longitude unit received dispatched responding on_scene",
}


class Link(NamedTuple):
    text: str
    url: str


@dataclass
class Step:
    name: str
    title: str
    advice: str
    loaded: str
    links: list[Link]
    missing: list[str] = field(default_factory=list)
    done: bool = False


def needed_steps() -> list[Step]:
    found = findings()
    steps = [
        _agency(),
        _stations(),
        _units(),
        _natures(),
        _plans([each for each in found if each.check in (Check.NO_PLAN, Check.UNFILLABLE)]),
        _addresses(),
        _accounts(),
        _test_call(),
    ]
    done = steps_done()
    for step in steps:
        step.done = done[step.name]
    return steps


def optional_steps() -> list[Step]:
    calls = Incident.objects.filter(origin=Incident.Origin.IMPORTED).count()
    outlines, zones = _in_use(Boundary).count(), _in_use(Zone).count()
    steps = [
        Step(
            "boundaries",
            "Boundaries and zones",
            "Outlines put a call in its city and its first-due area.",
            _counted((outlines, "outline"), (zones, "zone")),
            [*_file_links("boundaries"), *_file_links("zones")],
        ),
        Step(
            "roads",
            "Roads",
            "With roads, units are ranked by travel time. Without, by distance in a straight line.",
            "A road network" if RoadNetwork.objects.exists() else "",
            _file_links("roads"),
        ),
        Step(
            "hospitals",
            "Hospitals",
            "Where ambulances take patients.",
            _counted((_in_use(Hospital).count(), "hospital")),
            _file_links("hospitals"),
        ),
        Step(
            "calls",
            "Past calls",
            "Your last system's export gives you reports from the first day.",
            _counted((calls, "call")),
            [*_file_links("calls"), *([Link("Reports", reverse("reports"))] if calls else [])],
        ),
        Step(
            "comparison",
            "Compare with what really went",
            "How often these plans pick the first unit that went, and the calls where they do not.",
            "",
            [Link("Compare", reverse("first-unit-comparison"))] if calls else [],
            [] if calls else ["It needs past calls."],
        ),
    ]
    for step in steps:
        step.done = bool(step.loaded)
    return steps


def _agency() -> Step:
    agencies = [row for row in Jurisdiction.linked() if not row.retired]
    missing = _listed(
        "No time zone, so times are in UTC",
        (row.code for row in agencies if not any(each.timezone for each in row.lineage)),
    )
    if agencies and not has_defaults():
        missing.append("No channels or incident statuses. Save the agency to get the usual ones.")
    return Step(
        "agency",
        "Agency and time zone",
        "The usual radio channels, incident statuses and milestones come with it.",
        _some(f"{row}, {row.policy.timezone}" for row in agencies if not row.parent_id),
        [
            Link("Change the agency" if agencies else "Name your agency", _page("agency")),
            Link("Import several jurisdictions", _import("jurisdictions")),
        ],
        missing,
    )


def _stations() -> Step:
    return Step(
        "stations",
        "Stations",
        "A spreadsheet with latitudes and longitudes, or a GIS layer of points.",
        _counted((_in_use(Station).count(), "station")),
        [*_file_links("stations"), _by_hand("region_station")],
    )


def _units() -> Step:
    units = _in_use(Unit)
    empty = _in_use(Station).exclude(pk__in=units.values("station"))
    return Step(
        "units",
        "Units",
        "Each call sign, its station, and what it can do, its type first: ENG ALS.",
        _counted((units.count(), "unit")),
        [*_file_links("units"), _by_hand("region_unit")],
        _listed("Stations with no unit", empty.values_list("code", flat=True)),
    )


def _natures() -> Step:
    return Step(
        "natures",
        "Natures",
        "The kinds of call. Bring your own list, or start from a shipped one, with its plans.",
        _counted((_in_use(Nature).count(), "nature")),
        [*_file_links("natures"), Link("Start from a shipped list", _page("starter"))],
    )


def _plans(faults: list[Finding]) -> Step:
    texts = _in_use(ResponseType).values_list("requirements", flat=True)
    asked = notation.names_in(item for text in texts for item in notation.read(text))
    lacking = asked - fleet_capabilities() - set(Unit.objects.values_list("code", flat=True))

    def codes(check: Check) -> list[str]:
        return [getattr(f.row, "code", str(f.row)) for f in faults if f.check is check]

    return Step(
        "plans",
        "Plans",
        "What each nature is sent, such as: 2 ENG, LAD, BC.",
        _counted((_in_use(Plan).count(), "plan")),
        [
            *_file_links("plans"),
            Link("Plan matrix", reverse("admin:plans_matrix")),
            Link("Plan checks", reverse("admin:plans_checks")),
        ],
        [
            *_listed("Natures with no plan", codes(Check.NO_PLAN)),
            *_listed("Asked for, but no unit has it", sorted(lacking)),
            *_listed("More than your whole fleet can fill", codes(Check.UNFILLABLE)),
        ],
    )


def _addresses() -> Step:
    points, lines = Address.objects.count(), Centerline.objects.count()
    return Step(
        "addresses",
        "Addresses",
        "Address points, street centerlines with house number ranges, or both.",
        _counted((points, "address point"), (lines, "centerline")),
        [*_file_links("addresses"), *_file_links("centerlines")],
        ["No centerlines, so only listed addresses are placed."] if points and not lines else [],
    )


def _accounts() -> Step:
    held = dict(_in_use(User).order_by().values_list("role").annotate(Count("pk")))
    floor = (Role.DISPATCHER, Role.TRO, Role.SUPERVISOR)
    terminals = _in_use(User).filter(role=Role.UNIT, volunteer=False).values("unit")
    unseen = _in_use(Unit).exclude(pk__in=terminals)
    return Step(
        "accounts",
        "Accounts",
        "At least one for the floor. Each imported account gets a link to set its password.",
        _counted((sum(held.values()), "account")),
        [*_file_links("accounts"), _by_hand("region_user")],
        [
            *_listed("Roles with no account", (str(r.label) for r in floor if r not in held)),
            *_listed("Units with no terminal account", unseen.values_list("code", flat=True)),
        ],
    )


def _test_call() -> Step:
    return Step(
        "test_call",
        "A test call",
        "See where an address is placed and who would go. Nobody is alerted, and no report has it.",
        str(TrialCall.objects.order_by("pk").last() or ""),
        [Link("Try a call", _page("test_call"))],
    )


def _in_use(model: Any) -> QuerySet[Any]:
    rows: QuerySet[Any] = model.objects.filter(retired=False)
    return rows


def _page(name: str) -> str:
    return reverse(f"admin:moving_in_{name}")


def _import(kind: str) -> str:
    return f"{reverse('admin:import')}?kind={kind}"


def _by_hand(table: str) -> Link:
    return Link("Add one by hand", reverse(f"admin:{table}_add"))


def _file_links(kind: str) -> list[Link]:
    blank = [Link("Blank file", f"{_page('blank')}?kind={kind}")] if kind in BLANKS else []
    return [Link(f"Import {kind}", _import(kind)), *blank]


def _counted(*counts: tuple[int, str]) -> str:
    return " and ".join(f"{n:,} {noun}{'s' * (n != 1)}" for n, noun in counts if n)


def _some(names: Iterable[str]) -> str:
    listed = list(names)
    more = f" and {len(listed) - NAMED} more" if len(listed) > NAMED else ""
    return ", ".join(listed[:NAMED]) + more


def _listed(heading: str, names: Iterable[str]) -> list[str]:
    return [f"{heading}: {some}."] if (some := _some(names)) else []
