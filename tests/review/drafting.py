from dispatch.plans.models import ResponseType
from dispatch.review.models import Preview
from dispatch.review.preview.running import request_preview
from dispatch.review.tasks import run_previews


def edit(draft, row, **after):
    before = {name: row.serializable_value(name) for name in after}
    draft.edits.create(
        table=row._meta.label_lower,
        key=row.pk,
        subject=str(row),
        before=before,
        after=after,
        author=draft.author,
    )
    draft.revision += 1
    draft.save()


def require(draft, response_type, requirements):
    edit(draft, ResponseType.objects.get(code=response_type), requirements=requirements)


def previewed(draft):
    request_preview(draft, draft.author)
    run_previews()
    return Preview.objects.get(draft=draft)


def findings(cad, draft):
    cad.clock.shift(1)
    preview = previewed(draft)
    assert preview.state == "done", preview.error
    return preview.findings
