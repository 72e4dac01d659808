// Keeps what is typed in a form with data-keep until it is accepted. See docs/dispatcher/consoles.md.
import { drop, read, write } from "./sign-in-store.js";
import { putBack, typedIn } from "./typed.js";

const KEPT = "form[data-keep], form#call";
// A call taken up again began when it began, and is entered once however often it is sent.
const CARRIED = "input[type=hidden]:is([name=began_at], [name=key])";
const names = new WeakMap();
const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
const leavesPage = (form) => !form.hasAttribute("hx-post");

// A form's address names its incident or unit. The command line's is in a field.
function nameOf(form) {
  const { pathname } = new URL(form.getAttribute("action") ?? "", location);
  return `draft ${pathname} ${form.elements.selected?.value ?? ""}`;
}

function save(form) {
  const name = nameOf(form);
  // Channel 1 selects its first call under a line that is being typed.
  if (names.get(form) !== name) drop(names.get(form));
  names.set(form, name);
  // A refused form is drawn again with what was sent, which then no longer looks typed.
  const earlier = leavesPage(form) ? Object.keys(read(name)?.typed ?? {}) : [];
  const typed = typedIn(form, earlier);
  const carried = Object.fromEntries([...form.querySelectorAll(CARRIED)].map((f) => [f.name, f.value]));
  if (Object.keys(typed).length) write(name, { typed, carried });
  else drop(name);
}

function restore(form) {
  const draft = read(nameOf(form));
  if (!draft || !putBack(form, draft.typed)) return;
  for (const field of form.querySelectorAll(CARRIED)) field.value = draft.carried[field.name] ?? field.value;
  form.dispatchEvent(new CustomEvent("input")); // The call's clock is shown anew.
  if (!leavesPage(form)) return;
  // Whoever expected an empty form must not send the last caller's address.
  const callout = make("p", { className: "callout warning", role: "status" });
  const again = make("a", { href: location.pathname + location.search, textContent: "Discard it" });
  again.dataset.key = "z";
  callout.append("This is what you typed earlier and did not send. ", again, " ", make("kbd", { textContent: "z" }));
  form.prepend(callout);
}

function keep(form) {
  names.set(form, nameOf(form));
  // Someone quick is typing before this script has loaded.
  if (Object.keys(typedIn(form)).length) save(form);
  else restore(form);
  form.addEventListener("input", () => save(form));
  // Only a script's: the browser's own comes on leaving a field, perhaps in the next sign-in.
  form.addEventListener("change", ({ isTrusted }) => isTrusted || save(form));
  // A link back to the same form starts it over.
  form.addEventListener("click", ({ target }) => {
    const link = target.closest("a[href]");
    if (leavesPage(form) && link?.pathname === location.pathname && !link.hash) drop(nameOf(form));
  });
}

// A form that leaves the page is accepted with a redirect, and refused without one.
if (performance.getEntriesByType("navigation")[0]?.redirectCount && read("sent")) drop(read("sent"));
drop("sent");
window.addEventListener("submit", ({ target, defaultPrevented }) => {
  if (!defaultPrevented && target.matches(KEPT)) write("sent", nameOf(target));
});

// By now live.js has emptied what was accepted, and left what has been typed since.
document.addEventListener("htmx:afterRequest", ({ detail: { requestConfig, xhr } }) => {
  const accepted = xhr.status === 200 && xhr.getResponseHeader("Console-Part");
  if (accepted && requestConfig.elt.matches(KEPT)) save(requestConfig.elt);
});

// After the page's own scripts, which follow the fields.
document.addEventListener("DOMContentLoaded", () => document.querySelectorAll(KEPT).forEach(keep));
