// Writes names along the roads in view, the greater roads first, never one over another.
import { L, make, pin } from "./leaflet.js";

const LETTER_PIXELS = 6.5;
const STEP_PIXELS = 40;
const REPEAT_PIXELS = 700;
const MOST_NAMES = 120;
const LEAST_ZOOM = 12;

// Places along a line where a name might go, with the line's direction there.
function* spots(map, points, view) {
  let from = map.latLngToContainerPoint(points[0]);
  for (const point of points.slice(1)) {
    const to = map.latLngToContainerPoint(point);
    const length = from.distanceTo(to);
    if (length < STEP_PIXELS / 3) continue;
    const [start, end] = L.LineUtil.clipSegment(from, to, view) || [];
    const along = to.subtract(from).divideBy(length);
    const seen = start?.distanceTo(end) ?? 0;
    for (let far = Math.min(seen, STEP_PIXELS) / 2; far < seen; far += STEP_PIXELS) {
      yield [start.add(along.multiplyBy(far)), along];
    }
    from = to;
  }
}

// The room that stations, units and incidents take up.
function signs(map) {
  const { x, y } = map.getContainer().getBoundingClientRect();
  return [...map.getPane("markerPane").querySelectorAll(".map-pin > div > *")].map((sign) => {
    const { left, top, right, bottom } = sign.getBoundingClientRect();
    return { box: L.bounds([left - x, top - y], [right - x, bottom - y]) };
  });
}

export function nameStreets(map, layer, lines) {
  layer.clearLayers();
  if (map.getZoom() < LEAST_ZOOM) return;
  const view = L.bounds([0, 0], map.getSize());
  const taken = signs(map);
  const most = taken.length + MOST_NAMES;
  for (const { name, points } of lines) {
    if (!name) continue;
    if (taken.length >= most) return;
    const half = (name.length * LETTER_PIXELS) / 2;
    for (const [at, along] of spots(map, points, view)) {
      const reach = L.point(Math.abs(along.x) * half + 12, Math.abs(along.y) * half + 12);
      const box = L.bounds(at.subtract(reach), at.add(reach));
      const clashes = (other) =>
        other.box.intersects(box) || (other.name === name && other.at.distanceTo(at) < REPEAT_PIXELS);
      if (!view.contains(box) || taken.some(clashes)) continue;
      taken.push({ name, at, box });
      const label = make("span", "map-street-name", name);
      const upright = Math.abs(along.x) < 0.1 ? -Math.PI / 2 : Math.atan(along.y / along.x);
      label.style.rotate = `${upright}rad`;
      const options = { pane: layer.options.pane, interactive: false };
      layer.addLayer(pin(map.containerPointToLatLng(at), label, options));
    }
  }
}
