def test_an_inherited_plan(api):
    answer = api.get("rspreq/", nature="house", jurisdiction="sub").json()
    assert (answer["nature"], answer["jurisdiction"]) == ("HOUSE", "SUB")
    assert (answer["response_type"], answer["requirements"]) == ("2-1", "2 ENG, LAD, BC")
    assert (answer["primary"], answer["secondary"]) == (["2 ENG", "LAD", "BC"], [])
    assert answer["primary_words"][0] == "2 engines"
    assert (answer["source"], answer["inherited"]) == ("inherited from CTY", True)


def test_sent_as_als(api):
    for als, secondary in [("1", ["(ALS)"]), ("0", []), ("no", []), ("", [])]:
        answer = api.get("rspreq/", nature="FALL", jurisdiction="CTY", als=als).json()
        assert answer["secondary"] == secondary


def test_a_terminal_may_ask(api_as):
    assert api_as("unit", unit="E1").get("rspreq/", nature="LOCK", jurisdiction="CTY").json()["aoi"]


def test_an_unknown_code_suggests_near_ones(api):
    response = api.get("rspreq/", nature="STR1", jurisdiction="CTY")
    assert (response.status_code, response.json()["suggestions"]) == (400, ["STR1A"])
    assert "jurisdiction" in api.get("rspreq/", nature="TREE").json()
