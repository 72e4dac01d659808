// In a draft, a link from one form to another stays in the draft, so that no edit slips out of it.
"use strict";

for (const kind of ["click", "auxclick", "contextmenu"]) {
  document.addEventListener(kind, (event) => {
    const link = event.target.closest("form a[href]");
    if (!link || !/\/(change|add)\/$/.test(link.pathname)) return;
    const url = new URL(link.href);
    url.searchParams.set("draft", document.querySelector("[name=in_draft]").value);
    link.href = url;
  });
}
