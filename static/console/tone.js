// Sounds a two-note tone for as long as an emergency is on the page.
import { newSpeaker } from "./speaker.js";

const NOTES_HZ = [960, 770];
let speaker;

function sound() {
  if (!document.querySelector("[data-tone=emergency]")) return;
  speaker ??= newSpeaker();
  // Browsers keep a page silent until it has been touched.
  if (speaker.state !== "running") return void speaker.resume();
  NOTES_HZ.forEach((frequency, step) => {
    const note = new OscillatorNode(speaker, { frequency });
    note.connect(new GainNode(speaker, { gain: 0.2 })).connect(speaker.destination);
    note.start(speaker.currentTime + step * 0.25);
    note.stop(speaker.currentTime + (step + 1) * 0.25);
  });
}

setInterval(sound, 1000);
