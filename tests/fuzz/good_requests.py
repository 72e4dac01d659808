"""Requests that the API would accept, or nearly: real codes, numbers and rows."""

from functools import cache

from dispatch.incidents.models import Alert
from tests.builders import north

# By a field's name, for the fields that the schema can only call text or a number.
VALUES = {
    **north(1),
    **dict.fromkeys(("unit", "instead_of"), "E1"),
    **dict.fromkeys(("address", "place"), "100 N 7th St"),
    "after": "2026-01-01T00:00:00Z",
    "alarm_type": "STRUCT",
    "before": "2027-01-01T00:00:00Z",
    "channel": "A7",
    "direction": "N",
    "hospital": "GEN",
    "item": "1",
    "jurisdiction": "CTY",
    "level": 2,
    "line": "NOTE E1 Dog in yard",
    "milestone": "PAC",
    "moves": "E9 2",
    "nature": "HOUSE",
    "requirements": "2 ENG",
    "station": "2",
    "status": "CO",
    "to": "STR1A",
    "units": ["E1"],
}
# Optional by the schema, but the request is refused without.
NEEDED = {"latitude", "longitude", "nature", "text"}
# What makes a copy of a row a new row.
FRESH = {"code": "NEW", "username": "new", "term": "New", "name": "New", "level": 12}


class GoodRequests:
    def __init__(self, read, incidents):
        self.numbers = [incident.number for incident in incidents]
        self.values = VALUES | dict.fromkeys(("incident", "original"), self.numbers[1])
        self.rows = cache(lambda table: read(f"/api/v1/config/{table}/")["results"])

    def request(self, operation, random):
        """The arguments of a Schemathesis case."""
        fields, required = fields_of(operation)
        path = {"number": random.choice(self.numbers[:1] * 3 + self.numbers)}
        path["unit"] = random.choice(["E1", "E3", "E8"])
        path["station"] = "1"
        if "/config/" in operation.path:
            row = random.choice(self.rows(operation.path.split("/")[4]))
            path["id"] = row["id"]
            values = {name: row[name] for name in fields if name in row and operation.body}
            if operation.method == "post":
                values |= {name: value for name, value in FRESH.items() if name in fields}
                values |= {"password": "correct horse battery"} if "password" in fields else {}
                values |= {"jurisdiction": "SUB"} if "jurisdiction" in fields else {}
        else:
            path["id"] = Alert.objects.latest("pk").pk
            wanted = sorted(fields.keys() & {*required, *NEEDED})
            values = {name: self._value(name, fields[name], random) for name in wanted}
        path = {each.name: path[each.name] for each in operation.path_parameters}
        if operation.body:
            return {"path_parameters": path, "body": values, "media_type": "application/json"}
        return {"path_parameters": path, "query": values}

    def _value(self, name, field, random):
        if "enum" in field:
            return random.choice(field["enum"])
        return self.values.get(name, 5 if field["type"] == "integer" else "Smoke")


def fields_of(operation):
    """The described fields of the body, or else of the query, and the names of those required."""
    for body in operation.body:
        schema = body.definition["schema"]
        return schema["properties"], schema.get("required", [])
    fields = {each.name: each.definition["schema"] for each in operation.query}
    return fields, [each.name for each in operation.query if each.is_required]
