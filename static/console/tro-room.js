// Measures what tro.css cannot: the room that the top alerts need, and the room that a form has.
const ALERTS_IN_VIEW = 5;
const tro = document.querySelector(".tro");
const sizes = new ResizeObserver(() => requestAnimationFrame(measure));
const set = (name, pixels) => tro.parentElement.style.setProperty(name, `${Math.ceil(pixels)}px`);

function measure() {
  const list = tro.querySelector("[data-alerts]");
  const last = [...list.querySelectorAll(".alert")].slice(0, ALERTS_IN_VIEW).at(-1);
  const { top } = list.parentElement.getBoundingClientRect();
  set("--top-alerts", last ? last.getBoundingClientRect().bottom + list.scrollTop - top + 1 : 0);
  set("--console-height", tro.offsetHeight);
}

function follow() {
  sizes.disconnect();
  for (const each of [tro, ...tro.querySelectorAll(".tro-alerts > header, .alert")]) sizes.observe(each);
  measure();
}

document.addEventListener("console:updated", ({ detail }) => detail.includes("live-alerts") && follow());
follow();
