"""A rename, retirement or deletion carries through, or is refused with what uses the row."""

import pytest
from django.apps import apps

from dispatch.audit.fields import CodeField, CodeListField
from dispatch.audit.models import AuditedModel
from dispatch.incidents.placing import Whereabouts, locate
from dispatch.plans.fields import RequirementsField
from dispatch.plans.models import (
    Checklist,
    ChecklistItem,
    IncidentStatus,
    Milestone,
    Nature,
    NerisTime,
    ResponseType,
)
from dispatch.plans.references import PLAIN_WORDS, REFERENCES, RETIREMENT_CARRIES
from dispatch.plans.usage import check_change, check_delete
from dispatch.region.models import (
    Capability,
    Channel,
    Jurisdiction,
    Place,
    PremiseNote,
    Recipient,
    Station,
    Unit,
    Zone,
)
from dispatch.rules.errors import Conflict
from tests import builders
from tests.backoffice.pages import act, text_of
from tests.builders import north


def refusal(row, **values):
    changed = type(row).objects.get(pk=row.pk)
    vars(changed).update(values)
    try:
        check_change(changed)
    except Conflict as conflict:
        return str(conflict)
    return ""


def test_every_column_of_codes_is_declared(db):
    """A new one goes in REFERENCES or, if it names no row, in PLAIN_WORDS."""
    fields = {
        f"{model._meta.label}.{field.name}": field
        for model in apps.get_models()
        if issubclass(model, AuditedModel)
        for field in model._meta.fields
    }
    holding = {
        column
        for column, field in fields.items()
        if isinstance(field, CodeField | CodeListField | RequirementsField) and field.name != "code"
    }
    assert holding - {each.column for each in REFERENCES} == set(PLAIN_WORDS)
    assert all(fields[column].is_relation for column in RETIREMENT_CARRIES)
    assert not any(each.rows("NOTHING") for each in REFERENCES)


def test_the_default_working_first_alarm_is_kept(town, by_form, sign_in):
    working, client = ResponseType.objects.get(code="WF1A"), sign_in("admin")
    for change in ({"code": "WF1B"}, {"retired": True}):
        assert "2 jurisdictions (City (CTY), Suburb (SUB))" in by_form(client, working, **change)
    with pytest.raises(Conflict, match="2 jurisdictions"):
        check_delete(working)
    assert "Did you mean WF1A" in by_form(client, town, working_first_alarm="WF1B")
    assert by_form(client, town, working_first_alarm="WF") == ""
    assert by_form(client, working, code="WF1B") == ""


def test_a_citys_own_type_may_give_way_to_its_parents(town):
    own = builders.response_type("WF1A", Jurisdiction.objects.get(code="SUB"), "5 ENG")
    assert "1 jurisdiction (Suburb (SUB))" in refusal(own, code="BIG")
    assert refusal(own, retired=True) == ""
    parents = ResponseType.objects.get(code="WF1A", jurisdiction=town)
    assert "1 jurisdiction (City (CTY))" in refusal(parents, retired=True)
    assert "cannot be moved" in refusal(parents, jurisdiction_id=own.jurisdiction_id)


def test_what_is_named_is_neither_renamed_nor_retired(town):
    checklist = Checklist.objects.create(code="FIRE", name="Fire", status="WF")
    for action, argument in [("balance", "LOCK"), ("special_call", "E9"), ("status", "CO")]:
        ChecklistItem.objects.create(
            checklist=checklist, code=action.upper(), text=action, action=action, argument=argument
        )
    NerisTime.objects.create(field="fire_under_control", sources=["UC"])
    for model, code, user in [
        (Nature, "LOCK", "1 checklist item (balance)"),
        (Unit, "E9", "1 checklist item (special_call)"),
        (IncidentStatus, "CO", "1 checklist item (status)"),
        (IncidentStatus, "WF", "1 checklist (Fire)"),
        (Milestone, "UC", "1 NERIS time"),
        (Capability, "LAD", "2 jurisdictions"),
    ]:
        row = model.objects.get(code=code)
        assert user in refusal(row, code="NEW")
        assert user in refusal(row, retired=True)
    assert "1 checklist item" in refusal(Station.objects.get(code="9"), retired=True)
    assert "3 stations" in refusal(Jurisdiction.objects.get(code="SUB"), retired=True)
    assert refusal(Nature.objects.get(code="TREE"), retired=True) == ""


def test_a_note_keeps_its_place_and_a_recipient_their_battalion(town):
    mall = Place.objects.create(name="Mall", address="5 OAK AVE", jurisdiction=town, **north(1))
    PremiseNote.objects.create(address="mall", kind="hazard", text="Acid", jurisdiction=town)
    assert "1 premise note" in refusal(mall, name="Plaza")
    assert "1 premise note" in refusal(mall, address="7 OAK AVE")
    alone = builders.station("20", 4, town, {}, battalion="BC2")
    for battalion in ("BC1", "BC2"):
        Recipient.objects.create(name=battalion, jurisdiction=town, battalion=battalion)
    assert "1 recipient" in refusal(alone, battalion="BC1")
    assert refusal(Station.objects.get(code="1"), battalion="BC2") == ""


def test_an_open_incident_keeps_the_call_signs_that_it_asked_for(cad):
    call = cad.enter("TREE", 0)
    cad(f"SC {call} E9")
    assert "1 request" in refusal(Unit.objects.get(code="E9"), code="E19")
    assert refusal(Unit.objects.get(code="E8"), code="E18") == ""


def test_a_retired_zone_decides_no_call_at_its_places(town):
    zone = Zone.objects.create(code="LAKE", name="Lake", jurisdiction=town)
    Place.objects.create(name="Marina", jurisdiction=town, zone=zone, **north(1))
    assert locate(Whereabouts("Marina")).zone == zone
    zone.retired = True
    zone.save()
    assert locate(Whereabouts("Marina")).zone is None


def test_a_citys_last_channel_stays(attempt, town, sign_in):
    client = sign_in("admin")
    assert attempt(client, Channel.objects.get(code="A2"), retired=True) == ""
    last = Channel.objects.get(code="A3")
    assert "last tactical channel of City" in attempt(client, last, retired=True)
    assert "no tactical channel" in attempt(client, town, tactical_channels=["A2"])


def test_nor_does_a_whole_pool_retire_from_the_list(town, sign_in):
    pool = list(Channel.objects.filter(code__in=["A2", "A3"]))
    assert "last tactical channel of City" in text_of(act(sign_in("admin"), "retire", *pool))
    assert not any(channel.retired for channel in pool)


def test_a_default_channel_is_not_renamed(town):
    builders.set_policy(town, tactical_channels=[])
    assert "City (CTY)" in refusal(Channel.objects.create(code="TAC1"), code="T1")
