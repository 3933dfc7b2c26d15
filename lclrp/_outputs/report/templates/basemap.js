// A Leaflet map with its backdrop, a scale and names that keep clear of one another. The app uses it too.
"use strict";
function baseMap(container, { geographic, scale, tiles, towns }) {
  const text = (className, words) => Object.assign(document.createElement("span"), { className, textContent: words });
  const map = L.map(container, {
    crs: geographic ? L.CRS.EPSG3857 : L.CRS.Simple, minZoom: geographic ? 0 : -2, maxZoom: 19, zoomSnap: 0,
    attributionControl: false, zoomAnimation: false, fadeAnimation: false,
    // Ten thousand SVG elements would be slow. The tolerance lets a finger hit a dot.
    renderer: L.canvas({ tolerance: L.Browser.mobile ? 10 : 3, padding: 0.3 }),
  });
  // A plain turn of the wheel must scroll the page past the map.
  container.parentNode.addEventListener("wheel", (event) => event.ctrlKey || event.metaKey || event.stopPropagation(), true);
  if (tiles) {
    // Leaflet's own filling of an address would fail on other braces in it.
    const getTileUrl = (tile) => tiles.replace(/\{([xyz])\}/g, (_, axis) => tile[axis]);
    Object.assign(L.tileLayer("", { opacity: 0.6, maxZoom: 19 }), { getTileUrl }).addTo(map);
  }

  // Leaflet's own scale knows only metres and feet.
  const bar = text("scale", "");
  Object.assign(L.control({ position: "bottomleft" }), { onAdd: () => bar }).addTo(map);
  function drawScale() {
    const middle = map.getSize().y / 2, [left, right] = [0, 120].map((x) => map.containerPointToLatLng([x, middle]));
    const most = map.distance(left, right) * scale.length, power = 10 ** Math.floor(Math.log10(most));
    const length = power * ([5, 2].find((step) => step * power <= most) ?? 1);
    bar.style.width = `${(120 * length) / most}px`;
    bar.textContent = `${length.toLocaleString("en", { maximumSignificantDigits: 1 })} ${scale.unit}`;
  }

  // Each name takes the first free side of its place, in the order given. With none, it is left out.
  const labels = L.layerGroup().addTo(map), pen = document.createElement("canvas").getContext("2d");
  const context = towns.map(([name, ...at]) => ({ name, at, className: "town" }));
  let namesInView = () => [], framed = null;
  function drawNames() {
    const size = map.getSize(), view = map.getBounds(), own = namesInView(view);
    const around = (at, radius) => {
      const spot = map.latLngToContainerPoint(at);
      return L.bounds(spot.subtract([radius, radius]), spot.add([radius, radius]));
    };
    const taken = [L.bounds([0, 0], [50, 80]), ...own.map((each) => around(each.at, each.radius ?? 3))];
    // Towns are only for context, so they keep well apart, and away from the sites.
    const spots = own.map((each) => [map.latLngToContainerPoint(each.at), 14]);
    const near = context.filter((town) => {
      const spot = view.contains(town.at) && map.latLngToContainerPoint(town.at);
      return spot && spots.every(([other, room]) => spot.distanceTo(other) > room) && spots.push([spot, 70]);
    });
    labels.clearLayers();
    for (const { name, at, className, radius = 3, always } of [...own, ...near]) {
      pen.font = `${className === "depot" ? "bold 13px" : "11px"} system-ui, sans-serif`;
      const spot = map.latLngToContainerPoint(at), width = pen.measureText(name).width + 2, gap = radius + 3;
      const boxes = [[gap, -7], [-gap - width, -7], [-width / 2, -gap - 14], [-width / 2, gap], [-width, gap], [0, gap]]
        .map((shift) => L.bounds(spot.add(shift), spot.add(shift).add([width, 14])))
        .filter((box) => L.bounds([0, 0], size).contains(box));
      const clearOf = (others) => boxes.find((each) => !others.some((other) => other.overlaps(each)));
      // An important name may cover a site, but no other name.
      const box = clearOf(taken) ?? (always && clearOf(taken.slice(own.length + 1)));
      if (!box) continue;
      taken.push(box);
      const icon = L.divIcon({ html: text(`name ${className}`, name), className: "", iconSize: null, iconAnchor: spot.subtract(box.min) });
      labels.addLayer(L.marker(at, { icon, interactive: false, keyboard: false, zIndexOffset: -1000 }));
      if (className === "town") labels.addLayer(L.circleMarker(at, { radius: 2, stroke: false, fillColor: "#8b95a3", fillOpacity: 1, interactive: false }));
    }
  }
  map.on("moveend", () => { drawScale(); drawNames(); });
  map.on("dragstart zoomstart keydown", () => { framed = null; });

  function fit(places) {
    const pad = Math.min(50, container.clientWidth / 12);
    map.fitBounds(places, { padding: [pad, pad], maxZoom: geographic ? 16 : 9, animate: false });
    framed = places;
  }
  // At once, since a page that is being printed waits for no animation frame.
  function resize() {
    const places = framed;
    if (!container.clientWidth) return;
    map.invalidateSize({ animate: false });
    if (places) fit(places);
  }
  new ResizeObserver(resize).observe(container);
  matchMedia("print").addEventListener("change", resize);

  function name(chooser) {
    namesInView = chooser;
    drawNames();
  }
  return { map, fit, name };
}
