// An emergency is confirmed only on purpose. It never takes the focus, so typing goes on under it.
const SETTLE_MS = 1000;
const CONFIRM = ".emergency button";
const title = document.title;
const shownAt = new Map();
let typedAt = -Infinity;

const settled = (since) => performance.now() - since >= SETTLE_MS;

function look() {
  const first = document.querySelector(".emergency p");
  document.title = first ? `⚠ ${first.firstChild.textContent.trim()}` : title;
  for (const button of document.querySelectorAll(CONFIRM)) {
    if (!shownAt.has(button.id)) {
      shownAt.set(button.id, performance.now());
      setTimeout(look, SETTLE_MS + 10);
    }
    button.ariaDisabled = String(!settled(shownAt.get(button.id)));
  }
}

function onKey(event) {
  if (event.key.length === 1 && !event.target.matches(CONFIRM)) typedAt = performance.now();
  const button = document.querySelector(CONFIRM);
  if (!button || event.key !== "Enter" || !event.ctrlKey || !event.shiftKey) return;
  event.preventDefault();
  event.stopPropagation();
  if (!event.repeat) button.form.requestSubmit(button);
}

// Ignores a click aimed at what was there a moment ago, and a typist's Tab and space.
function onClick(event) {
  const button = event.target.closest(CONFIRM);
  if (!button) return;
  const byKey = event.detail === 0;
  if (!settled(shownAt.get(button.id)) || (byKey && !settled(typedAt))) event.preventDefault();
}

addEventListener("keydown", (event) => event.key && onKey(event), true);
addEventListener("click", onClick, true);
document.addEventListener("console:updated", look);
look();
