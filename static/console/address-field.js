// The address field of New call and Change location: its suggestions, its point, and the panel
// that follows the typing.
import { combobox } from "./combobox.js";

export const PLACING = "address latitude longitude station jurisdiction zone".split(" ");
const PAUSE_MS = 150;

// Only the `deciding` fields go in the URL: nothing about the caller or the patient does.
// The focus goes to `next` when a place is chosen from the panel.
export function addressField(form, panel, { deciding = PLACING, next }) {
  const { address, latitude, longitude } = form.elements;
  const question = () => `${new URLSearchParams([...new FormData(form)].filter(([name]) => deciding.includes(name)))}`;

  let pause, looking, latest, held;
  let answered = question();
  function lookSoon() {
    clearTimeout(pause);
    pause = setTimeout(look, PAUSE_MS);
  }

  async function look() {
    looking?.abort();
    const { signal } = (looking = new AbortController());
    const asked = question();
    let html = '<p class="callout warning">No answer about this call. What you typed is kept.</p>';
    try {
      const response = await fetch(`${panel.dataset.source}?${asked}`, { signal, redirect: "error" });
      if (response.ok) html = await response.text();
    } catch {
      if (signal.aborted) return;
    }
    if (held) return;
    answered = asked;
    if (html === latest) return;
    // Someone quick may have tabbed to a choice already.
    const focused = panel.contains(document.activeElement) && document.activeElement.dataset;
    panel.innerHTML = latest = html;
    if (!focused?.address) return;
    const choices = [...panel.querySelectorAll("[data-address]")];
    (choices.find((choice) => choice.dataset.address === focused.address) ?? address).focus();
  }
  form.addEventListener("input", ({ target }) => deciding.includes(target.name) && lookSoon());

  // A point belongs to the address that it was chosen for, so it goes when that is changed.
  // One picked before anything was typed belongs to the first address that is.
  let placedFor = address.value;
  function place(point = ["", ""]) {
    [latitude.value, longitude.value] = point;
    placedFor = address.value;
    latitude.dispatchEvent(new Event("change", { bubbles: true }));
    lookSoon();
  }
  for (const field of [latitude, longitude]) field.addEventListener("input", () => (placedFor = address.value));
  address.addEventListener("change", () => (placedFor = address.value));
  address.addEventListener("input", () => placedFor && (latitude.value || longitude.value) && place());
  address.addEventListener("combobox:chosen", ({ detail }) => place(detail.point));

  panel.addEventListener("click", ({ target }) => {
    const { address: chosen, point } = target.closest("button")?.dataset ?? {};
    if (!chosen || held) return;
    address.value = chosen;
    place(point.split(" "));
    next.focus();
  });

  combobox(address);
  return {
    lookSoon,
    isCurrent: () => answered === question(),
    // Keeps the panel, and the fields that it answers, as they are.
    hold(on) {
      held = on;
      for (const name of deciding) form.elements[name].readOnly = on;
    },
  };
}
