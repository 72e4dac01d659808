// While the TRO is at the unit list, a unit that leaves it leaves a gap, so that no other unit's
// key slides under the pointer or the finger.
import { mindingAim } from "./aim.js";

const TOUCH_MS = 5000;
const panel = document.querySelector(".tro-units");
let touchedAt = -Infinity;
let places = [];

const inUse = () => panel.matches(":hover") || performance.now() - touchedAt < TOUCH_MS;

function gapFor(row) {
  if (row.matches(".tro-gap")) return row;
  const gap = Object.assign(document.createElement("div"), { className: "tro-gap" });
  gap.dataset.of = row.id;
  gap.textContent = `${row.querySelector(".code").textContent} has left`;
  return gap;
}

// A sector goes with its last unit, so its heading is kept too.
function putBack({ element, parent, index, height }) {
  if (element.isConnected || document.getElementById(element.dataset.of ?? element.id)) return;
  const isSector = element.matches("section");
  const kept = isSector ? element : gapFor(element);
  if (isSector) {
    kept.dataset.kept = "";
    kept.replaceChildren(kept.querySelector("h2"));
    kept.querySelector("button")?.remove();
  } else kept.style.height = `${height}px`;
  parent.insertBefore(kept, parent.children[index] ?? null);
}

function note() {
  places = [...panel.querySelectorAll("section, .tro-unit, .tro-gap")].map((element) => {
    const parent = element.parentElement;
    const { height } = element.getBoundingClientRect();
    return { element, parent, height, index: [...parent.children].indexOf(element) };
  });
}

function closeGaps() {
  const gaps = panel.querySelectorAll(".tro-gap, [data-kept]");
  if (gaps.length && !inUse()) mindingAim(() => gaps.forEach((gap) => gap.remove()));
}

if (panel) {
  panel.addEventListener("pointerdown", () => (touchedAt = performance.now()));
  document.addEventListener("console:shifted", () => {
    if (inUse()) places.forEach(putBack);
    note();
  });
  setInterval(closeGaps, 500);
  note();
}
