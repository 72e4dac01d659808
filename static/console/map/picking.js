// A click, or Enter for the middle of the map, fills a latitude and a longitude field.
import { make, pin } from "./leaflet.js";

export function allowPicking(map, closeZoom) {
  const element = map.getContainer();
  const fields = () => element.dataset.pick.split(" ").map((id) => document.getElementById(id));
  const marker = pin([0, 0], make("span", "map-picked"), { interactive: false, zIndexOffset: 3000 });

  function showFields() {
    const point = fields().map((field) => Number.parseFloat(field.value));
    if (!(Math.abs(point[0]) <= 90 && Math.abs(point[1]) <= 180)) return void marker.remove();
    if (map.hasLayer(marker) && marker.getLatLng().equals(point)) return;
    marker.setLatLng(point).addTo(map);
    return point;
  }

  function followFields() {
    const point = showFields();
    if (point) map.setView(point, Math.max(map.getZoom(), closeZoom));
  }

  function pick(point) {
    const [latitude, longitude] = fields();
    [latitude.value, longitude.value] = [point.lat.toFixed(5), point.wrap().lng.toFixed(5)];
    showFields();
    for (const field of [latitude, longitude]) {
      for (const name of ["input", "change"]) field.dispatchEvent(new Event(name, { bubbles: true }));
    }
  }

  // Over a sign, the event's own point is the sign's, and not the one under the pointer.
  map.on("click", ({ originalEvent }) => pick(map.mouseEventToLatLng(originalEvent)));
  element.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || event.ctrlKey || event.metaKey || event.target !== element) return;
    event.preventDefault();
    event.stopPropagation();
    pick(map.getCenter());
  });
  for (const name of ["change", "htmx:afterSettle"]) document.addEventListener(name, followFields);
  followFields();
}
