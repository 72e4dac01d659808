import re
from html import unescape

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from dispatch.plans.models import Mode, Nature, Plan, ResponseType
from dispatch.plans.rspreq import rspreq
from dispatch.region.models import Jurisdiction, Zone
from tests.backoffice.pages import submit, text_of, url_of
from tests.plans.test_checks import override

MATRIX = "/admin/plans/plan/matrix/"
LINK = re.compile(r'<(?:a|span) class="([^"]+)"(?: href="([^"]+)")? title="[^"]*">([^<]*)<')


@pytest.fixture
def client(town, sign_in):
    return sign_in("admin")


def links(client, **filters):
    """By nature, each mark in its row: the kind, where it leads, and the text."""
    rows = client.get(MATRIX, filters).context["rows"]
    return {n.code: [tuple(map(unescape, m)) for m in LINK.findall(cells)] for n, cells in rows}


def shown(client, nature, **filters):
    return [f"{kind} {text}" for kind, _url, text in links(client, **filters)[nature]]


def test_own_inherited_zone_and_missing_plans_are_told_apart(client):
    suburb = Jurisdiction.objects.get(code="SUB")
    lake = Zone.objects.create(code="LAKE", name="<b>Lake</b>", jurisdiction=suburb)
    override("HOUSE", "SUB", "9 LAD"), override("TREE", "CTY", "BR", zone=lake)
    Nature.objects.create(code="NEW", description="New")
    assert shown(client, "TREE") == ["own ST", "inherited ST", "zone <b>Lake</b>"]
    assert shown(client, "NEW") == ["unplanned no plan"] * 2
    assert shown(client, "HOUSE", cells="requirements") == [
        "own 2 ENG, LAD, BC",
        "own faulty 9 LAD",
    ]


def test_a_mode_shows_its_plans_over_the_normal_ones(client):
    storm = Mode.objects.create(code="STORM", name="Storm")
    override("HOUSE", "CTY", "ENG", mode=storm), override("HOUSE", "SUB", "LAD")
    assert shown(client, "HOUSE", mode="STORM", cells="requirements") == [
        "own ENG",
        "inherited ENG",
    ]
    assert shown(client, "TREE", mode="STORM") == ["normal ST"] * 2
    submit(client, links(client, mode="STORM")["TREE"][0][1], requirements="BR")
    assert list(links(client, mode="STORM", only="overridden")) == ["HOUSE", "TREE"]
    assert rspreq("TREE", "CTY").requirements == "ENG"


@pytest.mark.parametrize(
    ("filters", "natures"),
    [
        ({"q": "FIRE lad"}, ["HOUSE", "STR1A"]),
        ({"q": "2-1"}, ["HOUSE"]),
        ({"category": "Medical"}, ["FALL"]),
        ({"only": "overridden"}, ["LOCK"]),
        ({"only": "overridden", "jurisdiction": "CTY"}, []),
        ({"only": "unplanned"}, ["DRILL"]),
    ],
)
def test_filters(client, filters, natures):
    override("LOCK", "SUB", "U")
    Nature.objects.filter(code="FALL").update(category="Medical")
    Plan.objects.filter(nature__code="DRILL").update(retired=True)
    assert list(links(client, **filters)) == natures


def test_a_bad_filter_is_named_and_the_rest_apply(client):
    page = text_of(client.get(MATRIX, {"mode": "GONE", "category": "\x00", "q": "tree"}))
    assert "Mode was not applied." in page
    assert "1 of 7 natures" in page


def test_a_planner_overrides_from_a_cell_and_comes_back_to_it(town, sign_in):
    planner, tree = sign_in("planner", jurisdiction="SUB"), Plan.objects.get(nature__code="TREE")
    (_, theirs, _), (_, ours, _) = links(planner, q="tree fire")["TREE"]
    assert theirs.startswith(url_of(tree))
    assert "Such a call now gets TREE in CTY" in text_of(planner.get(ours))
    saved = submit(planner, ours, requirements="ENG, BR")
    assert planner.get(saved.url).url == f"{MATRIX}?q=tree+fire#nature-{tree.nature_id}"
    assert shown(planner, "TREE") == ["own ST", "own TREE-SUB"]


def test_a_cell_with_a_retired_plan_opens_it_since_a_second_would_be_refused(client):
    retired = override("TREE", "SUB", "BR", retired=True)
    kind, url, _text = links(client)["TREE"][1]
    assert (kind, url.partition("?")[0]) == ("inherited", url_of(retired))
    assert "This plan is retired" in text_of(client.get(url))


def test_the_number_of_queries_does_not_grow(client, town):
    def queries():
        with CaptureQueriesContext(connection) as captured:
            client.get(MATRIX, {"mode": "STORM"})
        return len(captured)

    storm = Mode.objects.create(code="STORM", name="Storm")
    before, parent = queries(), town
    for code in "ABCD":
        parent = Jurisdiction.objects.create(code=code, name=code, parent=parent)
        zone = Zone.objects.create(code=code, name=code, jurisdiction=parent)
        Nature.objects.create(code=code, description=code)
        override(code, code, "9 U", als_response_type=ResponseType.objects.first())
        override(code, code, "9 U", zone=zone), override("TREE", code, "ENG", mode=storm)
    assert queries() == before


@pytest.mark.parametrize("name", ["matrix", "checks", "trial", "names", "read_back"])
def test_the_pages_are_for_those_who_may_read_plans(town, sign_in, name):
    url = reverse(f"admin:plans_{name}")
    assert sign_in("viewer").get(url).status_code == 200
    assert sign_in("unit", unit="E1").get(url, follow=True).status_code == 403
