// A map on any [data-map] element. docs/developer/consoles.md lists the attributes.
import { drawGround } from "./map/ground.js";
import { L, fetchJson, stylesLoaded } from "./map/leaflet.js";
import { drawOverlay } from "./map/overlay.js";
import { allowPicking } from "./map/picking.js";
import { drawRoads } from "./map/roads.js";
import { drawSituation } from "./map/situation.js";
import { followPhoneFix } from "./map/uncertainty.js";

const RETRY_MS = 3000;
const STREET_ZOOM = 14;
const OPTIONS = { minZoom: 7, maxZoom: 18, zoomSnap: 0.25, zoomAnimation: false, fadeAnimation: false };
const mounted = new WeakSet();

function pointIn(text) {
  const point = text?.split(" ").map(Number);
  return point?.length === 2 && point.every(Number.isFinite) ? point : null;
}

// A map that starts hidden has no size, and so no view, until it is shown.
const shown = (element) =>
  new Promise((resolve) => {
    const observer = new ResizeObserver(() => {
      if (!element.clientHeight) return;
      observer.disconnect();
      resolve();
    });
    observer.observe(element);
  });

async function patiently(address) {
  for (;;) {
    const answer = await fetchJson(address);
    if (answer) return answer;
    await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
  }
}

async function mount(element) {
  mounted.add(element);
  await stylesLoaded;
  await shown(element);
  const ground = await patiently("ground/");
  const map = L.map(element, OPTIONS);
  map.attributionControl.setPrefix(false);
  map.on("zoomend", () => {
    element.dataset.detail = map.getZoom() >= 13 ? "near" : "far";
  });
  new ResizeObserver(() => map.invalidateSize()).observe(element);
  const center = pointIn(element.dataset.center);
  if (center) map.setView(center, STREET_ZOOM);
  else if (ground.bounds) map.fitBounds(ground.bounds, { maxZoom: STREET_ZOOM, padding: [16, 16] });
  else map.fitWorld();
  L.control.scale({ metric: false }).addTo(map);

  drawGround(map, ground);
  drawRoads(map, ground.roads);
  drawSituation(map, ground.stations);
  if (element.dataset.overlay) drawOverlay(map);
  if (element.dataset.pick) allowPicking(map, STREET_ZOOM);
  if (document.getElementById("phone-fix")) followPhoneFix(map);

  // A link to a place on this map moves the map, and does not load the page again.
  document.addEventListener("click", (event) => {
    const link = event.target.closest("[data-map-show]");
    const point = pointIn(link?.dataset.mapShow);
    if (!point) return;
    event.preventDefault();
    element.dataset.selected = link.dataset.number ?? "";
    map.setView(point, Math.max(map.getZoom(), STREET_ZOOM));
    map.fire("selected");
  });
}

function mountAll() {
  for (const element of document.querySelectorAll("[data-map]")) {
    if (!mounted.has(element)) mount(element);
  }
}

for (const name of ["console:updated", "htmx:afterSettle"]) document.addEventListener(name, mountAll);
mountAll();
