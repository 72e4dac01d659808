import pytest

from dispatch.exchange.importing import TableFile, import_files
from dispatch.exchange.problems import BadFile
from dispatch.exchange.tables import table_named


@pytest.fixture
def load(db):
    """`load(units="unit,station,…")` imports those tables together, and returns the report."""

    def run(*, user=None, dry_run=False, **tables):
        files = [
            TableFile(table_named(kind), f"{kind}.csv", text.encode())
            for kind, text in tables.items()
        ]
        return import_files(files, user=user, dry_run=dry_run)

    return run


@pytest.fixture
def errors(load):
    """The messages of an import that must be refused."""

    def run(**tables):
        with pytest.raises(BadFile) as refusal:
            load(**tables)
        return [str(error) for error in refusal.value.errors]

    return run
