// A press on the unit's keypad is kept until the center has answered it, and they go in order.
import { now } from "./clock.js";
import { askForNews } from "./regions.js";
import { newKey } from "./resending.js";

const TIMEOUT_MS = 4000;
// A press that has waited this long is sent with the time at which it was made.
const LATE_MS = 2000;
const act = document.getElementById("act");
const notice = document.getElementById("notice");
const list = document.getElementById("presses");
const store = `presses:${list.dataset.unit}`;

const waiting = JSON.parse(localStorage.getItem(store) ?? "[]");
let sending = false;

function keep() {
  localStorage.setItem(store, JSON.stringify(waiting));
  show();
}

function show() {
  const held = waiting.length > 0 && (waiting[0].tried || waiting.length > 1);
  list.hidden = !held;
  list.textContent = `Not sent yet: ${waiting.map(({ label }) => label).join(", ")}. Use the radio if it is urgent.`;
  // The screen is behind the crew, so any next status may be the right one.
  for (const key of document.querySelectorAll(".keypad [name=status]:is(:disabled, [data-dimmed])")) {
    key.disabled = !held;
    key.toggleAttribute("data-dimmed", held);
  }
}

// Resolves to the center's answer, or to nothing if there was none.
async function send(press, withTime) {
  const body = new URLSearchParams({ ...press.values, _once: press.key });
  body.set("csrfmiddlewaretoken", act.elements.csrfmiddlewaretoken.value);
  if (withTime) body.set("_pressed_at", press.at);
  try {
    const options = { method: "POST", body, headers: { "HX-Request": "true" } };
    const answer = await fetch(press.url, { ...options, signal: AbortSignal.timeout(TIMEOUT_MS) });
    if (answer.headers.get("Console-Part")) return { status: answer.status, html: await answer.text() };
  } catch {
    // It stays in the list.
  }
}

async function sendWaiting() {
  if (sending) return;
  sending = true;
  const refusals = new Set();
  while (waiting.length) {
    const [press] = waiting;
    const late = now() - Date.parse(press.at) > LATE_MS;
    let answer = await send(press, late);
    // Better on record at the wrong time than not at all.
    if (late && answer?.status === 400) answer = await send(press, false);
    if (!answer) {
      press.tried = true;
      keep();
      break;
    }
    waiting.shift();
    keep();
    if (answer.status !== 200) refusals.add(answer.html);
    notice.innerHTML = [...refusals].join("") || answer.html;
    askForNews();
  }
  sending = false;
}

window.addEventListener(
  "submit",
  (event) => {
    const key = event.submitter;
    if (event.target !== act || !key?.closest(".keypad")) return;
    event.preventDefault();
    event.stopPropagation();
    if (waiting.at(-1)?.id === key.id && waiting.at(-1).url === key.formAction) return;
    waiting.push({
      id: key.id,
      url: key.formAction,
      values: key.name ? { [key.name]: key.value } : {},
      label: (key.querySelector("b") ?? key).textContent,
      at: now().toISOString(),
      key: newKey(),
    });
    keep();
    sendWaiting();
  },
  { capture: true },
);

// A refusal stays until it has been seen, and a phone has no Escape key.
notice.addEventListener("click", ({ target }) => target.closest(".refused") && notice.replaceChildren());
document.addEventListener("console:updated", show);
window.addEventListener("online", sendWaiting);
setInterval(sendWaiting, 1000);
show();
