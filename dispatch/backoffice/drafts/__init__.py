"""The drafts' own pages. The hook in every table's form is in `base.drafting`."""

from dispatch.backoffice.drafts import drafts  # noqa: F401
