// A file's points and outlines beside the center's stations, so that a wrong place is seen.
import { L, make, stylesLoaded } from "../console/map/leaflet.js";

const read = (id) => JSON.parse(document.getElementById(id).textContent);
const FILE = { color: "#2563eb", weight: 1.5, fillOpacity: 0.15 };
const STATION = { color: "#b91c1c", radius: 3, fillOpacity: 1 };
const MOST_NAMED = 40;

await stylesLoaded;
const map = L.map("import-map", { scrollWheelZoom: false, attributionControl: false, maxZoom: 18 });
L.control.scale().addTo(map);

const file = L.geoJSON(read("import-features"), {
  style: FILE,
  pointToLayer: (_, point) => L.circleMarker(point, { radius: 5 }),
  onEachFeature: ({ properties }, layer) => layer.bindTooltip(make("span", "", properties.label)),
});
const known = read("import-stations");
const permanent = known.length <= MOST_NAMED;
const stations = L.featureGroup(
  known.map(([code, ...point]) =>
    L.circleMarker(point, STATION).bindTooltip(make("span", "", code), { permanent }),
  ),
);

// A file that lies among the stations fills the map. One that does not is shown with them.
const bounds = file.getBounds();
if (known.length && !stations.getBounds().pad(0.5).intersects(bounds)) bounds.extend(stations.getBounds());
map.fitBounds(bounds, { padding: [24, 24], maxZoom: 16 });
file.addTo(map);
stations.addTo(map);
