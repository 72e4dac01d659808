const page = document.querySelector(".import");
const show = (selector, shown) => page.querySelector(selector)?.toggleAttribute("hidden", !shown);

// Reload and Back then ask how the import stands, and send nothing again.
history.replaceState(null, "", page.dataset.address);

// A second press would throw away the answer to the first, which may hold one-time links.
let pressedAt = -Infinity;
const IMPATIENCE_MS = 15000;
page.addEventListener("submit", (event) => {
  if (event.timeStamp - pressedAt < IMPATIENCE_MS) return event.preventDefault();
  pressedAt = event.timeStamp;
  show("[data-while-sending]", true);
});
addEventListener("pageshow", () => {
  pressedAt = -Infinity;
  show("[data-while-sending]", false);
});

const mapping = document.getElementById("import-mapping");

// What is applied is what was checked, so a correction must be checked first.
mapping?.addEventListener("input", () => {
  for (const button of page.querySelectorAll("[data-as-shown]")) button.disabled = true;
  show("[data-when-corrected]", true);
});

mapping?.addEventListener("click", ({ target }) => {
  if (!target.matches("[data-add-part]")) return;
  const parts = target.parentElement.querySelectorAll("select");
  const part = parts[0].cloneNode(true);
  part.value = "";
  part.ariaLabel += `, part ${parts.length + 1}`;
  target.before(part);
  part.focus();
});
