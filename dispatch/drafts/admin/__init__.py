"""The drafts' own pages. The hook in every table's form is in `dispatch.audit.admin.drafting`."""

from dispatch.drafts.admin import drafts  # noqa: F401
