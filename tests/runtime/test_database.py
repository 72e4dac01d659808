import pytest
from django.db import connection


@pytest.mark.django_db
def test_the_embedded_server_opens_no_port_and_knows_letters_beyond_ascii():
    with connection.cursor() as cursor:
        cursor.execute("SELECT current_setting('listen_addresses'), upper('peña')")
        assert cursor.fetchone() == ("", "PEÑA")
