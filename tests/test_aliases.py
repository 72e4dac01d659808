"""A program that was written against release 0.1.0 keeps working."""

import inspect
from graphlib import TopologicalSorter
from importlib import import_module
from pathlib import Path

import grimp
import pytest

from config import celery_app
from dispatch import aliases
from dispatch.region.models import Unit

RELEASED = Path(__file__).with_name("released_names.txt").read_text().splitlines()[1:]
TASKS = {
    *(f"dispatch.incidents.tasks.{name}" for name in ("run_due_work", "recommend", "fold_tallies")),
    *(f"dispatch.incidents.tasks.{name}" for name in ("send_notifications", "watch_coverage")),
    "dispatch.drafts.tasks.publish_drafts",
    "dispatch.review.tasks.run_previews",
    "dispatch.training.tasks.take_turn",
}


def test_each_released_name_is_at_its_old_path_with_its_old_parameters():
    for line in RELEASED:
        module, _, rest = line.partition(":")
        name, _, parameters = rest.removesuffix(")").partition("(")
        found = getattr(import_module(module), name)
        if parameters:
            by_position, _, by_name = (
                part.replace(",", " ").split() for part in parameters.partition("*")
            )
            now = inspect.signature(found)
            assert list(now.parameters)[: len(by_position)] == by_position, line
            now.bind(*by_position, **dict.fromkeys(by_name))


def test_an_old_path_gives_the_very_same_action(cad):
    from dispatch.incidents.actions import dispatching
    from dispatch.incidents.actions.sending.dispatching import dispatch

    assert dispatching.dispatch is dispatch
    assert dispatching.dispatch(cad.actor, cad.enter("TREE")).startswith("Dispatched E1")
    with pytest.raises(ImportError):
        from dispatch.incidents.actions.dispatching import no_such_action  # noqa: F401


def test_every_alias_leads_somewhere():
    assert all(import_module(home) for homes in aliases.MOVED.values() for home in homes)


def test_compiled_is_an_ordinary_queryset(town):
    from dispatch.memo.queries import compiled

    assert compiled(Unit).filter(code="E1").get() == Unit.objects.get(code="E1")


def test_queued_tasks_keep_their_names():
    celery_app.loader.import_default_modules()
    assert set(celery_app.tasks) >= TASKS


def test_no_modules_import_each_other_in_a_circle():
    """Only a model's annotations may name the models that refer to it."""
    graph = grimp.build_graph("dispatch", "config", exclude_type_checking_imports=True)
    TopologicalSorter(
        {m: graph.find_modules_directly_imported_by(m) for m in graph.modules}
    ).prepare()
    assert len(graph.modules) > 500
