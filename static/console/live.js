// Keeps a page's live regions current, and shows what its actions answer. See consoles/live.py.
const poll = document.getElementById("poll");
const stale = document.getElementById("stale");
const notice = document.getElementById("notice");
const SOON_MS = 250;

const askForNews = () => poll.dispatchEvent(new Event("news"));
const isOurs = (xhr) => xhr.getResponseHeader("Console-Part") !== null;
const on = (name, handle) => document.addEventListener(`htmx:${name}`, (e) => handle(e.detail));

function hurryIfAwaited() {
  if (document.querySelector("[data-soon]")) setTimeout(askForNews, SOON_MS);
}

on("configRequest", ({ elt, headers }) => {
  if (elt !== poll) return;
  const regions = [...document.querySelectorAll("[data-digest]")];
  headers["Console-Seen"] = regions.map((region) => region.dataset.digest).join(" ");
});

// A refusal is shown like any answer. A sign-in page or a proxy's error never is.
on("beforeSwap", (detail) => {
  detail.shouldSwap = isOurs(detail.xhr);
});

// A region that is replaced keeps what was opened and unticked in it.
on("oobBeforeSwap", ({ target, fragment }) => {
  for (const old of target.querySelectorAll("details[id], input[type=checkbox][id]")) {
    const next = fragment.querySelector(`#${CSS.escape(old.id)}`);
    const property = old.matches("details") ? "open" : "checked";
    if (next) next[property] = old[property];
  }
});

on("afterRequest", ({ requestConfig, xhr }) => {
  const sender = requestConfig.elt;
  stale.hidden = isOurs(xhr);
  if (sender === poll) {
    if (isOurs(xhr)) hurryIfAwaited();
  } else if (isOurs(xhr)) {
    if (xhr.status === 200) clearWhatWasSent(sender, requestConfig.formData);
    askForNews();
  } else {
    const text = "No answer came. Check the history before you repeat that.";
    notice.replaceChildren(
      Object.assign(document.createElement("p"), { className: "notice refused", textContent: text }),
    );
  }
});

// Each press of a one-click button is a request of its own, so that quick presses all arrive.
const pressed = new Set();
document.getElementById("act").addEventListener("submit", (event) => {
  event.preventDefault();
  const { id, formAction, name, value } = event.submitter;
  if (pressed.has(id)) return;
  pressed.add(id);
  const source = event.target.appendChild(document.createElement("span"));
  const finish = () => {
    pressed.delete(id);
    source.remove();
  };
  const values = name ? { [name]: value } : {};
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
hurryIfAwaited();
