import json
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection

from dispatch.api.config.resources import RESOURCES
from dispatch.plans.models import Milestone, Nature, Plan, ResponseType
from dispatch.plans.rspreq import rspreq
from dispatch.region.models import Capability, Recipient, Station, Token, Unit, User
from tests.backoffice.pages import edit
from tests.backoffice.test_admin_pages import (
    TABLES,
    filled,  # noqa: F401
    history_size,
)
from tests.web.permissions.routes import readers_of

KINDS = {resource.model: resource.table.kind for resource in RESOURCES}
everything = pytest.mark.usefixtures("filled")


@pytest.fixture
def admin(api_as):
    return api_as("admin")


@pytest.fixture
def tree(town):
    """Its response type, ST, is shared with LOCK."""
    return Plan.objects.get(nature__code="TREE")


def at(row):
    return f"config/{KINDS[type(row)]}/{row.pk}/"


def unit(code):
    return Unit.objects.get(code=code)


def sends(nature, jurisdiction="CTY"):
    answer = rspreq(nature, jurisdiction)
    return answer.response_type, answer.requirements


@everything
def test_every_table_is_a_resource_and_a_row_sent_back_changes_nothing(admin):
    before = history_size()
    for model in TABLES:
        listed = admin.rows(f"config/{KINDS[model]}/")
        assert len(listed) == model.objects.count()
        row = model.objects.get(pk=listed[0]["id"])
        assert admin.get(at(row)).json() == listed[0]
        assert admin.write("PUT", at(row), **listed[0]).json() == listed[0]
        assert admin.rows(f"{at(row)}history/")[-1]["action"] == "created"
    assert history_size() == before


@everything
def test_an_empty_or_mistyped_body_is_refused_by_every_table(admin):
    for resource in RESOURCES:
        route = f"config/{resource.table.kind}/"
        assert admin.post(route).status_code == 400, route
        for junk in ("nan", ["x"], -1):
            body = dict.fromkeys(resource.form.base_fields, junk)
            assert admin.post(route, **body).status_code == 400, (route, junk)


def test_a_row_is_added_changed_and_deleted_on_the_record(admin):
    added = admin.post("config/units/", code="e4", station=3, capabilities="eng bls", reason="New")
    assert added.status_code == 201
    assert added.json().items() >= {"code": "E4", "station": "3", "version": "1"}.items()
    route = at(unit("E4"))
    admin.write("PATCH", route, station="5", rank=2, reason="Moved")
    changed = admin.write("PATCH", route, rank=None).json()
    assert (changed["capabilities"], changed["rank"]) == (["ENG", "BLS"], None)
    history = admin.rows(f"{route}history/")
    assert [(each["user"], each["source"]) for each in history] == [("admin", "api")] * 3
    assert (history[1]["reason"], history[2]["reason"]) == ("Moved", "New")
    assert history[1]["changes"] == {
        "station": {"before": "3", "after": "5"},
        "rank": {"before": None, "after": 2},
    }

    route = at(Milestone.objects.get(code="PAC"))
    assert admin.write("DELETE", f"{route}?reason=Unused").status_code == 204
    assert admin.get(route).status_code == 404
    last = admin.rows(f"{route}history/")[0]
    assert (last["action"], last["reason"]) == ("deleted", "Unused")


def test_a_repeated_post_adds_one_row(admin):
    first, second = (admin.post("config/modes/", "k", code="HEAT", name="Heat") for _ in "12")
    assert (second.status_code, second.json()) == (201, first.json())


def test_lists_are_filtered_by_key_and_by_related_code(admin):
    assert [row["code"] for row in admin.rows("config/units/", station="8")] == ["E8", "HM8"]
    assert [row["station"] for row in admin.rows("config/units/", code="e7")] == ["7"]
    assert len(admin.rows("config/greater_alarms/", level=2)) == 2
    assert admin.rows("config/plans/", nature="tree")[0]["requirements"] == "ENG"
    assert admin.rows("config/plans/", retired="yes") == []


def test_the_admins_validation_and_guards_hold(town, admin):
    Station.objects.filter(code="9").update(retired=True)
    engine, still = Capability.objects.get(code="ENG"), ResponseType.objects.get(code="ST")
    before = history_size()
    for row, body, status, cause in [
        (unit("E1"), {"capabilities": ["ENGG"]}, 400, "Did you mean ENG?"),
        (unit("E1"), {"code": "e2"}, 400, "already exists"),
        (unit("E1"), {"station": "9"}, 400, "Station 9 is retired"),
        (unit("E1"), {"station": None}, 400, "required"),
        (unit("E1"), {"staton": "2"}, 400, 'no field "staton"'),
        (unit("E1"), {"version": "latest"}, 400, "not a version"),
        (unit("E1").station, {"latitude": "nan"}, 400, "Enter a number"),
        (unit("E1").station, {"jurisdiction": "CTI"}, 400, "Did you mean CTY?"),
        (town, {"parent": "SUB"}, 400, "cycle"),
        (town, {"parent": "CTY"}, 400, "cycle"),
        (still, {"requirements": "2 ENGG"}, 400, "Did you mean ENG?"),
        (Plan.objects.get(nature__code="TREE"), {"nature": "LOCK"}, 400, "already has a plan"),
        (engine, {"code": "PUMP"}, 409, "cannot be renamed"),
        (still, {"retired": True}, 409, "still sent by"),
        (User.objects.get(), {"role": "viewer"}, 409, "your own account"),
    ]:
        answer = admin.write("PATCH", at(row), **body)
        assert (answer.status_code, cause in answer.json()["detail"]) == (status, True), body
    for row, cause in [(engine, "Retire it instead"), (User.objects.get(), "never deleted")]:
        answer = admin.write("DELETE", at(row))
        assert (answer.status_code, cause in answer.json()["detail"]) == (409, True)
    assert history_size() == before
    assert admin.write("PATCH", at(unit("E9")), station="9", name="Nine").status_code == 200


def test_requirements_change_this_plan_only(admin, tree):
    read = admin.get(at(tree)).json()
    admin.write("PUT", at(tree), **read | {"requirements": "2eng (als)"})
    assert (sends("TREE"), sends("LOCK")) == (("TREE-CTY", "2 ENG, (ALS)"), ("ST", "ENG"))
    assert admin.rows(f"{at(tree)}history/")[0]["changes"] == {
        "requirements": {"before": "ENG", "after": "2 ENG, (ALS)"},
        "response_type": {"before": "ST@CTY", "after": "TREE-CTY@CTY"},
    }
    admin.write("PATCH", at(Plan.objects.get(nature__code="LOCK")), response_type="tree-cty")
    assert "also sends" in admin.write("PATCH", at(tree), requirements="U").json()["detail"]
    both = admin.write("PATCH", at(tree), response_type="BLS", requirements="LAD")
    assert "one or the other" in both.json()["detail"]
    admin.write("PUT", at(tree), **admin.get(at(tree)).json() | {"response_type": "BLS"})
    assert sends("TREE") == ("BLS", "BLS")


def test_a_stale_write_is_shown_the_change_that_it_missed(admin, sign_in):
    nature = Nature.objects.get(code="LOCK")
    read = admin.get(at(nature))
    edit(sign_in("admin", "ana"), nature, priority=4, reason="Heat")
    for refused in (
        admin.write("PATCH", at(nature), priority=1, version=read.json()["version"]),
        admin.write("PATCH", at(nature), {"If-Match": read["ETag"]}, priority=1),
        admin.write("DELETE", at(nature), {"If-Match": read["ETag"]}),
    ):
        [missed], current = refused.json()["changes"], refused.json()["current"]
        assert (refused.status_code, missed["user"], missed["reason"]) == (409, "ana", "Heat")
        assert missed["changes"] == {"priority": {"before": 5, "after": 4}}
    saved = admin.write("PATCH", at(nature), priority=1, version=current["version"])
    assert (saved.json()["priority"], saved["ETag"]) == (1, '"3"')


def test_a_plan_is_stale_once_its_requirements_change(admin, tree):
    version = admin.write("PATCH", at(tree), requirements="2 ENG").json()["version"]
    admin.write("PATCH", at(tree), requirements="3 ENG", version=version)
    [missed] = admin.write("PATCH", at(tree), requirements="U", version=version).json()["changes"]
    assert missed["changes"] == {"requirements": {"before": "2 ENG", "after": "3 ENG"}}
    assert admin.rows(f"{at(tree)}history/")[0] == missed
    assert sends("TREE")[1] == "3 ENG"


@pytest.mark.django_db(transaction=True)
def test_of_two_simultaneous_writes_one_wins(admin):
    route = at(unit("E1"))

    def save(name):
        try:
            return admin.write("PATCH", route, name=name, version=1).status_code
        finally:
            connection.close()

    with ThreadPoolExecutor(2) as pool:
        assert sorted(pool.map(save, ["One", "Uno"])) == [200, 409]


def test_no_secret_is_shown(admin, settings):
    settings.WEBHOOK_HOSTS = ["hooks.example.org"]
    hook = "https://hooks.example.org/s3cret"
    answers = [
        admin.post(
            "config/recipients/", name="PD", role="police", jurisdiction="CTY", webhook=hook
        ),
        admin.post("config/accounts/", username="kim", role="tro", password="s3cret-horse-4"),
    ]
    police, kim = Recipient.objects.get(), User.objects.get(username="kim")
    answers.append(admin.write("PATCH", at(police), webhook=f"{hook}2"))
    answers.append(admin.write("PATCH", at(police), name="Police", version=1))
    for row in (police, *User.objects.all()):
        answers += [admin.get(at(row)), admin.get(f"{at(row)}history/")]
    shown = json.dumps([answer.json() for answer in answers])
    assert [s for s in ("s3cret", kim.password, Token.objects.get().digest) if s in shown] == []
    assert answers[0].json()["has_webhook"] is True
    assert answers[3].json()["changes"][0]["changes"]["webhook"]["after"] == "(hidden)"
    assert kim.check_password("s3cret-horse-4")
    assert "too short" in admin.write("PATCH", at(kim), password="abc").json()["password"][0]


def test_a_planner_changes_only_their_own(api_as, tree):
    planner = api_as("planner", jurisdiction="SUB")
    before = history_size()
    for refused in (
        planner.write("PATCH", at(unit("E1")), name="Ours"),
        planner.write("PATCH", at(unit("E1")), station="7"),
        planner.write("PATCH", at(unit("E7")), station="1"),
        planner.write("PATCH", at(unit("E7").station), jurisdiction="CTY"),
        planner.write("PATCH", at(tree), requirements="U"),
        planner.write("PATCH", at(tree), jurisdiction="SUB"),
        planner.write("DELETE", at(tree)),
        planner.post("config/units/", code="E4", station="1", capabilities=["ENG"]),
        planner.post("config/channels/", code="WIDE"),
        planner.post("config/natures/", code="NEW", description="New"),
        planner.write("PATCH", at(User.objects.get()), role="admin"),
    ):
        assert refused.status_code == 403, refused.json()
    assert history_size() == before
    planner.post("config/plans/", nature="TREE", jurisdiction="SUB", requirements="ENG, BR")
    assert (sends("TREE", "SUB"), sends("TREE")) == (("TREE-SUB", "ENG, BR"), ("ST", "ENG"))
    assert planner.write("PATCH", at(unit("E7")), station="8").json()["station"] == "8"


@everything
@pytest.mark.parametrize("role", ["viewer", "supervisor", "unit"])
def test_other_roles_change_nothing(api_as, role):
    client = api_as(role, unit="E1")
    before = history_size()
    for model in TABLES:
        row, listing = model.objects.first(), f"config/{KINDS[model]}/"
        reads = 200 if role in readers_of(model) else 403
        assert {client.get(route).status_code for route in (listing, f"{at(row)}history/")} == {
            reads
        }
        for method, route in [("POST", listing), ("PATCH", at(row)), ("DELETE", at(row))]:
            assert client.write(method, route).status_code == 403
    assert history_size() == before


def test_nobody_reads_without_signing_in(town, client):
    assert client.get("/api/v1/config/units/").status_code == 401
