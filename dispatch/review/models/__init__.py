from dispatch.review.models.notes import ReviewNote
from dispatch.review.models.previews import Preview

__all__ = ["Preview", "ReviewNote"]
