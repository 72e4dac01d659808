from dispatch.exchange.calls import Options, import_calls
from dispatch.review.models import Preview
from dispatch.review.preview.running import request_preview
from dispatch.review.tasks import run_previews
from tests.builders import north


def test_old_imported_calls_are_replayed_whatever_times_they_lack(town, draft, tmp_path):
    place = "{},{}".format(*north(1).values())
    (path := tmp_path / "calls.csv").write_text(
        "id,type,unit,received,dispatched,on scene,latitude,longitude\n"
        f"1,Shrub,E1,2020-04-07 10:00,,2020-04-07 10:05,{place}\n"
        f"2,Shrub,E2,2020-04-08 10:00,2020-04-08 10:01,,{place}\n"
        f"3,Shrub,E3,2020-04-09 10:00,,,{place}\n"
        "4,Shrub,,2020-04-10 10:00,,,,\n"
    )
    import_calls(path, Options(natures={"Shrub": "TREE"}))
    request_preview(draft, draft.author)
    run_previews()
    preview = Preview.objects.get()
    assert (preview.calls, preview.findings["replayed"]) == (4, 3)
    assert f"{preview.until:%Y-%m-%d}" == "2020-04-10"
