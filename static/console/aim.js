// A live update can put another button under the pointer just as it is pressed: AOR where ONS was.
const GLANCE_MS = 700;

let pointer;
let pressed;
let aimedAt;
let swappedAt = -Infinity;

// By id, since an update may replace a button with its like.
const underPointer = () =>
  pointer && document.elementFromPoint(...pointer)?.closest("button[form=act]")?.id;

addEventListener("pointermove", ({ clientX, clientY }) => (pointer = [clientX, clientY]));
document.addEventListener("console:updating", () => (aimedAt = underPointer()));
document.addEventListener("console:updated", () => {
  // Whoever has just pressed a button expects it to go.
  if (aimedAt && aimedAt !== pressed && aimedAt !== underPointer()) swappedAt = performance.now();
});

export function isMisaimed({ detail, target }) {
  const button = target.closest("button[form=act]");
  if (!button || !detail) return false; // The keyboard's focus stays with its button.
  const misaimed = performance.now() - swappedAt < GLANCE_MS;
  pressed = misaimed ? undefined : button.id;
  return misaimed;
}
