"""An empty center: its first administrator, its checklist, and the shipped starting points."""

from io import BytesIO

import pytest
from django.test import Client
from django.urls import reverse
from openpyxl import load_workbook

from dispatch.backoffice.moving_in.steps import BLANKS
from dispatch.exchange.folders import shipped_regions
from dispatch.exchange.imports.job import Job
from dispatch.exchange.imports.running import run
from dispatch.exchange.imports.undoing import latest, undo
from dispatch.exchange.starters import fitted
from dispatch.geo.models import Address
from dispatch.incidents.models import Incident
from dispatch.plans.models import Milestone, Nature, Plan, ResponseType
from dispatch.region.accounts import first_account_key
from dispatch.region.models import Capability, Channel, Jurisdiction, Place, Station, Unit, User
from dispatch.rules import notation
from dispatch.training.models import DemoMark, TrialCall
from tests.backoffice.pages import text_of
from tests.web.permissions.url_map import CONSOLES

CHECKLIST = "/admin/moving-in/"
AGENCY = {"name": "Village", "code": "VIL", "timezone": "America/New_York"}


@pytest.fixture
def admin(sign_in):
    return sign_in("admin")


@pytest.fixture
def village(admin):
    admin.post(f"{CHECKLIST}agency/", AGENCY)
    agency = Jurisdiction.objects.get()
    for code in ("ENG", "AMB"):
        Capability.objects.create(code=code)
    here = {"jurisdiction": agency, "latitude": 44.26, "longitude": -72.58}
    first, _ = (Station.objects.create(code=code, **here) for code in "12")
    Unit.objects.create(code="E1", station=first, capabilities=["ENG"])
    Unit.objects.create(code="A1", station=first, capabilities=["AMB"])
    Place.objects.create(name="Town Hall", **here)
    return agency


def start_from(admin, region):
    url = f"{CHECKLIST}starter/?list={region}"
    typed = {field.name: field.value() for field in admin.get(url).context["form"]}
    shown = admin.post(url, typed)
    assert "report" in shown.context, shown.context["form"].errors
    assert not Plan.objects.exists()
    assert admin.post(url, typed | {"shown": shown.context["report"].fingerprint}).url == CHECKLIST
    return text_of(shown)


def test_only_the_printed_link_makes_the_first_administrator_and_only_once(db):
    typed = {"username": "chief", **dict.fromkeys(["password1", "password2"], "tin-kettle-marsh-9")}
    link, browser = f"/first-account/?key={first_account_key()}", Client()
    assert "open the link" in text_of(browser.get("/login/"))
    for wrong in ("/first-account/", "/first-account/?key=é", link[:-1]):
        assert browser.post(wrong, typed).status_code == 404
    assert browser.post(link, typed | {"password1": "a", "password2": "a"}).context["form"].errors
    assert browser.post(link, typed, follow=True).redirect_chain[-1][0] == CHECKLIST
    Client().post(link, typed | {"username": "second"})
    assert list(User.objects.values_list("username", "role")) == [("chief", "admin")]


def test_no_page_fails_in_an_empty_center(admin):
    pages = [f"/{route}" for route in CONSOLES if "{" not in route and route != "live/"]
    pages += [f"{CHECKLIST}{page}" for page in ("", "agency/", "starter/", "test-call/")]
    pages += ["/admin/", reverse("admin:plans_matrix"), "/call/outlook/?address=1+Main+St"]
    admin.raise_request_exception = False
    assert [page for page in pages if admin.get(page).status_code >= 500] == []


def test_the_checklist_says_what_is_missing_until_the_center_is_ready(admin, village, sign_in):
    assert Channel.objects.exists()
    assert Milestone.objects.exists()
    Nature.objects.create(code="HOUSE", description="A houseboat adrift")
    assert "described otherwise: HOUSE." in start_from(admin, "rogers")
    said = text_of(admin.get(CHECKLIST))
    for gap in ("3 steps to go", "no unit: 2.", "no plan: HOUSE.", "no account: Dispatcher"):
        assert gap in said
    assert "3 steps to go" in text_of(admin.get("/admin/"))

    call = f"{CHECKLIST}test-call/"
    assert "not found" in text_of(admin.post(call, {"nature": "CRASH", "address": "9 No Rd"}))
    assert "3 steps to go" in text_of(admin.get(CHECKLIST))
    admin.post(call, {"nature": "CRASH", "address": "Town Hall"})
    assert set(TrialCall.objects.get().units.split(", ")) == {"E1", "A1"}
    assert not Incident.objects.exists()

    sign_in("dispatcher")
    Address.objects.create(street="MAIN ST", number=1, latitude=44.26, longitude=-72.58)
    assert "Ready to take calls" in text_of(admin.get(CHECKLIST))
    assert "to go" not in text_of(admin.get("/admin/"))


@pytest.mark.parametrize("region", shipped_regions())
def test_a_shipped_list_is_fitted_to_the_fleet_and_can_be_taken_back(admin, village, region):
    start_from(admin, region)
    texts = ResponseType.objects.values_list("requirements", flat=True)
    assert notation.names_in(i for text in texts for i in notation.read(text)) == {"ENG", "AMB"}
    assert Plan.objects.get(nature__code="HOUSE").jurisdiction == village
    undo(latest())
    assert not Nature.objects.exists()
    assert not ResponseType.objects.exists()


@pytest.mark.parametrize(
    ("shipped", "expected"),
    [
        ("2 ENG, LAD, MEDIC, (E1)", "2 ENG, AMB"),
        ("2 BR within 12 min else ENG", "2 ENG"),
        ("ENG+ALS within 8 min else ENG, LAD|MEDIC", "ENG, AMB"),
    ],
)
def test_requirements_lose_what_the_agency_lacks(shipped, expected):
    ours = {"ENG": "ENG", "MEDIC": "AMB"}
    assert notation.canonical(fitted(notation.read(shipped), ours)) == expected


def test_the_demo_says_how_to_start_a_center_of_ones_own(admin):
    DemoMark.objects.create()
    assert "make run DEMO=no" in text_of(admin.get("/admin/"))


def test_every_column_of_every_blank_file_is_read(admin, village, tmp_path):
    here, times = [44.26, -72.58], [f"2024-03-15 08:0{minute}:00" for minute in range(4)]
    rows = {
        "stations": ["3", "North", "1 Elm St", "VIL", *here],
        "units": ["L3", "Ladder 3", "3", "LAD", 4],
        "natures": ["TREE", "Tree down", "Service", 4],
        "plans": ["TREE", "VIL", "LAD"],
        "addresses": [12, "Elm St", "B", "Village", *here],
        "accounts": ["desk", "Desk 1", "dispatcher", "", "", ""],
        "zones": ["N", "North", "VIL", "3 1"],
        "hospitals": ["GEN", "General", "VIL", *here],
        "calls": ["24-1", "TREE", "12 Elm St", *here, "L3", *times],
    }
    for kind in BLANKS:
        book = load_workbook(BytesIO(admin.get(f"{CHECKLIST}blank/?kind={kind}").content))
        book.active.append(rows[kind])
        book.save(path := tmp_path / f"{kind}.xlsx")
        run(job := Job.of(kind, path))
        assert (kind, job.record.status, job.findings.unused) == (kind, "applied", [])
