// Each sending has a key. One that got no answer keeps it, so the server can tell it is a repeat.
const FIELD = "_once";
// Counted only while the page is current. Any later, the same press is meant as a new action.
const KEPT_SECONDS = 120;
const stale = document.getElementById("stale");
const inDoubt = new Map();

export const newKey = () => crypto.getRandomValues(new Uint32Array(4)).join("-");

function contentOf({ path, formData }) {
  const fields = [...formData].filter(([name]) => name !== FIELD && name !== "csrfmiddlewaretoken");
  return JSON.stringify([path, fields]);
}

document.addEventListener("htmx:configRequest", ({ detail: sending }) => {
  if (sending.verb === "get") return;
  sending.content = contentOf(sending);
  sending.key = inDoubt.get(sending.content)?.key ?? newKey();
  sending.parameters[FIELD] = sending.key;
});

export const answered = (sending) => inDoubt.delete(sending.content);
export const isInDoubt = (sending) => inDoubt.has(sending.content);
export const doubt = ({ content, key }) => inDoubt.set(content, { key, left: KEPT_SECONDS });

setInterval(() => {
  for (const [content, kept] of inDoubt) if (stale.hidden && --kept.left <= 0) inDoubt.delete(content);
}, 1000);

// A form that leaves the page is repeated by reloading, or from the page that reports the outage.
let pageKey;
window.addEventListener("pageshow", () => (pageKey = newKey()));
window.addEventListener("submit", ({ target: form, defaultPrevented }) => {
  if (defaultPrevented || form.method !== "post") return;
  const made = Object.assign(document.createElement("input"), { type: "hidden", name: FIELD });
  (form.elements[FIELD] ?? form.appendChild(made)).value = pageKey ??= newKey();
});
