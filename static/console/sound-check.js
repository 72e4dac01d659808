// Browsers keep a page silent until it has been touched, and an emergency's tone with it.
import { mindingAim } from "./aim.js";
import { newSpeaker } from "./speaker.js";

const banner = document.getElementById("muted");
const probe = newSpeaker();
const START_MS = 1000;

// A terminal has a warning of its own.
function show() {
  const needless = probe.state === "running" || document.getElementById("terminal-muted") !== null;
  mindingAim(() => (banner.hidden = needless));
}

// After the click, so that the page does not shift under the pointer.
for (const touch of ["click", "keyup"]) document.addEventListener(touch, () => probe.resume());
probe.addEventListener("statechange", show);
setTimeout(show, START_MS);
