// The keyboard. A page names its keys with data-key, and the rows to walk with data-row.
const FIELDS = "textarea, select, input:not([type=checkbox], [type=radio], [type=submit])";
const STEPS = { j: 1, k: -1, ArrowDown: 1, ArrowUp: -1 };
const help = document.getElementById("key-help");

const usable = (element) => element.checkVisibility({ visibilityProperty: true }) && !element.matches(":disabled");

// A modal dialog has the keyboard to itself.
function all(selector) {
  const scope = document.querySelector("dialog:modal") ?? document;
  return [...scope.querySelectorAll(selector)].filter(usable);
}

// The first element with a key has it, and the page's keys come before the navigation's.
function bindings() {
  const found = new Map();
  for (const element of [...all("[data-key]:not(.bar *)"), ...all(".bar [data-key]")]) {
    if (!found.has(element.dataset.key)) found.set(element.dataset.key, element);
  }
  return found;
}

// With Option held, a Mac reports another character, so the key's place is read instead.
function keyOf({ key, code, altKey, shiftKey }) {
  if (altKey && !/^[ -~]$/.test(key)) key = /^(?:Key|Digit)(.)$/.exec(code)?.[1] ?? key;
  if (key.length > 1) return key;
  return shiftKey ? key.toUpperCase() : key.toLowerCase(); // whatever Caps Lock says
}

function press(element) {
  if (element.matches(FIELDS)) {
    element.focus();
    // The next letter must not wipe out a note that was left half typed.
    if ("carryOn" in element.dataset) element.setSelectionRange(element.value.length, element.value.length);
    else element.select?.();
  } else {
    element.click();
  }
}

function walk(step) {
  const rows = all("[data-row]");
  const here = rows.indexOf(document.activeElement.closest("[data-row]"));
  const row = here < 0 ? rows.at(step > 0 ? 0 : -1) : rows[here + step];
  if (!row) return rows.length > 0;
  const target = row.tabIndex >= 0 ? row : (row.querySelector("a[href]") ?? row);
  if (target.tabIndex < 0) target.tabIndex = -1;
  target.focus();
  return true;
}

function labelOf(element) {
  const named = element.dataset.keyLabel ?? element.ariaLabel;
  if (named) return named;
  const source = (element.labels?.[0] ?? element).cloneNode(true);
  source.querySelectorAll("kbd, select, textarea").forEach((part) => part.remove());
  return source.textContent.trim() || element.placeholder;
}

function listKeys() {
  const make = (tag, ...children) => {
    const element = document.createElement(tag);
    element.append(...children);
    return element;
  };
  const rows = [...bindings()].map(([key, element]) =>
    make("div", make("dt", make("kbd", key)), make("dd", labelOf(element))),
  );
  help.querySelector("dl").replaceChildren(...rows);
  help.showModal();
}

function act(event) {
  const key = keyOf(event);
  const typing = event.target.matches(FIELDS);
  if (key === "Escape" && typing) return void event.target.blur();
  if (typing && !event.altKey) return false;
  const element = bindings().get(key);
  if (element) {
    // A key held down must not confirm one alert after another.
    if (!event.repeat) press(element);
    return true;
  }
  const arrowHasAJob = key.startsWith("Arrow") && (event.altKey || event.target.type === "radio");
  return key in STEPS && !arrowHasAJob && walk(STEPS[key]);
}

document.addEventListener("keydown", (event) => {
  if (event.defaultPrevented || event.ctrlKey || event.metaKey || !event.key) return;
  if (act(event)) event.preventDefault();
});

const opener = document.getElementById("show-keys");
opener.hidden = false;
opener.addEventListener("click", listKeys);
