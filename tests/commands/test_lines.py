import io
import re

import pytest
from django.core.management import call_command

from dispatch.commands.registry import COMMANDS
from dispatch.incidents.models import Entry, Incident
from dispatch.rules.errors import NotUnderstood
from tests.desk import history


@pytest.mark.parametrize("line", ["RSPREQ HOUSE, SUB", "rspreq house sub", " Rspreq,house,,sub "])
def test_any_case_and_commas_or_spaces(cad, line):
    assert cad(line).splitlines()[:3] == [
        "HOUSE House fire in Suburb (SUB): inherited from CTY",
        "Response type 2-1: 2 ENG, LAD, BC",
        "Primary: 2 engines, 1 ladder, 1 battalion chief",
    ]


def test_an_incident_is_its_number_its_last_digits_or_a_unit_on_it(cad):
    fire = cad.respond("TREE")
    for reference in (str(fire), f"#{fire.number[-2:]}", f"# {fire.number}", "e1"):
        cad(f"NOTE {reference} Dog in yard, <b>Big</b>")
    assert history(fire, "note") == ["Dog in yard, <b>Big</b>"] * 4


def test_last_digits_that_fit_two_incidents_are_refused(cad):
    for number in ("A17", "B27"):
        Incident.objects.filter(pk=cad.enter("TREE").pk).update(number=number)
    with pytest.raises(NotUnderstood, match="#A17 or #B27"):
        cad("DISP #7")


@pytest.mark.parametrize(
    ("line", "answer"),
    [
        ("", "Type a command"),
        ("DSIP E1", "Did you mean DISP"),
        ("RSPREQ HOSE, CTY", "Did you mean HOUSE"),
        ("RSPREQ", "nature is missing. Expected: RSPREQ NATURE, "),
        ("ONS", "Expected: ONS UNIT…"),
        ("ONS E1 E99", 'Unknown unit "E99"'),
        ("UNAV E1 soon fuel", "whole number"),
        ("UNAV E1 10", "reason is missing"),
        ("UNAV E1 0 fuel", "minutes must be from 1"),
        ("WF E1 NOW", '"NOW" was not expected'),
        ("CO E1", "STATUS E1 CO, or MS E1 CO"),
        ("CLOSE #999999999", "No incident is numbered"),
        ("NOTE E1 \x00", "not text"),
        ("NOTE E1 " + "x" * 3000, "at most"),
    ],
    ids=lambda value: value[:20].strip("\x00"),
)
def test_a_bad_line_changes_nothing_and_says_what_was_expected(cad, line, answer):
    cad.respond("TREE")
    entries = Entry.objects.count()
    with pytest.raises(NotUnderstood, match=re.escape(answer)):
        cad(line)
    assert Entry.objects.count() == entries


def test_help_lists_every_command(cad):
    listed = cad("HELP")
    assert all(command.usage in listed for command in COMMANDS.values())
    assert cad("help unav").startswith("UNAV UNIT MINUTES REASON")


def test_the_cad_command_prints_the_answer(town):
    out = io.StringIO()
    call_command("cad", "RSPREQ TREE, CTY", stdout=out)
    assert "own plan of CTY" in out.getvalue()


def test_a_number_without_its_sign_gets_a_hint(cad):
    fire = cad.enter("TREE")
    for digits in (fire.number, fire.number[-3:]):
        with pytest.raises(NotUnderstood, match=f"For the incident, type {fire}"):
            cad(f"DISP {digits} E1")
