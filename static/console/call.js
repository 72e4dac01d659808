// Call entry: its clock, its suggestions, and the outlook that follows the typing.
import { now, tick } from "./clock.js";
import { combobox } from "./combobox.js";

const form = document.getElementById("call");
const { began_at: began, nature, address, comments, latitude, longitude } = form.elements;
const shown = document.getElementById("began");
const outlook = document.getElementById("outlook");
// Only these go in the URL: nothing about the caller or the patient does.
const DECIDING = "nature address latitude longitude station jurisdiction zone als immediate".split(" ");
const PAUSE_MS = 150;
const LOOK_AGAIN_MS = 4000;
const RESEND_MS = 3000;

function showClock() {
  shown.hidden = !began.value;
  shown.querySelector(".age").dataset.since = began.value;
  tick();
}

// A call begins at the first keystroke, however long the empty form has been waiting.
form.addEventListener("input", ({ target }) => {
  const typed = [...form.querySelectorAll("input[type=text], textarea")].some((box) => box.value);
  began.value = typed ? began.value || now().toISOString() : "";
  showClock();
  if (DECIDING.includes(target.name)) lookSoon();
});

let pause, looking, latest;
function lookSoon() {
  clearTimeout(pause);
  pause = setTimeout(look, PAUSE_MS);
}

async function look() {
  looking?.abort();
  const { signal } = (looking = new AbortController());
  const query = new URLSearchParams([...new FormData(form)].filter(([name]) => DECIDING.includes(name)));
  let html = '<p class="callout warning">No answer about this call. What you typed is kept.</p>';
  try {
    const response = await fetch(`${outlook.dataset.source}?${query}`, { signal, redirect: "error" });
    if (response.ok) html = await response.text();
  } catch {
    if (signal.aborted) return;
  }
  if (html !== latest) outlook.innerHTML = latest = html;
}

// Someone else may be entering the same fire at this moment.
setInterval(() => began.value && !document.hidden && lookSoon(), LOOK_AGAIN_MS);

// A point belongs to the address that it was chosen for, so it goes when that is changed.
let placedFor = address.value;
function place(point = ["", ""]) {
  [latitude.value, longitude.value] = point;
  placedFor = address.value;
  latitude.dispatchEvent(new Event("change", { bubbles: true }));
  lookSoon();
}
for (const field of [latitude, longitude]) field.addEventListener("input", () => (placedFor = address.value));
address.addEventListener("input", () => placedFor && latitude.value && place());
address.addEventListener("combobox:chosen", ({ detail }) => place(detail.point));

outlook.addEventListener("click", ({ target }) => {
  const { address: chosen, point, showMap } = target.closest("button")?.dataset ?? {};
  if (chosen) {
    address.value = chosen;
    place(point.split(" "));
    comments.focus();
  } else if (showMap !== undefined) {
    form.querySelector("details").open = true;
    form.querySelector("[data-map]").scrollIntoView({ block: "center" });
  }
});

nature.addEventListener("combobox:chosen", () => document.activeElement === nature && address.focus());
comments.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || event.shiftKey || event.isComposing) return;
  event.preventDefault();
  form.requestSubmit();
});

// The server makes one incident of a form sent twice. This spares the first answer being cut off.
let sentAt = -Infinity;
// On the window, and so after live.js: a sending that it held back does not count.
window.addEventListener("submit", (event) => {
  if (event.target !== form || event.defaultPrevented) return;
  if (event.timeStamp - sentAt < RESEND_MS) event.preventDefault();
  else sentAt = event.timeStamp;
});

document.getElementById("look").hidden = true;
form.querySelectorAll("[data-suggest]").forEach(combobox);
showClock();
