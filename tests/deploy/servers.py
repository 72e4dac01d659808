"""A PostgreSQL 15 and a Redis, as somebody else would run them for a center."""

import tempfile
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import quote

import psycopg
import pytest

from dispatch.runtime import children, postgres_programs
from dispatch.runtime.addresses import DATABASE_USER, REDIS_SOCKET
from dispatch.runtime.folder import DataFolder
from dispatch.runtime.postgres import Postgres
from tests.deploy.machines import needed

POSTGRES_15 = (
    "/usr/lib/postgresql/15/bin",
    "/usr/pgsql-15/bin",
    "/opt/homebrew/opt/postgresql@15/bin",
)


@contextmanager
def outside_servers():
    """Yields their addresses. The database is empty, and its owner is no superuser."""
    programs = Path(needed("postgres", *POSTGRES_15)).parent
    with tempfile.TemporaryDirectory(prefix="alarmroom-test-") as scratch:
        folder = DataFolder(Path(scratch))
        host = str(folder.socket_path(folder.cluster))
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(postgres_programs, "programs", lambda: programs)
            with Postgres(folder, {"fsync": "off"}).in_use():
                with psycopg.connect(
                    host=host, user=DATABASE_USER, dbname="postgres", autocommit=True
                ) as server:
                    assert server.info.server_version // 10_000 == 15
                    server.execute("CREATE ROLE cad LOGIN")
                    server.execute("CREATE DATABASE center OWNER cad")
                    for name, encoding in [("bytes", "SQL_ASCII"), ("c_locale", "UTF8")]:
                        server.execute(
                            f"CREATE DATABASE {name} OWNER cad"
                            f" TEMPLATE template0 ENCODING {encoding} LOCALE 'C'"
                        )
                patch.undo()
                redis = children.redis(folder)
                redis.start()
                try:
                    yield {
                        "DATABASE_URL": f"postgres://cad@{quote(host, safe='')}/center",
                        "REDIS_URL": f"unix://{folder.socket_path(folder.run / REDIS_SOCKET)}",
                    }
                finally:
                    redis.kill()
