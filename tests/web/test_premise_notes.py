from dispatch.backoffice.base.history import admin_url
from tests.backoffice.pages import url_of
from tests.builders import north
from tests.drafts.pages import Drafter

CODE = "Gate code 4711"


def test_a_viewer_learns_that_there_is_a_note_but_not_what_it_says(cad, town, sign_in):
    note = town.premise_notes.create(address="1 MAIN ST", kind="access", text="None")
    note.text = CODE
    note.save()
    call = cad.enter("TREE", address="1 MAIN ST", **north(0))
    chief, viewer = Drafter(sign_in("admin")), sign_in("viewer")
    chief.save(note, text=f"{CODE}#")
    for address in [
        f"/incidents/{call.number}/history/",
        f"/api/v1/incidents/{call.number}/history/",
        "/queue/",
        "/api/v1/config/premise_notes/",
        "/admin/audit/?format=csv",
        admin_url(note, "changelist"),
        admin_url(note, "export_csv"),
        url_of(note, "history"),
        url_of(chief.draft),
    ]:
        assert CODE.encode() in chief.client.get(address).getvalue(), address
        assert CODE.encode() not in viewer.get(address).getvalue(), address
    assert "<strong>Access.</strong> Your role may not see the note." in viewer.get("/queue/").text
