// What a unit's terminal and a station's share: receipts, the tone, and a screen that stays on.
import { mindingAim } from "./aim.js";
import { newSpeaker } from "./speaker.js";

const TIMEOUT_MS = 3000;
const speaker = newSpeaker();
const confirming = new Set();

// Resolves to whether the center took it.
export async function post(unit, action, body) {
  const token = document.querySelector("#act [name=csrfmiddlewaretoken]").value;
  const answer = await fetch(`/api/v1/units/${encodeURIComponent(unit)}/${action}/`, {
    method: "POST",
    headers: { "Content-Type": "application/json", "X-CSRFToken": token },
    body: JSON.stringify(body),
    signal: AbortSignal.timeout(TIMEOUT_MS),
  }).catch(() => null);
  return Boolean(answer?.ok);
}

// Also each second, for what is due by the clock and for what failed.
export function onEveryUpdate(look) {
  document.addEventListener("console:updated", look);
  setInterval(look, 1000);
  look();
}

// Plays the notes in turn, and returns how many milliseconds that takes: 0 while sound is blocked.
export function tone(notesHz, secondsEach) {
  if (speaker.state !== "running") return 0;
  notesHz.forEach((frequency, step) => {
    const note = new OscillatorNode(speaker, { frequency });
    note.connect(new GainNode(speaker, { gain: 0.4 })).connect(speaker.destination);
    note.start(speaker.currentTime + step * secondsEach);
    note.stop(speaker.currentTime + (step + 1) * secondsEach);
  });
  return notesHz.length * secondsEach * 1000;
}

function confirmReceipts() {
  for (const { dataset } of document.querySelectorAll("[data-awaited]")) {
    const { assignment, unit, number } = dataset;
    if (confirming.has(assignment)) continue;
    confirming.add(assignment);
    post(unit, "receipt", { incident: number }).then((taken) => taken || confirming.delete(assignment));
  }
}

// Browsers keep a page silent until it has been touched.
const muted = document.getElementById("terminal-muted");
const showMuted = () => mindingAim(() => (muted.hidden = speaker.state === "running"));
speaker.addEventListener("statechange", showMuted);
setTimeout(showMuted, 500);
for (const touch of ["click", "keydown"]) document.addEventListener(touch, () => speaker.resume());

// A tablet that sleeps receives nothing. The lock is lost whenever the page is hidden.
const stayAwake = () => document.hidden || navigator.wakeLock?.request().catch(() => {});
document.addEventListener("visibilitychange", stayAwake);
stayAwake();

onEveryUpdate(confirmReceipts);
