// "Try it here": asks what the form, as it stands, would send. It follows later edits.
"use strict";

document.addEventListener("DOMContentLoaded", () => {
  const PAUSE_MS = 400;
  const FIELDS = ["requirements", "response_type", "nature", "jurisdiction", "zone", "zone_group", "mode", "schedule"];
  const panel = document.getElementById("trial");
  if (!panel) return;
  const place = panel.querySelector("input");
  const outcome = panel.querySelector(".trial-outcome");
  const saved = JSON.parse(document.getElementById("trial-saved").textContent);
  const form = place.form;
  let latest = 0;

  async function run() {
    const turn = ++latest;
    const query = new URLSearchParams({ place: place.value, draft: form.elements.in_draft?.value ?? "" });
    for (const name of FIELDS) query.set(name, form.elements[name]?.value ?? saved[name] ?? "");
    const response = await fetch(`${panel.dataset.url}?${query}`).catch(() => null);
    const html = response?.ok && !response.redirected && (await response.text());
    if (turn !== latest) return;
    if (html) outcome.innerHTML = html;
    else outcome.textContent = "This could not be tried just now.";
  }

  panel.querySelector("button").addEventListener("click", run);
  place.addEventListener("keydown", (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault(); // Enter would save the form
    run();
  });
  // Choosing a place is not an unsaved change.
  place.addEventListener("change", (event) => event.stopPropagation());
  place.addEventListener("input", (event) => {
    event.stopPropagation();
    if ([...place.list.options].some((option) => option.value === place.value)) run();
  });

  let pause;
  form.addEventListener("input", (event) => {
    if (!latest || !FIELDS.includes(event.target.name)) return;
    clearTimeout(pause);
    pause = setTimeout(run, PAUSE_MS);
  });
});
