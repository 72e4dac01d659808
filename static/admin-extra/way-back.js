// Unfold's delete link drops the list's filters, and with them the way back to the matrix.
"use strict";

document.addEventListener("DOMContentLoaded", () => {
  const _changelist_filters = new URLSearchParams(location.search).get("_changelist_filters");
  const link = document.querySelector('#submit-row a[href$="/delete/"]');
  if (link && _changelist_filters) link.search = new URLSearchParams({ _changelist_filters });
});
