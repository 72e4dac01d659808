"""The dispatcher's manual keeps up with the commands and the forms."""

import re
from pathlib import Path

from dispatch.commands.run import COMMANDS
from dispatch.incidents.forms import CENTER_FORMS, INCIDENT_FORMS, UNIT_FORMS

FOLDER = Path(__file__).parents[3] / "docs" / "dispatcher"
MANUAL = "\n".join(page.read_text() for page in sorted(FOLDER.glob("*.md")))


def test_it_has_the_forty_procedures():
    procedures = (FOLDER / "procedures.md").read_text()
    assert re.findall(r"^(\d+)\. ", procedures, re.MULTILINE) == [str(n) for n in range(1, 41)]


def test_it_has_every_cad_word():
    assert set(COMMANDS) - set(re.findall(r"`(\w+)[ `]", MANUAL)) == set()


def test_it_names_every_form_by_its_title_and_slug():
    registries = (INCIDENT_FORMS, UNIT_FORMS, CENTER_FORMS)
    forms = {(str(form.title), slug) for each in registries for slug, form in each.items()}
    named = set(re.findall(r"\*([^*\n]+)\* \(`([a-z0-9-]+)`\)", MANUAL)) - {("Title", "slug")}
    assert named == forms - {("Report position", "position")}  # A terminal sends that itself.
