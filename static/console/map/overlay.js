// A page's own GeoJSON. A feature's `kind` becomes the class map-KIND, and its `label` a tooltip.
import { L, follow, pane, tip } from "./leaflet.js";

export function drawOverlay(map) {
  const options = { pane: pane(map, "page-overlay", 410) };
  const layer = L.geoJSON(null, {
    ...options,
    style: ({ properties }) => ({ className: `map-overlay map-${properties?.kind ?? "plain"}` }),
    pointToLayer: (_feature, point) => L.circleMarker(point, { ...options, radius: 7 }),
    onEachFeature({ properties }, drawn) {
      if (properties?.label) drawn.bindTooltip(tip(properties.label), { sticky: true });
    },
  }).addTo(map);
  const address = () => new URL(map.getContainer().dataset.overlay, location.href);
  follow(map, address, (features) => layer.clearLayers().addData(features));
}
