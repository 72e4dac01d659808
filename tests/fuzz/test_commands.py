"""Whatever is typed on the command line gets an answer or a refusal, which changes nothing."""

import re
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dispatch.commands.completion import LIMIT, hint_for
from dispatch.commands.registry import COMMANDS
from dispatch.commands.selection import run_at_console
from dispatch.incidents.models import Alert
from dispatch.rules.errors import Conflict, Forbidden, NotUnderstood
from tests.desk import actor
from tests.fuzz import odd
from tests.fuzz.effort import EFFORT, SEED, examples
from tests.incidents import test_state_machine as shift

FORMS = shift.forms(
    *(shift.CALLS, shift.SENDING, shift.RESPONDING, shift.LEAVING, shift.ON_SCENE, shift.RADIO),
    shift.CORRECTIONS,
    """HELP | HELP DISP | ALERTS | VOICEQ | REF code 4 | RSPREQ {nature}, CTY ALS LAKE
    | RSPREQ {nature} SUB AT 2026-06-01 12:00 | ROAD CLOSE 30 7TH ST @ {place} ; flooded
    | WF {inc} AT {time} | PAC {inc} ROOF | CO {inc} | PAR {inc} {busy} AT {time}""",
)


def fillings(incidents):
    return shift.WORDS | {
        "inc": [*map(str, incidents), "E1"],
        "unit": ["E3", "E5", "R2"],
        "busy": ["E1", "L1", "E2", "E8"],
        "alert": [str(key) for key in Alert.objects.values_list("pk", flat=True)],
        "entry": [f"{incidents[0]} {seq}" for seq in range(1, 20)],
        "time": ["12:00", "2026-06-01T12:00:00-07:00"],
        "place": ["Marina", "100 N 7th St", "7th St / Main", "33.01, -112.0", "nowhere"],
    }


def filled_in(form, words, choose):
    return re.sub(r"{(\w+)}", lambda blank: choose(words[blank[1]]), form)


def lines(incidents):
    words = fillings(incidents)

    @st.composite
    def line(draw):
        form = draw(st.sampled_from(FORMS))
        return filled_in(form, words, lambda among: draw(st.sampled_from(among)))

    return line()


@pytest.fixture
def type_line(trials):
    before = shift.records()

    def typed(who, line, selected):
        with trials.of(line, who.name, str(selected)):
            try:
                said = run_at_console(who, line, selected)
                trials.answers["done"] += 1
            except (NotUnderstood, Forbidden, Conflict) as refusal:
                said = str(refusal)
                trials.answers[type(refusal).__name__] += 1
                assert not trials.wrote or shift.records() == before, "A refusal changed something."
            assert said.encode().strip(), "Nothing was said."

    return typed


def test_any_line_is_answered_or_refused(cad, incidents, trials, type_line):
    people = [cad.actor, cad.actor, actor("unit", unit="E1"), actor("viewer")]

    @examples(250)
    @given(
        st.sampled_from(people),
        odd.spoiled(lines(incidents)) | odd.spoiled(lines(incidents)).map(str.lower) | st.text(),
        st.sampled_from([None, *incidents]),
    )
    def attempt(who, line, selected):
        type_line(who, line, selected)

    attempt()
    trials.assert_no_faults()
    assert trials.answers["done"] > 10


def test_every_word_meets_odd_arguments(cad, incidents, trials, type_line):
    """One slip in an otherwise good line gets furthest."""
    assert {form.split()[0] for form in FORMS} >= set(COMMANDS)
    random, good = Random(SEED), fillings(incidents)
    for form in FORMS * 3 * EFFORT:
        parts = filled_in(form, good, random.choice).split()
        at = random.randint(1, len(parts))
        parts[at : at + 1] = [random.choice(odd.TEXTS)]
        type_line(cad.actor, " ".join(parts), None)
    trials.assert_no_faults()


def test_any_unfinished_line_gets_a_hint(cad, incidents, trials):
    @examples(200)
    @given(odd.spoiled(lines(incidents)), st.integers(0, 30), st.sampled_from([None, *incidents]))
    def attempt(line, unwritten, selected):
        line = line[: max(len(line) - unwritten, 0)]
        with trials.of(line, str(selected)):
            hint = hint_for(cad.actor, line, selected)
            trials.answers["options" if hint.options else "none"] += 1
            assert line.endswith(hint.typed)
            assert len(hint.options) <= LIMIT
            assert not trials.wrote

    attempt()
    trials.assert_no_faults()
    assert trials.answers["options"] > 10
