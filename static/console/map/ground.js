// What does not move: tiles, boundaries and zones.
import { L, credit, make, pane, pin, tip } from "./leaflet.js";

export function drawGround(map, { tiles, areas, credits }) {
  if (tiles) L.tileLayer(tiles, { referrerPolicy: "origin" }).addTo(map);
  for (const text of credits) credit(map, text);
  const [below, names] = [pane(map, "areas", 250), pane(map, "area-names", 420)];
  for (const { kind, name, geometry, label_at } of areas) {
    const area = L.geoJSON(geometry, { pane: below, className: `map-${kind}` }).addTo(map);
    if (kind === "zone") area.bindTooltip(tip(name), { sticky: true });
    else pin(label_at, make("span", "map-area-name", name), { pane: names, interactive: false }).addTo(map);
  }
}
