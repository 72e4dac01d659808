"""A plan's form writes the plan and its own response type. People see one row, and one change."""

import pytest

from dispatch.exchange.importing import TableFile, import_files
from dispatch.exchange.tables import table_named
from dispatch.plans.models import Plan, ResponseType
from dispatch.region.accounts import create_account
from tests.api.conftest import Api
from tests.backoffice.pages import edit, open_form, shown_values, submit, text_of, url_of
from tests.drafts.pages import Drafter

BOTH = {"requirements": "2 ENG", "notes": "Dry brush"}


@pytest.fixture
def ana(town, sign_in):
    return sign_in("admin", "ana")


@pytest.fixture
def ben(town, sign_in):
    return sign_in("admin", "ben")


@pytest.fixture(params=["ENG", "LAD"], ids=["shared type", "own type"])
def tree(request, ana):
    plan = Plan.objects.get(nature__code="TREE")
    edit(ana, plan, requirements=request.param)
    plan.sent = request.param
    return plan


def program():
    return Api(create_account("program", "admin")[2])


def state(plan):
    plan = Plan.objects.get(pk=plan.pk)
    return plan.response_type.requirements, plan.notes


def told(entries):
    return [
        {d.label: (d.before, d.after) for d in entry.differences if d.label != "Response type"}
        for entry in entries
    ]


def missed(response):
    return told(response.context["adminform"].form.missed)


def both(plan):
    return {"Requirements": (plan.sent, "2 ENG"), "Notes": ("", "Dry brush")}


def test_the_second_editor_is_shown_the_requirements_and_the_notes(tree, ana, ben):
    opened = open_form(ben, url_of(tree))
    edit(ana, tree, **BOTH)
    refused = ben.post(url_of(tree), opened | {"requirements": "U"})
    assert missed(refused) == [both(tree)]
    assert state(tree) == ("2 ENG", "Dry brush")
    ben.post(url_of(tree), shown_values(refused))
    assert state(tree) == ("U", "Dry brush")


def test_the_second_editor_is_shown_every_save_and_undoes_none(tree, ana, ben):
    opened = open_form(ben, url_of(tree))
    edit(ana, tree, requirements="2 ENG")
    edit(ana, tree, notes="Dry brush")
    edit(ana, tree, requirements="3 ENG")
    refused = ben.post(url_of(tree), opened)
    assert missed(refused) == [
        {"Requirements": ("2 ENG", "3 ENG")},
        {"Notes": ("", "Dry brush")},
        {"Requirements": (tree.sent, "2 ENG")},
    ]
    ben.post(url_of(tree), shown_values(refused))
    assert state(tree) == ("3 ENG", "Dry brush")


def test_a_client_is_shown_the_requirements_and_the_notes(tree, ana):
    client, route = program(), f"config/plans/{tree.pk}/"
    version = client.get(route).json()["version"]
    edit(ana, tree, **BOTH)
    [change] = client.write("PATCH", route, requirements="U", version=version).json()["changes"]
    assert change["changes"]["requirements"] == {"before": tree.sent, "after": "2 ENG"}
    assert change["changes"]["notes"] == {"before": "", "after": "Dry brush"}
    assert client.rows(f"{route}history/")[0] == change


def test_in_a_draft_the_second_editor_is_shown_just_what_changed_since(tree, ana, ben):
    first = Drafter(ana)
    first.save(tree, requirements="BR", notes="Wet")
    opened = open_form(ben, first.url(tree))
    first.save(tree, **BOTH)
    refused = ben.post(first.url(tree), opened | {"requirements": "U", "_draft": ""})
    assert missed(refused) == [{"Requirements": ("BR", "2 ENG"), "Notes": ("Wet", "Dry brush")}]
    assert ben.post(first.url(tree), shown_values(refused) | {"_draft": ""}).status_code == 302
    first.press("publish")
    assert state(tree) == ("U", "Dry brush")


def test_in_a_draft_the_second_editor_is_shown_every_direct_save(tree, ana, ben):
    second = Drafter(ben)
    opened = second.form(tree)
    edit(ana, tree, **BOTH)
    edit(ana, tree, als_response_type=ResponseType.objects.get(code="BLS").pk)
    shown = missed(ben.post(second.url(tree), opened | {"_draft": ""}))
    assert shown[0]["When sent as ALS"] == ("", "BLS (CTY)")
    assert shown[0] | shown[1] == both(tree) | {"When sent as ALS": ("", "BLS (CTY)")}


def test_an_edit_taken_out_of_the_draft_is_shown_too(ana, ben):
    first, plan = Drafter(ana), Plan.objects.get(nature__code="TREE")
    first.save(plan, notes="Wet")
    opened = open_form(ben, first.url(plan))
    first.save(plan, notes="")
    refused = ben.post(first.url(plan), opened | {"_draft": ""})
    assert "Notes went from “Wet” to “”: an edit is no longer in the draft" in text_of(refused)


def by_form(client, plan):
    edit(client, plan, **BOTH)


def by_api(client, plan):
    program().write("PATCH", f"config/plans/{plan.pk}/", **BOTH)


def by_draft(client, plan):
    drafter = Drafter(client)
    drafter.save(plan, **BOTH)
    drafter.press("publish")


def by_import(client, plan):
    content = b"nature,jurisdiction,response_type,requirements,notes\nTREE,CTY,,2 ENG,Dry brush\n"
    import_files([TableFile(table_named("plans"), "plans.csv", content)])


@pytest.mark.parametrize("save", [by_form, by_api, by_draft, by_import])
def test_one_save_is_one_change_to_read_and_to_revert(tree, ana, save):
    def listed():
        return len(ana.get(pages[0]).context["entries"])

    pages = (url_of(tree, "history"), "/admin/audit/")
    before = listed()
    save(ana, tree)
    assert listed() == before + 1
    for page in pages:
        top, below, *_rest = ana.get(page).context["entries"]
        assert told([top]) == [both(tree)]
        assert below.record.history_date < top.record.history_date

    submit(ana, ana.get(top.undo.url).url)
    assert state(tree) == (tree.sent, "")
    assert listed() == before + 2


def test_reverting_a_plan_leaves_a_shared_type_as_it_is(ana):
    plan = Plan.objects.get(nature__code="TREE")
    edit(ana, plan, notes="Dry brush")
    undo = ana.get(url_of(plan, "history")).context["entries"][0].undo
    edit(ana, plan.response_type, requirements="BR")
    submit(ana, ana.get(undo.url).url)
    assert state(plan) == ("BR", "")
