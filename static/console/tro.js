// The TRO's keyboard, and guards against a press that lands on a button which has just moved.
import "./term_finder.js";
import "./tro-places.js";
import "./tro-room.js";
import "./alerts.js";

const GLANCE_MS = 700;
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const focus = (selector, within = document) => within.querySelector(selector)?.focus();

// A form opens ready for typing. Once it is accepted, it is emptied and put away.
for (const sheet of all(".tro-sheet")) {
  sheet.querySelector("input:not([type=hidden]), select, a").autofocus = true;
  sheet.addEventListener("htmx:afterRequest", ({ detail: { xhr } }) => {
    if (xhr.status !== 200 || !xhr.getResponseHeader("Console-Part")) return;
    sheet.reset();
    sheet.togglePopover(false);
  });
  sheet.addEventListener("keydown", (event) => {
    if (event.key === "Escape") sheet.togglePopover(false);
    if (event.key === "Enter" && event.target.matches("select")) {
      event.preventDefault();
      sheet.requestSubmit();
    }
  });
}

// A form would hide the command line's hints.
document.getElementById("cad").addEventListener("focus", () => {
  for (const sheet of all(".tro-sheet")) sheet.togglePopover(false);
});

// Among the units and the checklist, up and down change the row; left and right, the button.
const ROWS = ".tro-unit .next, .tro-step:has(button)";
const STEPS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };
Object.assign(STEPS, { k: STEPS.ArrowUp, j: STEPS.ArrowDown });

function walk(event) {
  const row = event.target.closest(ROWS);
  if (!row || !STEPS[event.key] || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  event.stopPropagation();
  const [down, right] = STEPS[event.key];
  const [rows, buttons] = [all(ROWS, row.closest(".panel")), all("button", row)];
  const next = rows[rows.indexOf(row) + down];
  if (down) (next?.querySelector(".usual") ?? next?.querySelector("button"))?.focus();
  else buttons[buttons.indexOf(event.target) + right]?.focus();
}

// The top alert may have jumped the queue too lately to have been read.
let top = document.querySelector(".alert")?.id;
let jumpedAt = -Infinity;
// A pressed button goes, and would take the keyboard's place with it.
let place;

function onUpdate() {
  const now = document.querySelector(".alert")?.id;
  if (top && now !== top && document.getElementById(top)) jumpedAt = performance.now();
  top = now;
  if (!place || place.button.isConnected) return;
  if (document.activeElement === document.body) {
    const row = document.getElementById(place.row);
    const nextStep = document.querySelector(`#${CSS.escape(place.row)} ~ .tro-step button`);
    (row?.querySelector(".next .usual") ?? nextStep)?.focus();
  }
  place = null;
}

function onClick(event) {
  const button = event.target.closest(".tro button");
  if (!button) return;
  if (button.id === "to-units") focus(".tro-unit .next .usual");
  if (button.id === "to-checklist") focus(".tro-step button");
  if (button.form?.id !== "act") return;
  const unread = button.dataset.key === "c" && performance.now() - jumpedAt < GLANCE_MS;
  if (event.detail > 1 || unread) event.preventDefault();
  const row = button.closest(".tro-unit, .tro-step");
  place = row && event.detail === 0 ? { button, row: row.id } : null;
}

function onKey(event) {
  const presses = event.key === "Enter" && event.target.matches(".tro button");
  if (event.repeat && presses) event.preventDefault();
  walk(event);
}

addEventListener("keydown", onKey, true);
addEventListener("click", onClick, true);
document.addEventListener("console:updated", onUpdate);
document.getElementById("to-units")?.removeAttribute("hidden");
