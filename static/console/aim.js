// An update or a banner can take a button from under the pointer just as it is pressed, and put
// another there (AOR where ONS was), or a link, or nothing.
const GLANCE_MS = 700;
// A unit's key can bring a callout that pushes the list along, and another unit's key to that spot.
const REPEAT_MS = 5000;
const TREMOR_PX = 12;
const BUTTON = "button[form=act]";

let pointer;
let pressed;
let lost;
let unitKey;

// By id, since an update may replace a button with its like.
const underPointer = () => pointer && document.elementFromPoint(...pointer)?.closest(BUTTON)?.id;

addEventListener("pointermove", ({ clientX, clientY }) => (pointer = [clientX, clientY]));

// Whatever shifts the page unasked does it through here.
export function mindingAim(change) {
  const aimedAt = underPointer();
  change();
  document.dispatchEvent(new Event("console:shifted")); // A page may yet put things back.
  // Whoever has just pressed a button expects it to go.
  if (aimedAt && aimedAt !== pressed && aimedAt !== underPointer()) {
    lost = { at: performance.now(), place: pointer };
  }
}

export function isMisaimed({ detail, target, clientX, clientY }) {
  if (!detail) return false; // The keyboard's focus stays with its button.
  const button = target.closest(BUTTON);
  const isAt = ([x, y]) => Math.hypot(clientX - x, clientY - y) < TREMOR_PX;
  const shifted = lost !== undefined && performance.now() - lost.at < GLANCE_MS;
  const row = button?.closest(".tro-unit");
  const again = row && unitKey && performance.now() - unitKey.at < REPEAT_MS && isAt(unitKey.place);
  const slid = again && row.id !== unitKey.row && row.contains(document.elementFromPoint(...unitKey.place));
  const misaimed = slid || (shifted && (button !== null || isAt(lost.place)));
  if (row && !misaimed) unitKey = { row: row.id, at: performance.now(), place: [clientX, clientY] };
  pressed = misaimed ? undefined : button?.id;
  return misaimed;
}
