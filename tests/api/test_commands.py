def test_a_line_is_run(api):
    assert "2 ENG, LAD, BC" in api.post("commands/", line="rspreq house, cty").json()["text"]


def test_each_kind_of_refusal_has_its_status(api, api_as):
    number = api.enter()
    for sender, line, status in [
        (api, "FLY E1", 400),
        (api, "", 400),
        (api, ["ACK", "E1"], 400),
        (api_as("viewer"), f"DISP #{number}", 403),
        (api, f"REOPEN #{number}", 409),
    ]:
        response = sender.post("commands/", line=line)
        assert response.status_code == status, line
        assert response.json()["detail"]
