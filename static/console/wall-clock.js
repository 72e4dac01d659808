// The header's clock: the server's time, in the jurisdiction's zone.
import { now } from "./clock.js";

const face = document.getElementById("wall-clock");
const format = new Intl.DateTimeFormat("en-GB", {
  timeZone: face.dataset.zone,
  timeStyle: "medium",
  hourCycle: "h23",
});

(function show() {
  face.textContent = format.format(now());
  setTimeout(show, 1000 - now().getMilliseconds());
})();
