from django.core.management import call_command

from dispatch.incidents.forms import INCIDENT_FORMS


def test_the_schema_is_valid_openapi(db, tmp_path):
    written = tmp_path / "schema.yaml"
    call_command("spectacular", validate=True, fail_on_warn=True, file=written)
    assert "/api/v1/incidents/" in written.read_text()


def test_requests_are_described_from_their_forms(api):
    paths = api.get("schema/").json()["paths"]

    def body(route):
        return paths[f"/api/v1/{route}"]["post"]["requestBody"]["content"]["application/json"][
            "schema"
        ]

    assert all(f"/api/v1/incidents/{{number}}/{slug}/" in paths for slug in INCIDENT_FORMS)
    call = body("incidents/")
    assert call["required"] == ["nature"]
    assert call["properties"]["latitude"] == {"type": "number", "minimum": -90, "maximum": 90}
    assert set(call["properties"]["response_code"]["enum"]) == {"2", "3", "none"}
    assert body("incidents/{number}/dispatch/")["properties"]["units"]["type"] == "array"
    assert "201" in paths["/api/v1/incidents/"]["post"]["responses"]
    for route, expected in [("rspreq", {"nature", "als"}), ("incidents", {"q", "after"})]:
        assert expected <= {
            each["name"] for each in paths[f"/api/v1/{route}/"]["get"]["parameters"]
        }


def test_every_operation_describes_its_errors_and_every_list_its_paging(api):
    paths = api.get("schema/").json()["paths"]
    for path, operations in paths.items():
        assert all({"4XX", "503"} <= set(each["responses"]) for each in operations.values()), path
    asked = {each["name"] for each in paths["/api/v1/neris/"]["get"]["parameters"]}
    assert {"after", "cursor", "page_size"} <= asked
