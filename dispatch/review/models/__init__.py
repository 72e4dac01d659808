from dispatch.review.models.previews import Preview

__all__ = ["Preview"]
