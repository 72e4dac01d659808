import pytest

from dispatch.rules import voice
from dispatch.rules.errors import NotUnderstood
from dispatch.rules.spoken_addresses import spoken_address
from dispatch.rules.spoken_numbers import digit_by_digit, in_groups


@pytest.mark.parametrize(
    ("address", "said"),
    [
        ("7 Elm Ln", "seven Elm Lane"),
        ("42 w. oak ave.", "forty-two west Oak Avenue"),
        ("400 N D ST", "four hundred north D Street"),
        ("918 E ST", "nine-eighteen E Street"),
        ("310 North Ave", "three-ten North Avenue"),
        ("305 South McKinley Street", "three-oh-five south McKinley Street"),
        ("1205 NW 52ND CT", "twelve-oh-five northwest Fifty-second Court"),
        ("2000 ST JAMES ST SE", "two thousand Saint James Street southeast"),
        ("1500 S 40TH ST APT E", "fifteen hundred south Fortieth Street apartment E"),
        ("1450 E APACHE BL #12", "fourteen-fifty east Apache Boulevard number 12"),
        ("20 E ST # 4b", "twenty E Street number 4B"),
        ("14XX E APACHE BLVD", "fourteen hundred block of east Apache Boulevard"),
        ("1xx n 7th st", "one hundred block of north Seventh Street"),
        ("12450 E HWY 12", "twelve-four-fifty east Highway 12"),
        ("10007 US 62", "ten-oh-oh-seven US 62"),
        ("221B  BAKER ST, STE 4", "two-twenty-one B Baker Street, suite 4"),
        ("16 1/2 N 1ST ST", "sixteen and a half north First Street"),
        ("S 8TH ST/W NEW HOPE RD", "south Eighth Street and west New Hope Road"),
        ("12th St & I-49", "Twelfth Street and I-49"),
        ("", ""),
    ],
)
def test_an_address_is_said_in_groups(address, said):
    assert spoken_address(address, in_groups) == said


def test_digit_by_digit():
    assert spoken_address("2304 N 2ND ST", digit_by_digit) == (
        "two-three-zero-four north Second Street"
    )
    assert digit_by_digit("07-b") == "zero-seven-B"


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ("87 year old female, alert.", "eighty seven year old female, alert"),
        ("102-year-old male", "one hundred two year old male"),
        ("45 y/o M\nchest pain", "forty five year old male chest pain"),
        ("6yo female", "six year old female"),
        ("3 month old", "three month old"),
        ("2 young men, 1.5 year old", "2 young men, 1.5 year old"),
    ],
)
def test_ages_are_said_in_words(typed, said):
    assert voice.spoken_details(typed) == said


def test_empty_phrases_drop_out_and_parts_stay_text():
    parts = {"units": "E1", "location": "{units}, rear"}
    assert voice.speak(voice.NORMAL, parts) == "E1, {units}, rear, E1."


@pytest.mark.parametrize(
    ("script", "cause"),
    [
        ("{units.name}, {cautions}", "is not a placeholder"),
        ("{units}, {cautions}, {nature", "not paired"),
        ("{nature}, {cautions}", "must name the units"),
        ("{units}, {nature}", "must have {cautions}"),
    ],
)
def test_a_bad_script_is_refused(script, cause):
    with pytest.raises(NotUnderstood, match=cause):
        voice.check_script(script)
