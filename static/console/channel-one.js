// Channel 1: swapping units, and making sure that only what the dispatcher saw is dispatched.
import { combobox } from "./combobox.js";

const byId = (id) => document.getElementById(id);
const form = byId("send");
const adding = byId("add-units");
const changed = byId("changed");
// Nobody reads a new recommendation this fast: such a key press was meant for the old one.
const READING_MS = 1000;

const boxes = () => [...form.querySelectorAll("input[type=checkbox]")];
const ticked = () => boxes().filter((box) => box.checked).map((box) => box.value);
const onScreen = () => ({
  call: byId("selected")?.dataset.address,
  recommendation: form.elements.reviewed?.value,
  units: ticked().join(", "),
  computing: Boolean(byId("computing")),
});

function say(text) {
  changed.textContent = text;
  changed.hidden = !text;
}

// Once a call is shown it stays, even when a more urgent one joins the queue.
function pin() {
  const selected = byId("selected");
  if (!selected) return;
  if (adding) adding.dataset.suggest = selected.dataset.units;
  if (!("pinned" in form.dataset)) history.replaceState(null, "", selected.dataset.address);
  form.dataset.pinned = "";
  // A page that was drawn with no call has no default on its command line yet.
  const line = byId("cad");
  if (line.form.elements.selected.value) return;
  line.form.elements.selected.value = selected.dataset.number;
  const label = { id: "cad-default", className: "code", textContent: `#${selected.dataset.number}` };
  line.before(Object.assign(document.createElement("span"), label));
}

let seen = onScreen();
let changedAt = -Infinity;

function edited() {
  seen = onScreen();
  say("");
}

document.addEventListener("console:updated", () => {
  const [before, after] = [seen, (seen = onScreen())];
  pin();
  if (JSON.stringify(before) === JSON.stringify(after)) return;
  // The answer that was being waited for takes the place of nothing that could be dispatched.
  if (!before.computing || before.call !== after.call) changedAt = performance.now();
  const replaced = before.units && after.units && before.units !== after.units;
  say(replaced ? `The units have changed. They were ${before.units}.` : "");
});

function objection() {
  if (!byId("dispatch")) return "no open call is selected.";
  if (byId("computing")) return "the recommendation is still on its way.";
  if (performance.now() - changedAt < READING_MS) return "this has only just changed. Check it, and dispatch again.";
  return ticked().length || adding.value.trim() ? "" : "choose at least one unit.";
}

// Each press moves on to the next unit that can do the same job, and at last back to the first.
const standsFor = new Map();
let current;
function swap() {
  const box = byId(current);
  if (!box) return toUnits();
  const pick = standsFor.get(box.id) ?? box.dataset.replaces?.split(" ")[0] ?? box.value;
  const ring = boxes().filter((b) => b.value === pick || b.dataset.replaces?.split(" ").includes(pick));
  const at = ring.indexOf(box);
  const next = [...ring.slice(at + 1), ...ring.slice(0, at)].find((other) => !other.checked);
  if (!next) return say(`No other listed unit can replace ${box.value}. Add one by name.`);
  [box.checked, next.checked] = [false, true];
  standsFor.set(next.id, pick);
  edited();
  next.focus();
}

const toUnits = () => boxes()[0]?.focus();

if (adding) {
  combobox(adding);
  for (const [id, act] of Object.entries({ swap, "to-units": toUnits })) {
    byId(id).hidden = false;
    byId(id).addEventListener("click", act);
  }
  form.addEventListener("focusin", ({ target }) => target.type === "checkbox" && (current = target.id));
  form.addEventListener("change", ({ target }) => target.type === "checkbox" && edited());
  // Enter in a field would dispatch at once. It goes to the button instead.
  form.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || !event.target.matches("input")) return;
    event.preventDefault();
    byId("dispatch")?.focus();
  });
  form.addEventListener("htmx:confirm", (event) => {
    const why = objection();
    say(why && `Nothing was dispatched: ${why}`);
    if (why) event.preventDefault();
  });
}
pin();
