// Call entry: its clock, its suggestions, and the outlook that follows the typing.
import { PLACING, addressField } from "./address-field.js";
import { pauseForOpenCall } from "./call-pause.js";
import { now, tick } from "./clock.js";
import { combobox } from "./combobox.js";

const form = document.getElementById("call");
const { began_at: began, nature, address, comments } = form.elements;
const shown = document.getElementById("began");
const outlook = document.getElementById("outlook");
const DECIDING = ["nature", ...PLACING, "als", "immediate", "offered_call"];
const LOOK_AGAIN_MS = 4000;
const RESEND_MS = 3000;

function showClock() {
  shown.hidden = !began.value;
  shown.querySelector(".age").dataset.since = began.value;
  tick();
}

// A call begins at the first keystroke, however long the empty form has been waiting.
form.addEventListener("input", () => {
  const typed = [...form.querySelectorAll("input[type=text], textarea")].some((box) => box.value);
  began.value = typed ? began.value || now().toISOString() : "";
  showClock();
});

const field = addressField(form, outlook, { deciding: DECIDING, next: comments });

// Someone else may be entering the same fire at this moment.
setInterval(() => began.value && !document.hidden && field.lookSoon(), LOOK_AGAIN_MS);

outlook.addEventListener("click", ({ target }) => {
  if (!target.closest("[data-show-map]")) return;
  form.querySelector("details").open = true;
  document.querySelector("[data-map]").scrollIntoView({ block: "center" });
});

nature.addEventListener("combobox:chosen", () => document.activeElement === nature && address.focus());
comments.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || event.shiftKey || event.isComposing) return;
  event.preventDefault();
  form.requestSubmit();
});

// Before the listener below, to which a paused sending must not count as one.
pauseForOpenCall(form, outlook, field);

// The server makes one incident of a form sent twice. This spares the first answer being cut off.
let sentAt = -Infinity;
// On the window, and so after live.js: a sending that it held back does not count.
window.addEventListener("submit", (event) => {
  if (event.target !== form || event.defaultPrevented) return;
  if (event.timeStamp - sentAt < RESEND_MS) event.preventDefault();
  else sentAt = event.timeStamp;
});

document.getElementById("look").hidden = true;
combobox(nature);
showClock();
