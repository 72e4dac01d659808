// A call begins at the first keystroke, however long the empty form has been waiting.
import { now, tick } from "./clock.js";

const form = document.getElementById("call");
const began = form.elements.began_at;
const shown = document.getElementById("began");

function show() {
  shown.hidden = !began.value;
  shown.querySelector(".age").dataset.since = began.value;
  tick();
}

form.addEventListener("input", () => {
  const typed = [...form.querySelectorAll("input[type=text], textarea")].some((box) => box.value);
  began.value = typed ? began.value || now().toISOString() : "";
  show();
});
show();
