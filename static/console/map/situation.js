// Stations, units and open incidents. Units at one spot are listed under it.
import { follow, make, pin, tip } from "./leaflet.js";
import { uncertainty } from "./uncertainty.js";

// A moving unit changes no region of the page, so its position is asked for.
const POSITIONS_MS = 5000;

function chip({ code, status, short, free }) {
  return make("span", `chip ${status}${free ? " free" : ""}`, `${code} `, make("small", "", short));
}

const unitLines = (units) => units.map((unit) => `${unit.code}: ${unit.words}`);

function spot(point, sign, lines, units, options) {
  const html = make("div", "", sign, make("div", "map-units", ...units.map(chip)));
  return pin(point, html, options).bindTooltip(tip(...lines, ...unitLines(units)), { offset: [12, 0] });
}

export function drawSituation(map, stations) {
  const element = map.getContainer();
  const markers = new Map();
  let latest = { incidents: [], units: [] };

  function* spots() {
    const at = (place) => latest.units.filter((unit) => unit.at === place);
    for (const { code, name, point } of stations) {
      const units = at(`station ${code}`);
      const sign = () => make("span", "map-station", code);
      yield [[code, units], () => spot(point, sign(), [name], units)];
    }
    for (const unit of at("position")) {
      const sign = () => make("span", "map-position");
      yield [unit, () => spot(unit.point, sign(), [], [unit], { zIndexOffset: 1000 })];
    }
    for (const incident of latest.incidents) {
      const units = at(`incident ${incident.number}`);
      const selected = incident.number === element.dataset.selected;
      yield [[incident, units, selected], () => incidentSpot(incident, units, selected)];
      if (incident.uncertainty) yield [incident.uncertainty, () => uncertainty(...incident.uncertainty)];
    }
  }

  function incidentSpot({ point, label, lines, address, waiting, priority }, units, selected) {
    // Where a click places a call, it must not leave the form.
    const sign = make(element.dataset.pick ? "span" : "a", "map-incident", label);
    if (!element.dataset.pick) sign.href = address;
    sign.classList.toggle("waiting", waiting);
    sign.classList.toggle("chosen", selected);
    // Where signs overlap, the more urgent call is on top.
    return spot(point, sign, lines, units, { zIndexOffset: selected ? 2900 : 2800 - 80 * priority });
  }

  // Only what has changed is replaced, so an open tooltip stays open.
  function draw() {
    const gone = new Set(markers.keys());
    for (const [facts, build] of spots()) {
      const key = JSON.stringify(facts);
      if (!gone.delete(key)) markers.set(key, build().addTo(map));
    }
    for (const key of gone) {
      markers.get(key).remove();
      markers.delete(key);
    }
  }

  function hear(situation) {
    const first = !latest.units.length;
    latest = situation;
    draw();
    if (first) map.fire("populated");
  }

  map.on("selected", draw);
  draw();
  follow(map, () => "situation/", hear, POSITIONS_MS);
}
