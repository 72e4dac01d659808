import io

import pytest
from django.core.management import call_command

from dispatch.exchange.imports.job import Choices, Job
from dispatch.exchange.imports.running import run


@pytest.fixture
def load(db, tmp_path):
    def command(text, *flags):
        path, out = tmp_path / "calls.csv", io.StringIO()
        path.write_text(text)
        call_command("import_data", "calls", path, *flags, stdout=out)
        return out.getvalue()

    return command


@pytest.fixture
def upload(db, tmp_path):
    """As the page runs it: a dry run, and then exactly what that showed."""

    def page(text, user=None, **answers):
        path = tmp_path / "calls.csv"
        path.write_text(text)
        how = {"choices": Choices(answers=answers), "asks": True, "user": user}
        shown = run(Job.of("calls", path, dry_run=True, **how)).fingerprint
        run(job := Job.of("calls", path, shown=shown, **how))
        return job

    return page
