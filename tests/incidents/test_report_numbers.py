import pytest
from django.core.exceptions import ValidationError

from dispatch.incidents.models import Incident
from dispatch.region.models import Jurisdiction
from dispatch.review.search import search


def test_reports_are_numbered_by_year_at_the_first_dispatch(cad):
    unnumbered = cad.respond("TREE")
    Jurisdiction.objects.update(report_pattern="{code}-{yy}-###")
    code = unnumbered.jurisdiction.code
    cad.enter("TREE", 14)
    first = cad.respond("TREE")
    cad(f"DISP {first} L1"), cad(f"CLOSE {first}"), cad(f"CLOSE {unnumbered}")
    cad.respond("TREE")
    cad.clock.shift(365 * 86400)
    cad(f"DISP {cad.enter('TREE', 3)} BC1")
    numbers = list(Incident.objects.order_by("id").values_list("report_number", flat=True))
    assert numbers == ["", "", f"{code}-26-001", f"{code}-26-002", f"{code}-27-001"]
    assert list(search(cad.actor, {"q": numbers[2].lower()})) == [first]


@pytest.mark.parametrize("pattern", ["2026", "#-#", "{0}#", "{code.__class__}#", "{year#"])
def test_a_pattern_needs_one_count_and_known_names(pattern):
    with pytest.raises(ValidationError, match="one run of #"):
        Jurisdiction._meta.get_field("report_pattern").clean(pattern, None)
