// Finds a status or a milestone by its code or its words. Enter presses the outlined button.
const field = document.getElementById("find-term");
const buttons = () => [...document.querySelectorAll(".tro-terms button")];
let chosen = null;

function matches() {
  const typed = field.value.trim().toUpperCase();
  const exact = buttons().filter((button) => button.value === typed);
  const begun = buttons().filter((button) => ` ${button.textContent.toUpperCase()}`.includes(` ${typed}`));
  return [...new Set([...exact, ...begun])];
}

// The choice is kept by id, so that an update never moves it to another term.
function show() {
  const found = matches();
  for (const button of buttons()) {
    button.classList.toggle("unmatched", !found.includes(button));
    button.classList.toggle("chosen", button.id === chosen);
  }
}

function choose(button) {
  chosen = button?.id;
  show();
}

function onKey(event) {
  const found = matches();
  const at = found.findIndex((button) => button.id === chosen);
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (step) {
    event.preventDefault();
    choose(found.at((at + step) % found.length));
  } else if (event.key === "Enter" && found[at]) {
    found[at].click();
    field.blur();
  }
}

if (field) {
  field.closest("label").hidden = false;
  field.addEventListener("focus", () => choose(document.querySelector(".tro-terms.likely button")));
  field.addEventListener("input", () => choose(matches()[0]));
  field.addEventListener("keydown", onKey);
  field.addEventListener("blur", () => {
    field.value = "";
    choose(null);
  });
  document.addEventListener("console:updated", show);
}

// The list of units that a milestone can be from is filled as it is opened, so never under a finger.
const reporter = document.getElementById("reporter");
reporter?.addEventListener("focus", () => {
  const chosen = reporter.value;
  const units = [...document.querySelectorAll(".tro-unit .who a")].map((link) => link.textContent);
  const options = units.map((unit) => new Option(unit, unit, false, unit === chosen));
  reporter.replaceChildren(reporter.options[0], ...options);
});
