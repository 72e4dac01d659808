import hashlib
import json
import zipfile

from django.db import connection

from tests.stored import RELEASES

SAMPLE = RELEASES / "0.1.0.zip"
FACTS = json.loads(SAMPLE.with_suffix(".json").read_text())


def sql(statement):
    with connection.cursor() as cursor:
        cursor.execute(statement)
        return cursor.fetchall() if cursor.description else None


def tables():
    return connection.introspection.table_names()


def everything():
    """Every row, sequence, index and trigger."""
    return {table: sorted(sql(f'SELECT t::text FROM "{table}" t')) for table in tables()} | {
        "sequences": sql("SELECT sequencename, last_value FROM pg_sequences ORDER BY 1"),
        "indexes": sql("SELECT indexname FROM pg_indexes WHERE schemaname = 'public' ORDER BY 1"),
        "triggers": sql(
            "SELECT pg_get_triggerdef(oid), tgenabled FROM pg_trigger"
            " WHERE NOT tgisinternal ORDER BY 1"
        ),
    }


def members(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def altered(path, changes=None, *, resign=True, **stated):
    """The sample with other members (None removes one) or other values in its manifest."""
    contents = members(SAMPLE) | (changes or {})
    manifest = json.loads(contents.pop("manifest.json"))
    contents = {name: data for name, data in contents.items() if data is not None}
    if resign:
        manifest["sha256"] = {n: hashlib.sha256(data).hexdigest() for n, data in contents.items()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in (contents | {"manifest.json": json.dumps(manifest | stated)}).items():
            archive.writestr(name, data)
    return path
