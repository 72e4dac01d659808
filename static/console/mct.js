// The unit's terminal: a tone for a dispatch, a beep for an update, and the unit's position.
import { onEveryUpdate, post, tone } from "./terminal.js";

const REPEAT_MS = 10_000;
const REPORT_MS = 20_000;
// A fix from the network alone can be miles out, and would get the wrong unit recommended.
const WORST_METERS = 500;

const shownCall = () => document.querySelector(".call")?.dataset.assignment;
const newestUpdate = () => Number(document.querySelector("[data-update]")?.dataset.update ?? 0);
let [call, update, tonedAt] = [shownCall(), newestUpdate(), -Infinity];

onEveryUpdate(() => {
  const changed = shownCall() !== call;
  if (changed) {
    [call, tonedAt] = [shownCall(), -Infinity];
    if (call && location.search) history.replaceState(null, "", location.pathname);
    document.querySelector(".call")?.scrollIntoView({ block: "nearest" });
  }
  if (document.querySelector(".call.unanswered") && performance.now() - tonedAt > REPEAT_MS) {
    if (tone([880, 1175, 880, 1175], 0.25)) tonedAt = performance.now();
  } else if (changed || newestUpdate() > update) {
    tone([1175], 0.2);
  }
  update = newestUpdate();
});

const position = document.getElementById("position");
const WHY_NOT = { 1: "location is not allowed for this site", 2: "the device has no fix", 3: "the device has no fix" };

function say(text, trouble = false) {
  position.textContent = text;
  position.classList.toggle("warning", trouble);
}

const unavailable = (why) => say(`Position unavailable: ${why}.`, true);

async function report({ coords: { latitude, longitude, accuracy } }) {
  const meters = Math.round(accuracy);
  if (meters > WORST_METERS) return unavailable(`the fix is only good to ${meters} m`);
  if (await post(position.dataset.unit, "position", { latitude, longitude })) say(`Position reported, to within ${meters} m.`);
  else say("Position not reported: the center did not take it.", true);
}

// Asked for, not watched: a watch is silent while the unit stands still, and its position would lapse.
function locate() {
  const options = { enableHighAccuracy: true, timeout: REPORT_MS / 2, maximumAge: REPORT_MS / 4 };
  navigator.geolocation.getCurrentPosition(report, ({ code }) => unavailable(WHY_NOT[code]), options);
}

if (!isSecureContext) unavailable("browsers give it only to a site on HTTPS");
else if (!navigator.geolocation) unavailable("this browser has no location service");
else {
  unavailable("waiting for permission and a first fix");
  setInterval(locate, REPORT_MS);
  locate();
}
