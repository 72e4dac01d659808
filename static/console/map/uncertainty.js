// The circle within which the phone system places a caller.
import { L } from "./leaflet.js";

export const uncertainty = (point, radius) => L.circle(point, { radius, className: "map-uncertainty", interactive: false });

// That of the call which is being entered.
export function followPhoneFix(map) {
  let circle, drawn;
  function draw() {
    const { point, radius } = document.getElementById("phone-fix").dataset;
    if (drawn === `${point} ${radius}`) return;
    drawn = `${point} ${radius}`;
    circle?.remove();
    if (!point || !Number(radius)) return;
    circle = uncertainty(point.split(" ").map(Number), Number(radius)).addTo(map);
    map.fitBounds(circle.getBounds(), { maxZoom: 17, padding: [16, 16], animate: false });
  }
  document.addEventListener("console:updated", draw);
  draw();
}
