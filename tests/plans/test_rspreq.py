import pytest

from dispatch.plans.models import Nature, Plan
from dispatch.plans.rspreq import rspreq
from dispatch.region.models import Zone
from dispatch.rules.errors import Unknown
from tests.builders import response_type


def override(jurisdiction, requirements, zone=None):
    return Plan.objects.create(
        nature=Nature.objects.get(code="FALL"),
        jurisdiction=jurisdiction,
        zone=zone,
        response_type=response_type(requirements, jurisdiction, requirements),
    )


def test_lookup_goes_zone_then_jurisdiction_then_parent(town):
    def asked():
        answer = rspreq("FALL", "SUB", zone="LAKE")
        return answer.requirements, answer.source

    lake = Zone.objects.create(code="LAKE", name="Lake", jurisdiction=town)
    assert asked() == ("BLS", "inherited from CTY")
    override(town.children.get(), "RES")
    assert asked() == ("RES", "own plan of SUB")
    on_the_lake = override(town, "LAD", lake)
    assert asked() == ("LAD", "zone LAKE")
    on_the_lake.retired = True
    on_the_lake.save()
    assert asked() == ("RES", "own plan of SUB")


def test_sent_as_als_is_shown_in_plain_words(town):
    answer = rspreq("fall", "cty", als=True)
    assert [each.words for each in answer.primary + answer.secondary] == [
        "1 BLS unit",
        "1 ALS unit",
    ]
    assert "no separate ALS response" in rspreq("TREE", "CTY", als=True).note


def test_an_unknown_code_suggests_near_ones(town):
    with pytest.raises(Unknown) as refusal:
        rspreq("STRIA", "CTY")
    assert refusal.value.suggestions[0] == "STR1A"
