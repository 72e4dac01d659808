// The station's terminal: the tone and then the message, again and again until it is acknowledged.
import { onEveryUpdate, tone } from "./terminal.js";

const NOTES_HZ = [600, 750, 900, 1200];
const NOTE_SECONDS = 0.4;
const REPEAT_MS = 30_000;
const noVoice = document.getElementById("no-voice");
const sounded = new Map();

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
  if (lasts && text) setTimeout(speak, lasts, text);
  return lasts > 0;
}

onEveryUpdate(() => {
  const calls = [...document.querySelectorAll(".call.unanswered")];
  for (const id of sounded.keys()) if (!calls.some((call) => call.id === id)) sounded.delete(id);
  for (const call of calls) {
    const text = call.querySelector(".message")?.textContent;
    const waiting = [...call.querySelectorAll("[data-unanswered]")].map((row) => row.id);
    const last = sounded.get(call.id);
    const isNews = !last || last.text !== text || waiting.some((id) => !last.waiting.includes(id));
    const isDue = last && performance.now() - last.at > REPEAT_MS && !window.speechSynthesis?.speaking;
    if ((isNews || isDue) && announce(text)) sounded.set(call.id, { text, waiting, at: performance.now() });
  }
});

const test = document.getElementById("test-speaker");
test.hidden = false;
// The same click may be the one that unblocks sound, which takes a moment.
test.addEventListener("click", () => setTimeout(announce, 300, "This is a test of the station speaker."));
window.speechSynthesis?.getVoices(); // Starts loading them.
