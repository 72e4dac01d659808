// Completion, help and recall. The server reads the line: see commands/completion.py.
import { Recall } from "./recall.js";

const PAUSE_MS = 80;
const PATIENCE_MS = 1500;
const NOTHING = { typed: "", options: [], usage: "", summary: "", warning: "" };
const [input, panel, list, usage, warning] = ["", "-hint", "-options", "-usage", "-warning"].map(
  (part) => document.getElementById(`cad${part}`),
);
const { form } = input;
const recall = new Recall();
let hint = NOTHING;
let hintedLine = null;
let chosen = 0;
let pause;

const make = (tag, properties) => Object.assign(document.createElement(tag), properties);

function show(next, line = null) {
  [hint, hintedLine] = [next, line];
  const items = hint.options.map(([word, meaning], at) => {
    const item = make("li", { id: `cad-option-${at}`, role: "option" });
    item.append(
      make("b", { className: "code", textContent: word }),
      make("span", { className: "quiet", textContent: meaning }),
    );
    item.addEventListener("click", () => take(at));
    return item;
  });
  list.replaceChildren(...items);
  usage.firstElementChild.textContent = hint.usage;
  usage.lastElementChild.textContent = hint.summary;
  warning.textContent = hint.warning;
  [list.hidden, usage.hidden, warning.hidden] = [!items.length, !hint.usage, !hint.warning];
  panel.hidden = list.hidden && usage.hidden && warning.hidden;
  input.ariaExpanded = !list.hidden;
  choose(0);
}

function choose(at) {
  const items = [...list.children];
  chosen = (at + items.length) % items.length;
  items.forEach((item, place) => (item.ariaSelected = place === chosen));
  if (items.length) input.setAttribute("aria-activedescendant", items[chosen].id);
  else input.removeAttribute("aria-activedescendant");
}

function close() {
  clearTimeout(pause);
  show(NOTHING);
}

// Resolves to whether the answer still fits the line. Without one, the line works as ever.
async function ask() {
  clearTimeout(pause);
  const line = input.value;
  const request = { method: "POST", body: new FormData(form), redirect: "error" };
  const answer = await fetch(form.dataset.hints, {
    ...request,
    signal: AbortSignal.timeout(PATIENCE_MS),
  })
    .then((response) => (response.ok ? response.json() : NOTHING))
    .catch(() => NOTHING);
  const fits = line === input.value && document.activeElement === input;
  if (fits) show(answer, line);
  return fits;
}

function changed() {
  recall.stop();
  clearTimeout(pause);
  if (input.value.trim()) pause = setTimeout(ask, PAUSE_MS);
  else close();
}

function setLine(line) {
  input.value = line;
  input.dispatchEvent(new Event("change", { bubbles: true })); // for unsent.js
}

function take(at) {
  if (hintedLine !== input.value || !hint.options[at]) return;
  const kept = hintedLine.slice(0, hintedLine.length - hint.typed.length);
  setLine(`${kept}${hint.options[at][0]} `);
  changed();
}

async function complete() {
  if (hintedLine === input.value || (await ask())) take(chosen);
}

input.addEventListener("keydown", (event) => {
  if (event.altKey || event.ctrlKey || event.metaKey || event.shiftKey) return;
  const step = { ArrowUp: -1, ArrowDown: 1 }[event.key];
  const mayComplete = input.value.trim() && (hintedLine !== input.value || hint.options.length);
  if (event.key === "Tab" && mayComplete) {
    complete();
  } else if (step && hint.options.length) {
    choose(chosen + step);
  } else if (step) {
    close();
    setLine(recall.step(step, input.value));
  } else {
    return;
  }
  event.preventDefault();
});

input.role = "combobox";
input.ariaAutoComplete = "list";
input.setAttribute("aria-controls", list.id);
input.setAttribute("aria-describedby", usage.id);
input.addEventListener("input", (event) => event instanceof CustomEvent || changed());
input.addEventListener("blur", close);
// A line that was run is emptied with no input event, and its hints may have come meanwhile.
document.addEventListener("htmx:afterRequest", () => setTimeout(() => input.value.trim() || close()));
panel.addEventListener("mousedown", (event) => event.preventDefault()); // keeps the focus
form.addEventListener("submit", () => {
  recall.add(input.value.trim());
  close();
});
close();
