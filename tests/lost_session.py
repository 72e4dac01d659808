"""A session that ends as a refusal is being rolled back. Django hides that failure."""

import psycopg
from django.db import connection

from dispatch.incidents.actions.sending import UnitTaken


def lose_unit_and_session(*_args, **_kwargs):
    session = connection.connection.info.backend_pid
    with psycopg.connect(**connection.get_connection_params()) as other:
        other.execute("SELECT pg_terminate_backend(%s, 30000)", [session])
    raise UnitTaken("The unit is taken.")
