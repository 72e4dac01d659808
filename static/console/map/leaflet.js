// Leaflet, and what every layer of the map shares.
import * as L from "../../leaflet/leaflet-src.esm.js";

export { L };

const ROUTES = new URL("/map/", location.href);
const ANSWER_MS = 15000;

function loadStyles(path) {
  const link = Object.assign(document.createElement("link"), { rel: "stylesheet" });
  link.href = new URL(path, import.meta.url);
  document.head.append(link);
  return new Promise((resolve) => (link.onload = link.onerror = resolve));
}

export const stylesLoaded = Promise.all(["../../leaflet/leaflet.css", "../map.css"].map(loadStyles));

// Null when there is no answer. The page's own banner says that it is out of date.
export async function fetchJson(address) {
  try {
    const options = { redirect: "error", signal: AbortSignal.timeout(ANSWER_MS) };
    const response = await fetch(new URL(address, ROUTES), options);
    return response.ok ? await response.json() : null;
  } catch {
    return null;
  }
}

// Calls `draw` with each answer that differs. One request at a time, so none overtakes another.
export function follow(map, address, draw, everyMs) {
  let drawn, asking, askAgain;
  async function ask() {
    if (document.hidden || !map.getContainer().checkVisibility()) return;
    if (asking) return void (askAgain = true);
    [asking, askAgain] = [true, false];
    const answer = await fetchJson(address());
    asking = false;
    if (askAgain) ask();
    const text = JSON.stringify(answer);
    if (!answer || text === drawn) return;
    drawn = text;
    draw(answer);
  }
  for (const name of ["console:updated", "visibilitychange"]) document.addEventListener(name, ask);
  if (everyMs) setInterval(ask, everyMs);
  ask();
}

// Leaflet reads a string as HTML, so every label and tooltip is made here, from text.
export function make(tag, className, ...children) {
  const element = Object.assign(document.createElement(tag), { className });
  element.append(...children);
  return element;
}

export const tip = (...lines) => make("div", "", ...lines.map((line) => make("p", "", line)));

export function pin(point, html, options = {}) {
  const icon = L.divIcon({ html, className: "map-pin", iconSize: [0, 0] });
  return L.marker(point, { icon, keyboard: false, bubblingMouseEvents: true, ...options });
}

export function pane(map, name, zIndex) {
  map.createPane(name).style.zIndex = zIndex;
  return name;
}

export function credit(map, text) {
  if (text) map.attributionControl.addAttribution(make("span", "", text).innerHTML);
}
