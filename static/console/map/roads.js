// Roads, fetched a square at a time as the view needs them, and kept.
import { L, fetchJson, pane } from "./leaflet.js";
import { nameStreets } from "./street-names.js";

const KINDS = ["street", "arterial", "freeway"];
// These two are as in consoles/mapping/roads.py.
const SQUARE_PIXELS = 1024;
const MOST_DETAIL = 16;
const MOST_KEPT = 200;

function squaresInView(map) {
  const zoom = Math.min(Math.floor(map.getZoom()), MOST_DETAIL);
  const view = map.getBounds();
  const last = (256 * 2 ** zoom) / SQUARE_PIXELS - 1;
  const [from, to] = [view.getNorthWest(), view.getSouthEast()].map((corner) =>
    map.project(corner, zoom).divideBy(SQUARE_PIXELS).floor(),
  );
  const squares = [];
  for (let x = Math.max(from.x, 0); x <= Math.min(to.x, last); x++) {
    for (let y = Math.max(from.y, 0); y <= Math.min(to.y, last); y++) squares.push(`${zoom}/${x}/${y}`);
  }
  return squares;
}

export function drawRoads(map, edition) {
  if (!edition) return;
  const options = { pane: pane(map, "roads", 300), interactive: false };
  const paths = KINDS.map((kind) => L.polyline([], { ...options, className: `map-${kind}` }).addTo(map));
  const names = L.layerGroup([], { pane: pane(map, "street-names", 430) }).addTo(map);
  const kept = new Map();
  let turn = 0;

  async function linesOf(square) {
    if (!kept.has(square)) kept.set(square, fetchJson(`roads/${square}/?edition=${edition}`));
    if (kept.size > MOST_KEPT) kept.delete(kept.keys().next().value);
    const answer = await kept.get(square);
    if (!answer) kept.delete(square);
    return answer?.lines ?? [];
  }

  async function draw() {
    const mine = ++turn;
    const lines = (await Promise.all(squaresInView(map).map(linesOf))).flat();
    if (mine !== turn) return;
    KINDS.forEach((kind, index) => {
      paths[index].setLatLngs(lines.filter((line) => line.kind === kind).map((line) => line.points));
    });
    const rank = (line) => KINDS.indexOf(line.kind);
    nameStreets(map, names, lines.sort((a, b) => rank(b) - rank(a)));
  }

  map.on("moveend populated", draw);
  draw();
}
