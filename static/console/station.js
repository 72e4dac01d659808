// The station's terminal: the tone and then the message, again and again until it is acknowledged.
import { onEveryUpdate, tone } from "./terminal.js";

const NOTES_HZ = [600, 750, 900, 1200];
const NOTE_SECONDS = 0.4;
const REPEAT_MS = 30_000;
const noVoice = document.getElementById("no-voice");
const soundedAt = new Map();

function speak(text) {
  const voices = window.speechSynthesis?.getVoices();
  const local = voices?.filter((voice) => voice.localService && voice.lang.startsWith("en"));
  // Any other voice sends the words, with the patient's details, to the browser's maker.
  noVoice.hidden = Boolean(voices) && (local.length > 0 || voices.length === 0);
  if (!noVoice.hidden) return;
  const message = new SpeechSynthesisUtterance(text);
  message.lang = "en-US";
  if (local.length) message.voice = local.find((voice) => voice.default) ?? local[0];
  message.onerror = () => (noVoice.hidden = false);
  speechSynthesis.speak(message);
}

function announce(text) {
  const lasts = tone(NOTES_HZ, NOTE_SECONDS);
  if (lasts) setTimeout(speak, lasts, text);
  return lasts > 0;
}

// A message is sounded when it is new or its words change, and then whenever it falls due again.
onEveryUpdate(() => {
  const shown = [...document.querySelectorAll(".message")];
  const waiting = new Map(shown.map((each) => [each.parentElement.id + each.textContent, each.textContent]));
  for (const key of soundedAt.keys()) if (!waiting.has(key)) soundedAt.delete(key);
  const isQuiet = !window.speechSynthesis?.speaking;
  for (const [key, text] of waiting) {
    const isDue = !soundedAt.has(key) || (isQuiet && performance.now() - soundedAt.get(key) > REPEAT_MS);
    if (isDue && announce(text)) soundedAt.set(key, performance.now());
  }
});

const test = document.getElementById("test-speaker");
test.hidden = false;
// The same click may be the one that unblocks sound, which takes a moment.
test.addEventListener("click", () => setTimeout(announce, 300, "This is a test of the station speaker."));
window.speechSynthesis?.getVoices(); // Starts loading them.
