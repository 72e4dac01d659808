// Sends a page's actions and shows what they answer. regions.js keeps the page current.
import { isMisaimed } from "./aim.js";
import { askForNews } from "./regions.js";
import { answered, doubt, isInDoubt } from "./resending.js";

const stale = document.getElementById("stale");
const notice = document.getElementById("notice");

const HELD_BACK =
  "Not sent: this page is out of date. Your text is kept. Send it when the banner has gone.";

const isOurs = (xhr) => xhr.getResponseHeader("Console-Part") !== null;
const on = (name, handle) => document.addEventListener(`htmx:${name}`, (e) => handle(e.detail));

function refuse(text) {
  notice.replaceChildren(
    Object.assign(document.createElement("p"), { className: "notice refused", textContent: text }),
  );
}

// Signing in again changes the CSRF token, and this page was drawn with the old one.
function renewTokens() {
  const token = document.cookie.match(/(?:^|; )csrftoken=(\w+)/)?.[1];
  if (!token) return;
  for (const field of document.getElementsByName("csrfmiddlewaretoken")) field.value = token;
}
for (const name of ["submit", "htmx:confirm", "console:updated"]) {
  document.addEventListener(name, renewTokens, { capture: true });
}

// A form that leaves the page would take its text to a sign-in page or an error.
window.addEventListener("submit", (event) => {
  if (stale.hidden || event.defaultPrevented || event.target.method !== "post") return;
  event.preventDefault();
  refuse(HELD_BACK);
});
document.addEventListener("console:current", () => {
  if (notice.textContent === HELD_BACK) refuse("Not sent yet. The page is current again: send it now.");
});

function checkAim(event) {
  if (!isMisaimed(event)) return;
  event.preventDefault();
  refuse("Not sent: the buttons changed as you clicked. Look, and click again.");
}
window.addEventListener("click", checkAim, { capture: true });

// A refusal is shown like any answer. A sign-in page or a proxy's error never is.
on("beforeSwap", (detail) => {
  detail.shouldSwap = isOurs(detail.xhr);
});

on("afterRequest", ({ requestConfig, xhr }) => {
  if (requestConfig.verb === "get") return;
  const outage = xhr.getResponseHeader("Console-Outage");
  if (isOurs(xhr)) {
    answered(requestConfig);
    if (xhr.status === 200) clearWhatWasSent(requestConfig.elt, requestConfig.formData);
  } else if (xhr.responseURL.includes("/login/")) {
    refuse("Not sent: your sign-in has ended. Your text is kept.");
  } else if (outage === "not-done" && !isInDoubt(requestConfig)) {
    refuse("Not done: the database is not answering. Your text is kept. Send it again in a moment.");
  } else {
    doubt(requestConfig);
    const why = outage ? "The database is not answering" : "No answer came";
    refuse(`${why}, so that may or may not have been done. Send it again: it will be done only once.`);
  }
  askForNews();
});

// Each press of a one-click button is a request of its own, so that quick presses all arrive.
const pressed = new Set();
document.getElementById("act").addEventListener("submit", (event) => {
  event.preventDefault();
  const { id, formAction, name, value, dataset } = event.submitter;
  if (pressed.has(id)) return;
  pressed.add(id);
  const source = event.target.appendChild(document.createElement("span"));
  const finish = () => {
    pressed.delete(id);
    source.remove();
  };
  const values = name ? { [name]: value } : {};
  const extra = document.getElementById(dataset.with);
  if (extra?.value) [values[extra.name], extra.value] = [extra.value, ""];
  htmx.ajax("POST", formAction, { source, values, target: notice }).then(finish, finish);
});

// Someone quick may already be typing the next line.
function clearWhatWasSent(form, sent) {
  for (const input of form.querySelectorAll("input")) {
    if (input.type === "text" && sent.getAll(input.name).includes(input.value)) input.value = "";
  }
}

document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") notice.replaceChildren();
});
document.addEventListener("visibilitychange", askForNews);
