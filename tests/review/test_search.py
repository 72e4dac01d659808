from datetime import datetime

import pytest
from django.core.exceptions import ValidationError
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext

from dispatch.incidents.actions.scene.milestones import add_note
from dispatch.incidents.models import Incident
from dispatch.region.models import Jurisdiction
from dispatch.review.search import search, words
from tests.backoffice.pages import text_of
from tests.builders import north
from tests.desk import actor


@pytest.fixture
def find(cad):
    return lambda by=cad.actor, **params: list(search(by, params))


def test_every_word_must_be_found_somewhere(cad, find):
    oak = cad.enter("TREE", address="12 N Oak St", **north(0))
    elm = cad.enter("HOUSE", address="340 Stone Ave", business="Elm Bakery", **north(2))
    cad(f"NOTE {elm} Propane tank by E9, 100% full")
    for q, expected in {
        "oak, 12": [oak],
        "st": [oak],
        "BAKERY propane house": [elm],
        "propane oak": [],
        '"propane tank"': [elm],
        '"tank propane"': [],
        "e9": [elm],
        "100%": [elm],
        "___": [],
        f"#{oak.number}": [oak],
        elm.number[-4:]: [elm],
    }.items():
        assert find(q=q) == expected, q
    assert elm in find(q=elm.number[-2:])


def test_an_address_is_found_however_it_is_spelt(cad, find):
    house, next_block, crash, spelt_out = (
        cad.enter("TREE", address=address, **north(miles))
        for miles, address in enumerate(
            ["4720 W BASELINE RD", "470 W BASELINE RD", "N 35TH AVE & I 10", "9 South 19th Avenue"]
        )
    )
    for q, expected in {
        "4720 West Baseline Road": [house],
        "4720 East Baseline Road": [],
        "Baseline Road": [next_block, house],
        "4700 block Baseline": [house],
        "the 400 blk of W Baseline": [next_block],
        "35th Avenue and I-10": [crash],
        "S 19th Ave": [spelt_out],
    }.items():
        assert find(q=q) == expected, q


def test_an_address_is_found_as_the_address_field_would_take_it(cad, find):
    flat, corner, ramp, farther = (
        cad.enter("TREE", address=address, **north(miles))
        for miles, address in enumerate(
            ["4720 W MT VIEW RD #4", "N 7TH ST/E OAK RD", "35 AV/I10", "12 N 27TH ST"]
        )
    )
    for q, expected in {
        "47xx Mount View": [flat],
        "4750-block of Mt. View": [flat],
        "4720 W Mt View Rd Apartment 4": [flat],
        "4720 W Mt View Rd, City, AZ 85041": [flat],
        "4720 W Mt View Rd, Suburb": [],
        "7th Street": [corner],
        "7 St": [corner],
        "East Oak Road at Seventh Street": [corner],
        "Oak/7th St": [corner],
        "I-10&35th Avenue": [ramp],
        "27 Street": [farther],
        "( \\ [": [],
    }.items():
        assert find(q=q) == expected, q


def test_a_word_in_very_many_notes_still_finds_them_all(cad, find, monkeypatch):
    monkeypatch.setattr(words, "MOST_LISTED", 2)
    calls = [cad.enter("TREE", miles) for miles in range(3)]
    for call in calls:
        cad(f"NOTE {call} Wires down")
    assert find(q="wires") == calls[::-1]


@pytest.mark.parametrize("role", ["viewer", "planner"])
def test_personal_details_are_found_only_by_those_who_may_read_them(cad, find, role):
    call = cad.enter("FALL", callback="555-0177", comments="Diabetic", patient="Woman, 81")
    add_note(cad.actor, call, "Takes warfarin", personal=True)
    reader = actor(role, **({"jurisdiction": call.jurisdiction.code} if role == "planner" else {}))
    for secret in ("555-0177", "diabetic", "woman", "warfarin"):
        assert (find(q=secret), find(reader, q=secret)) == ([call], [])


def test_by_person(cad, find):
    first, _second = cad.enter("TREE"), cad.enter("TREE", 3)
    cad(f"NOTE {first} Seen", by=actor("tro"))
    assert (find(person="TRO"), find(person="nobody")) == ([first], [])


def test_days_and_times_are_the_jurisdictions(cad, find):
    call = cad.enter("TREE")
    Jurisdiction.objects.update(timezone="America/Denver")
    # The last half hour of a day that was 25 hours long.
    Incident.objects.update(received_at=datetime.fromisoformat("2025-11-02T23:30-07:00"))
    assert (find(date="2025-11-02"), find(date="2025-11-03")) == ([call], [])
    assert find(after="2025-11-02 23:30", before="2025-11-03") == [call]
    assert find(before="2025-11-03T06:30:00Z") == []
    with pytest.raises(ValidationError, match="came twice"):
        find(after="2025-11-02 01:30")


@pytest.mark.parametrize(
    "params",
    [
        {"date": "9999-12-31"},
        {"date": "3/4/2026"},
        {"before": "soon"},
        {"list": "best"},
        {"person": "\0"},
        {"q": " ".join("abcdefghijklm")},
    ],
)
def test_bad_parameters_are_refused_by_name(cad, sign_in, params):
    with pytest.raises(ValidationError) as refusal:
        search(cad.actor, params)
    assert list(refusal.value.message_dict) == list(params)
    page = sign_in("viewer").get("/incidents/", params)
    assert (page.status_code, "errorlist" in page.text) == (400, True)


def test_ready_made_lists(cad, find):
    silent = cad.enter("TREE")
    cad(f"DISP {silent}")
    cad.wait(61)
    assert (find(list="late_acks"), find(list="covers")) == ([silent], [])
    cad.wait(60)
    cad(f"CLOSE {silent}")
    changed = cad.enter("TREE", 2)
    cad(f"DISP {changed} L1")
    cad(f"MS {changed} MAY")
    short = cad.respond("TREE", 4)
    cad(f"SC {short} 9 LAD")
    lost = cad.enter("TREE", address="1 Nowhere Ln")
    for name, expected in {
        "covers": silent,
        "overrides": changed,
        "maydays": changed,
        "shortfalls": short,
        "unverified": lost,
    }.items():
        assert find(list=name) == [expected], name


def test_the_page_keeps_its_filters_in_its_links(cad, sign_in):
    tree, house = cad.enter("TREE"), cad.enter("HOUSE", 3)
    page = sign_in("viewer").get("/incidents/", {"nature": "tree"}).text
    assert f"incident-{tree.number}" in page
    assert f"incident-{house.number}" not in page
    assert "?nature=tree&amp;list=covers" in page


def test_the_search_spells_its_texts_as_the_indexes_do(cad):
    with CaptureQueriesContext(connection) as queries:
        search(cad.actor, {"q": "propane"}).count()
    with connection.cursor() as cursor:
        cursor.execute("SET LOCAL enable_seqscan = off; SET LOCAL enable_indexscan = off")
        cursor.execute("SET LOCAL enable_indexonlyscan = off")
        plans = ""
        for query in (query for query in queries if query["sql"].startswith("SELECT")):
            cursor.execute(f"EXPLAIN {query['sql']}")
            plans += "".join(line for (line,) in cursor.fetchall())
        cursor.execute(
            "SELECT pg_get_expr(indexprs, indrelid) FROM pg_index"
            " WHERE indexrelid::regclass::text ~ '^(calls|notes)_by_.*word$'"
        )
        indexed = [expression for (expression,) in cursor.fetchall()]
    assert "calls_by_word" in plans
    assert "calls_by_personal_word" in plans
    # How the notes' indexes are used depends on a tiny table's statistics. The spelling does not.
    assert "notes_by_" in plans
    assert len(indexed) == 4
    assert [expression for expression in indexed if expression not in plans] == []


def test_the_page_says_why_an_unknown_code_finds_nothing(cad, sign_in):
    cad.enter("HOUSE")
    client, asked = sign_in("dispatcher"), {"nature": "hose", "unit": "E11", "jurisdiction": "cty"}
    page = text_of(client.get("/incidents/", asked))
    assert 'Unknown nature "HOSE". Did you mean HOUSE' in page
    assert 'Unknown unit "E11". Did you mean E1' in page
    assert "Unknown jurisdiction" not in page
    assert "Unknown" not in text_of(client.get("/incidents/", {"nature": "tree"}))
    assert client.get("/api/v1/incidents/", asked).json()["results"] == []


def test_the_api_counts_a_common_word_without_a_look_up_for_each_call(cad, sign_in, monkeypatch):
    monkeypatch.setattr(words, "MOST_LISTED", 2)
    for miles, note in enumerate(["hydrant", "hydrant", "hydrant", "dog"]):
        cad(f"NOTE {cad.enter('TREE', miles)} {note}")
    headers = {"Authorization": f"Token {sign_in('viewer').token}"}
    with CaptureQueriesContext(connection) as queries:
        found = Client().get("/api/v1/incidents/?q=hydrant&page_size=2", headers=headers).json()
    [count] = [each["sql"] for each in queries if "COUNT(" in each["sql"]]
    assert (found["count"], "EXISTS" in count) == (3, True)
    assert Client().get(found["next"], headers=headers).json()["count"] == 3
