import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from dispatch.plans.checks import findings
from dispatch.plans.models import Mode, Nature, Plan, ResponseType
from dispatch.region.models import Jurisdiction, Station, Unit, Zone
from tests import builders
from tests.backoffice.pages import act, edit, errors_of, open_form, text_of, url_of

SHORT = "can never be filled: with every unit free, it is short of"


def found():
    return [str(finding) for finding in findings()]


def override(nature, where, requirements, **fields):
    jurisdiction = Jurisdiction.objects.get(code=where)
    sent = builders.response_type(f"T{Plan.objects.count()}", jurisdiction, requirements)
    nature = Nature.objects.get(code=nature)
    return nature.plans.create(jurisdiction=jurisdiction, response_type=sent, **fields)


def saving(client, row, **typed):
    response = client.post(url_of(row), open_form(client, url_of(row)) | typed, follow=True)
    return [str(m) for m in response.context["messages"] if m.level_tag == "warning"]


def test_a_sound_region_has_no_findings(town):
    assert found() == []


@pytest.mark.parametrize(
    ("requirements", "lacking"),
    [
        ("3 LAD", None),
        ("5 LAD", "2 LAD"),
        ("7 ENG, 3 BLS", None),
        ("7 ENG, 4 BLS", "BLS"),  # ten units are BLS, but seven of them are the engines
        ("ENG, (4 ALS)", "(ALS)"),
        ("HM within 0.1 mi", None),
        ("2 HM within 9 mi", "HM within 9 mi"),
    ],
)
def test_what_the_fleet_can_never_fill(town, requirements, lacking):
    builders.response_type("X", town, requirements)
    assert found() == ([f"X (CTY) {SHORT} {lacking}."] if lacking else [])


def test_one_crew_cannot_take_two_vehicles(town):
    Unit.objects.filter(code__in=["U3", "BR5"]).update(crew="A")
    builders.response_type("X", town, "U, BR")
    assert found() == [f"X (CTY) {SHORT} U."]


def test_a_retired_station_takes_its_units_out(town):
    builders.response_type("X", town, "E8|E9")
    Station.objects.filter(code="8").update(retired=True)
    assert found() == [
        f"HAZMAT alarm 2 (CTY) {SHORT} HM.",
        "X (CTY) names E8, which is retired.",
    ]


def test_a_nature_needs_a_normal_plan_in_every_jurisdiction(town):
    Nature.objects.create(code="NEW", description="New")
    Nature.objects.create(code="OLD", description="Old", retired=True)
    override("NEW", "CTY", "ENG", mode=Mode.objects.create(code="STORM", name="Storm"))
    assert found() == ["NEW New has no plan anywhere."]
    override("NEW", "SUB", "LAD")
    assert found() == ["NEW New has no plan in CTY."]


def test_an_override_is_needless_in_any_order_unless_it_differs_as_als(town):
    override("HOUSE", "SUB", "LAD, BC, 2 ENG")
    override("FALL", "SUB", "BLS", als_response_type=ResponseType.objects.get(code="ST"))
    assert found() == ["HOUSE in SUB sends the same as HOUSE in CTY, which would apply without it."]


def test_a_plan_that_displaces_another_somewhere_is_not_needless(town):
    storm = Mode.objects.create(code="STORM", name="Storm")
    lake = Zone.objects.create(code="LAKE", name="Lake", jurisdiction=town)
    override("TREE", "CTY", "ENG", mode=storm), override("LOCK", "CTY", "ENG", zone=lake)
    assert len(found()) == 2
    override("TREE", "SUB", "2 ENG"), override("LOCK", "CTY", "U", mode=storm)
    assert found() == []


def test_a_cycle_is_refused_and_one_made_otherwise_is_reported_once(town, sign_in):
    client, suburb = sign_in("admin"), Jurisdiction.objects.get(code="SUB")
    assert "may not form a cycle" in errors_of(edit(client, town, parent=suburb.pk))
    Jurisdiction.objects.filter(code="CTY").update(parent=suburb)
    [cycle] = found()
    assert "is its own ancestor: " in cycle
    assert client.get(reverse("admin:plans_matrix")).status_code == 200


def test_the_page_links_each_finding_to_its_row_and_plans(town, sign_in):
    plan = override("TREE", "SUB", "9 LAD")
    page = sign_in("viewer").get(reverse("admin:plans_checks"))
    assert f"{SHORT} 6 LAD. Sent by TREE in SUB." in text_of(page)
    assert all(url_of(row) in page.text for row in (plan, plan.response_type))


def test_saving_warns_of_its_own_row_and_not_of_old_faults_elsewhere(town, sign_in):
    client, tree = sign_in("admin"), Plan.objects.get(nature__code="TREE")
    [warning] = saving(client, tree, requirements="2 HM")
    assert f"TREE-CTY (CTY)</a> {SHORT} HM." in warning
    assert saving(client, tree, notes="Still so") == [warning]
    assert saving(client, Unit.objects.get(code="E1"), name="Engine 1") == []


def test_other_tables_list_actions_and_deleting_warn_too(town, sign_in):
    client = sign_in("admin")
    [warning] = saving(client, Unit.objects.get(code="HM8"), capabilities="ENG")
    assert "HAZMAT alarm 2" in warning
    retired = text_of(act(client, "retire", Unit.objects.get(code="BC1")))
    assert "Station 1 names BC1, which is retired, as its battalion chief." in retired
    assert "Plan checks has 1 more." in retired
    tree = Plan.objects.get(nature__code="TREE")
    deleted = client.post(url_of(tree, "delete"), {"post": "yes"}, follow=True)
    assert "TREE Tree fire has no plan anywhere." in text_of(deleted)


def test_the_checks_make_no_query_per_row(town):
    def queries():
        with CaptureQueriesContext(connection) as captured:
            found()
        return len(captured)

    before = queries()
    for nature in Nature.objects.all():
        override(nature.code, "SUB", "ENG"), override(nature.code, "CTY", "9 U", zone=_zone(nature))
    assert queries() == before


def _zone(nature):
    return Zone.objects.create(
        code=nature.code, name=nature.code, jurisdiction=Jurisdiction.objects.first()
    )
