"""RSPREQ by words of a description, on the shipped Phoenix region."""

import pytest

from dispatch.plans.models import Nature
from dispatch.rules.errors import NotUnderstood
from tests.desk import Desk


@pytest.fixture
def cad(clock, phoenix):
    return Desk(clock)


def test_words_find_the_nature_on_the_cad_line(cad):
    assumed = "\nNo jurisdiction was named, so this is for Phoenix (PHX)."
    for words, codes, note in [
        ("chest pain", "CP, PHX", assumed),
        ("pain chest, TMP", "CP, TMP", ""),
        ("house fire tmp", "HOUSE TMP", ""),
        ("cardiac arrest, child, PEO", "CODEC PEO", ""),
        ("ill person ALS", "ILL PHX ALS", assumed),
        ("HOUSE", "HOUSE PHX", assumed),
    ]:
        assert cad(f"RSPREQ {words}") == cad(f"RSPREQ {codes}") + note
    assert cad("RSPREQ chest pain AT 2026-06-01 12:00").count("CP Chest pain") == 1
    with pytest.raises(NotUnderstood, match="Did you mean PHX"):
        cad("RSPREQ chest pain, PHZ")


def test_every_description_finds_its_own_nature(cad):
    for nature in Nature.objects.all():
        try:
            answer = cad(f"RSPREQ {nature.description}, TMP")
        except NotUnderstood as several:
            answer = str(several)
        assert str(nature) in answer


def test_one_match_is_answered_and_several_are_listed_everywhere(cad, sign_in):
    client = sign_in("dispatcher")

    def ask(route, nature):
        return client.get(route, {"nature": nature, "jurisdiction": "PHX"})

    assert ask("/api/v1/rspreq/", "chest pain").json()["nature"] == "CP"
    assert ask("/rspreq/", "chest pain").context["answer"].nature.code == "CP"
    arrests = ["CODE", "CODEC", "CODEP"]
    assert ask("/api/v1/rspreq/", "cardiac").json()["suggestions"] == arrests
    assert [code for code, _query in ask("/rspreq/", "cardiac").context["near"]] == arrests
    with pytest.raises(NotUnderstood, match="fits 3 natures: CODE Cardiac arrest; CODEC"):
        cad("RSPREQ cardiac")
