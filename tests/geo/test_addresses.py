import pytest

from dispatch.geo.addresses import (
    address_key,
    complete,
    cross_streets,
    replace_intersections,
    resolve,
    store_addresses,
)

APACHE = "1450 E APACHE BLVD, TEMPE"


@pytest.fixture(autouse=True)
def ground(db):
    store_addresses(
        [
            (1450, "East Apache Boulevard", 33.4150, -111.9150, "", "Tempe"),
            (1450, "Apache Blvd", 33.4151, -111.9150, "", "Tempe"),
            (1490, "East Apache Boulevard", 33.4150, -111.9142, "", "Tempe"),
            (100, "North 7th Street", 33.45, -112.065, "", "Phoenix"),
            (100, "North 7th Avenue", 33.45, -112.082, "", "Phoenix"),
            (300, "North 7th Street", 33.452, -112.065, "", "Phoenix"),
            (20, "East Main Street", 33.41, -111.83, "", "Mesa"),
            (20, "East Main Street", 33.43, -112.35, "", "Avondale"),
            (50, "East Elm Street", 33.40, -111.900, "", "Tempe"),
            (40, "West Elm Street", 33.40, -111.910, "", "Tempe"),
            (60, "West Elm Street", 33.40, -111.911, "", "Tempe"),
            ("425 1/2", "South Mill Avenue", 33.426, -111.94, "", "Tempe"),
            (9, "East South Fork Drive", 33.33, -111.95, "", "Tempe"),
            (9, "East Town and Country Lane", 33.50, -112.03, "", "Phoenix"),
            (9, "North McClintock Drive", 33.43, -111.909, "", "Tempe"),
            (7, "North Westwood Drive", 33.42, -111.85, "", "Mesa"),
            (7, "East Greenway Road", 33.62, -112.07, "", "Phoenix"),
            (616, "South Hardy Drive", 33.4240, -111.952, "Apt 1", "Tempe"),
            (616, "South Hardy Drive", 33.4255, -111.952, "#2", "Tempe"),
        ]
    )
    replace_intersections(
        [
            ("South Mill Avenue", "East University Drive", 33.4220, -111.94),
            ("South Mill Avenue", "West University Drive", 33.4221, -111.94),
            ("East Apache Boulevard", "South Oak Street", 33.4148, -111.916),
            ("East Apache Boulevard", "South Ash Street", 33.4148, -111.917),
            ("East Apache Boulevard", "South Una Avenue", 33.4148, -111.912),
            ("North 7th Street", "East McDowell Road", 33.466, -112.065),
            ("North 7th Avenue", "West McDowell Road", 33.466, -112.082),
        ]
    )


def labels(matches):
    return [match.label for match in matches]


def test_spellings_resolve_and_so_do_their_labels():
    for text, label in {
        "1450 E APACHE BL": APACHE,
        "1450 apache": APACHE,
        "1450 E. Apache Blvd., Tempe, AZ 85281": APACHE,
        "1450 east apache blvd #12": "1450 E APACHE BLVD #12, TEMPE",
        "1450 E APACHE BL BLDG 3 APT 12 TEMPE": "1450 E APACHE BLVD #3-12, TEMPE",
        "14XX E APACHE BL": "14XX E APACHE BLVD, TEMPE",
        "1400 block of e apache": "14XX E APACHE BLVD, TEMPE",
        "100 n seventh av": "100 N 7TH AVE, PHOENIX",
        "100 N 7 ST": "100 N 7TH ST, PHOENIX",
        "20 e main st mesa": "20 E MAIN ST, MESA",
        "425½ S MILL AV": "425 1/2 S MILL AVE, TEMPE",
        "9 south fork dr": "9 E SOUTH FORK DR, TEMPE",
        "9 E TOWN AND COUNTRY LN": "9 E TOWN AND COUNTRY LN, PHOENIX",
        "9 N MC CLINTOCK DR": "9 N MCCLINTOCK DR, TEMPE",
        "S MILL AV/W UNIVERSITY DR": "S MILL AVE/W UNIVERSITY DR",
        "7 st @ mcdowell": "N 7TH ST/E MCDOWELL RD",
        "mcdowell and 7th av": "W MCDOWELL RD/N 7TH AVE",
        "oak & apache, tempe": "S OAK ST/E APACHE BLVD",
        "33.415,-111.915": "33.415000, -111.915000",
        "111.915W 33.415N": "33.415000, -111.915000",
        "N33.415 W111.915": "33.415000, -111.915000",
        "33°24'54\"N 111°54'54\"W": "33.415000, -111.915000",
    }.items():
        match = resolve(text).match
        assert match, text
        assert match.label == label
        assert resolve(label).match == match
        assert address_key(label) == match.key


def test_what_is_ambiguous_or_a_little_off_is_only_offered():
    for text, choices in {
        "100 N 7TH": ["100 N 7TH AVE, PHOENIX", "100 N 7TH ST, PHOENIX"],
        "20 E MAIN ST": ["20 E MAIN ST, AVONDALE", "20 E MAIN ST, MESA"],
        "50 ELM ST": ["50 E ELM ST, TEMPE", "50 W ELM ST, TEMPE"],
        "1450 E APACHE BL, MESA": [APACHE],
        "1450 E APACHE RD": [APACHE],
        "1450 E APAHCE BL": [APACHE],
        "1450 E APACE BL": [APACHE],
        "1470 E APACHE BL": ["1470 E APACHE BLVD, TEMPE"],
        "7th/mcdowell": ["N 7TH AVE/W MCDOWELL RD", "N 7TH ST/E MCDOWELL RD"],
        "oak/apachi": ["S OAK ST/E APACHE BLVD"],
        "oak/apache, mesa": ["S OAK ST/E APACHE BLVD"],
        "-111.915, 33.415": ["33.415000, -111.915000"],
    }.items():
        answer = resolve(text)
        assert (answer.match, labels(answer.choices)) == (None, choices), text
        assert answer.doubt


def test_a_contradiction_or_nonsense_is_unknown():
    texts = ["1490 W APACHE BL", "100 N 17TH ST", "N 7TH ST/W MCDOWELL RD", "", "/", "12", "%\0"]
    for text in [*texts, "9" * 150, "A " * 99, "A" * 10_000, "99.0, 999.0", "1 ²"]:
        assert (resolve(text).match, resolve(text).choices, complete(text)) == (None, [], []), text
    assert labels(resolve("300 N 7TH AV").choices) == ["100 N 7TH AVE, PHOENIX"]


def test_a_direction_or_kind_is_not_swallowed_into_another_name():
    assert resolve("7 W WOOD DR").match is None
    assert resolve("7 E GREEN WAY").match is None
    assert resolve("7 E GREEN WAY RD").match.key == "7 E GREENWAY RD"


def test_a_divided_corner_is_one_place():
    assert resolve("mill & university").match.latitude == pytest.approx(33.422, abs=0.0002)


def test_a_large_site_is_flagged_unless_the_unit_places_it():
    assert "Ask which building" in resolve("616 S HARDY DR").doubt
    answer = resolve("616 S HARDY DR APT 2")
    assert (answer.match.latitude, answer.doubt) == (33.4255, "")


def test_completion_holds_the_address_at_every_keystroke():
    for text, start, label in [
        ("1450 east apache boulevard", 6, APACHE),
        ("100 N 7TH AV", 5, "100 N 7TH AVE, PHOENIX"),
        ("oak/e apache bl", 4, "S OAK ST/E APACHE BLVD"),
    ]:
        for end in range(start, len(text) + 1):
            assert label in labels(complete(text[:end])), text[:end]


def test_cross_streets_are_one_on_each_side():
    assert cross_streets(resolve(APACHE).match) == "S OAK ST and S UNA AVE"
    assert cross_streets(resolve("oak/apache").match) == ""
