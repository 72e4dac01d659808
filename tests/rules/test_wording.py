import pytest

from dispatch.rules.notation import read
from dispatch.rules.wording import describe

LABELS = {
    "ENG": "engine",
    "LAD": "ladder",
    "RES": "rescue",
    "ALS": "ALS unit",
    "MPW": "staffed company",
    "BUS": "bus",
    "EXT": "unit with extrication tools",
    "E8": "Engine 8",
    "E19": "Engine 19",
}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("3 ENG", "3 engines"),
        ("(2 ALS)", "2 ALS units"),
        ("2 MPW", "2 staffed companies"),
        ("2 BUS", "2 buses"),
        ("2 EXT", "2 units with extrication tools"),
        ("RES within 4 mi", "1 rescue within 4 miles"),
        ("RES within 1 km", "1 rescue within 1 kilometer"),
        ("E8 within 7.5 min", "Engine 8 within 7.5 minutes"),
        ("ENG|LAD", "1 engine or ladder"),
        ("2 ENG|LAD|RES", "2 engines, ladders or rescues"),
        ("E8|LAD", "1 ladder or Engine 8"),
        ("2 E8|E19|C307", "2 of Engine 8, Engine 19 or C307"),
        ("2 FOAM", "2 FOAM"),
    ],
)
def test_describe(text, words):
    assert describe(read(text)[0], LABELS, {"E8", "E19", "C307"}) == words
