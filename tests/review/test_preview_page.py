import pytest
from django.urls import reverse

from dispatch.plans.models import ResponseType
from dispatch.review.charts import Bar, BarChart, ticks
from dispatch.review.models import Preview
from dispatch.review.preview.charts import charts
from dispatch.review.tasks import run_previews
from tests.review.drafting import previewed, require


@pytest.fixture
def url(draft):
    return reverse("admin:review_preview", args=[draft.pk])


def test_from_the_button_to_the_result(clock, cad, draft, url, sign_in):
    incident = cad.enter("TREE", address="12 Private Lane", latitude=33.0, longitude=-112.0)
    require(draft, "ST", "2 ENG")
    cad.clock.shift(1)
    client = sign_in("admin")
    assert "Run preview" in client.get(url).text
    assert "<progress" in client.post(url, follow=True).text
    run_previews()
    result = client.get(url, headers={"HX-Request": "true"}).text
    for expected in ('id="preview-result"', "1 of 1", "<svg", "E2: +1 (0 → 1)", str(incident)):
        assert expected in result
    for absent in ("hx-get", "has changed", "Private Lane"):
        assert absent not in result


def test_an_old_preview_says_so(draft, url, sign_in):
    client = sign_in("viewer")
    previewed(draft)
    assert "There were no calls" in client.get(url).text
    ResponseType.objects.get(code="WF").save()
    assert "The live configuration has changed" in client.get(url).text
    require(draft, "ST", "2 ENG")
    assert "The draft has changed" in client.get(url).text


@pytest.mark.parametrize(
    ("role", "scope", "may"),
    [
        ("planner", {"jurisdiction": "CTY"}, True),
        ("planner", {"jurisdiction": "SUB"}, False),
        ("supervisor", {}, False),
        ("viewer", {}, False),
    ],
)
def test_who_may_run_it(town, draft, url, sign_in, role, scope, may):
    draft.jurisdiction = town
    draft.save()
    client = sign_in(role, **scope)
    assert ("Run preview" in client.get(url).text) == may
    assert client.post(url).status_code == (302 if may else 403)
    assert Preview.objects.exists() == may


def test_a_published_draft_keeps_its_preview(draft, url, sign_in):
    kept = previewed(draft)
    draft.status = "published"
    draft.save()
    assert "already been published" in sign_in("admin").post(url, follow=True).text
    assert Preview.objects.get() == kept


@pytest.mark.parametrize("was_previewed", [True, False])
def test_a_rolled_back_draft_links_to_the_preview_it_has(draft, url, sign_in, was_previewed):
    require(draft, "ST", "2 ENG")
    if was_previewed:
        previewed(draft)
    draft.status = "rolled_back"
    draft.save()
    page = sign_in("admin").get(f"/admin/drafts/draft/{draft.pk}/change/")
    assert page.status_code == 200
    assert (f'href="{url}"' in page.text) == was_previewed


@pytest.mark.parametrize(
    ("low", "high", "expected"),
    [(0, 0, [0, 1]), (2, 3, [0, 1, 2, 3]), (-12, 31, [-20, 0, 20, 40]), (-2, -1, [-2, -1, 0])],
)
def test_an_axis_has_round_ticks_and_takes_in_zero(low, high, expected):
    assert ticks(low, high) == expected


def test_a_charts_words_stay_text():
    svg = BarChart('"<b>', [Bar("<b>", -1, "<b>")]).svg()
    assert "<b>" not in svg
    assert 'class="chart"' not in svg  # the admin would take it for a canvas
    assert 'class="negative"' in svg


def test_large_gains_do_not_hide_a_loss():
    units = [{"unit": f"R{n}", "today": 0, "draft": 100 + n} for n in range(20)]
    [chart] = charts({"natures": [], "units": [*units, {"unit": "E1", "today": 5, "draft": 4}]})
    assert (len(chart.bars), chart.bars[0].label, chart.bars[-1].label) == (16, "R19", "E1")
