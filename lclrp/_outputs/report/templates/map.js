// Drawing a day's routes, or the whole network against today. explore.js says what to draw.
"use strict";
const atlas = (() => {
  const { map, fit, name } = baseMap(element("map"), data), INK = "#1c2430", GREY = "#8b95a3";
  const everything = [...depots, ...customers].map((site) => site.at);
  fit(everything);
  const drawn = L.featureGroup().addTo(map), squares = L.featureGroup().addTo(map);
  // What is picked has a pane of its own, so that the rest can fade without being drawn again.
  map.createPane("picked").style.cssText = "z-index: 450; pointer-events: none";
  const above = { renderer: L.svg({ pane: "picked" }), interactive: false }, marks = L.layerGroup().addTo(map);
  const crowded = customers.length > 1500, weight = crowded ? 0.7 : 1.8;
  const atlas = { onPick: () => {}, describe: () => "" };
  let shown = [], picked = null;

  const radius = (view) => (crowded && shown.filter((site) => view.contains(site.at)).length > 1500 ? 1.5 : 4);
  const dot = (customer, style) =>
    L.circleMarker(customer.at, { radius: 4, stroke: false, fillOpacity: 1, subject: customer, ...style });
  const HOLLOW = { stroke: true, color: INK, weight: 1.2, fillColor: "#fff" };

  function layersOfDay(day) {
    const lines = day.routes.map((route) => L.polyline(route.path, { color: route.depot.colour, weight, subject: route }));
    return [...lines, ...shown.map((customer) => {
      const colour = day.visits.get(customer).find((order) => order.route)?.route.depot.colour;
      return dot(customer, colour ? { fillColor: colour } : HOLLOW);
    })];
  }

  function layersOfNetwork() {
    const spokes = (depot, own, style) =>
      L.polyline(own.map((customer) => [depot.at, customer.at]), { weight: weight / 1.5, interactive: false, ...style });
    const movers = customers.filter(moves);
    return [
      ...depots.map((depot) => spokes(depot, movers.filter((each) => each.home === depot && !each.served.has(depot)), { color: GREY, dashArray: "3 5" })),
      ...depots.filter((depot) => depot.open).map((depot) =>
        spokes(depot, customers.filter((each) => each.served.has(depot)), { color: depot.colour, opacity: crowded ? 0.25 : 0.55 })),
      ...movers.map((customer) => dot(customer, { ...HOLLOW, fill: false, scale: 1.9, weight: crowded ? 0.5 : 1.5 })),
      ...customers.map((customer) => {
        const colour = depotsOf(customer)[0]?.colour;
        return dot(customer, colour ? { fillColor: colour } : HOLLOW);
      }),
    ];
  }

  function square(depot) {
    const fate = fateOf(depot), html = make("i", { className: `square ${fate.replace(" ", "-")}` });
    if (depot.open) html.style.background = depot.colour;
    const icon = L.divIcon({ html, className: "site", iconSize: [24, 24] });
    // The search reaches the depots by keyboard, and a hundred stops of the Tab key would not help.
    return L.marker(depot.at, { icon, keyboard: false, subject: depot, zIndexOffset: depot.open ? 2000 : depot.present ? 1000 : 0 });
  }

  function namesInView(view) {
    const here = (sites) => sites.filter((site) => view.contains(site.at)), room = map.getSize().x / 9;
    const sites = here(depots), changing = sites.filter((depot) => depot.open || depot.present);
    const stops = picked?.kind === "route" ? picked.stops.map((stop) => ({ name: `${stop.position + 1}. ${stop.id}`, at: stop.customer.at })) : [];
    const others = picked?.kind === "route" || here(shown).length > room ? [] : here(shown);
    const ofDepot = (depot) => ["opens", "closes"].includes(fateOf(depot)) ? `${depot.id} (${fateOf(depot)})` : depot.id;
    return [
      ...changing.map((depot) => ({ name: ofDepot(depot), at: depot.at, className: "depot", radius: 8, always: changing.length <= 25 })),
      ...here(stops).slice(0, room).map((stop) => ({ ...stop, className: "stop", radius: 5 })),
      ...[...new Set([...(picked?.kind === "customer" ? [picked] : []), ...others])].map(({ id, at }) => ({ name: id, at, className: "stop", radius: 5 })),
      ...sites.filter((depot) => sites.length <= 40 && !changing.includes(depot)).map(({ id, at }) => ({ name: id, at, className: "unused", radius: 6 })),
    ];
  }

  let size = null;
  function resizeDots(view = map.getBounds()) {
    if (size === (size = radius(view))) return;
    drawn.eachLayer((layer) => layer.setRadius?.(size * (layer.options.scale ?? 1)));
  }
  map.on("moveend", () => resizeDots());

  atlas.draw = (day) => {
    shown = day ? [...day.visits.keys()] : customers;
    drawn.clearLayers();
    squares.clearLayers();
    for (const layer of day ? layersOfDay(day) : layersOfNetwork()) drawn.addLayer(layer);
    for (const depot of depots) squares.addLayer(square(depot));
    size = null;
    resizeDots();
  };

  atlas.mark = (subject) => {
    picked = subject;
    marks.clearLayers();
    const route = subject?.kind === "route" && subject;
    map.getPane("overlayPane").style.opacity = route ? 0.3 : 1;
    if (route) {
      const colour = route.depot.colour;
      marks.addLayer(L.polyline(route.path, { ...above, color: colour, weight: 4 }));
      for (const stop of route.stops) marks.addLayer(dot(stop.customer, { ...above, ...HOLLOW, color: colour, weight: 2.5, radius: 5 }));
    } else if (subject) marks.addLayer(dot(subject, { ...above, ...HOLLOW, fill: false, color: "#e6007e", weight: 3, radius: 13 }));
    name(namesInView);
  };

  atlas.goTo = (subject) => {
    if (!subject || subject.kind === "route") fit(subject?.path ?? everything);
    else map.setView(subject.at, map.getZoom() + (crowded && size < 4 ? 3 : 0), { animate: false });
  };

  for (const group of [drawn, squares]) {
    group.bindTooltip((layer) => make("span", { className: "tip" }, atlas.describe(layer.options.subject)), { sticky: true });
    group.on("click", (event) => {
      L.DomEvent.stopPropagation(event);
      group.closeTooltip();
      atlas.onPick(event.propagatedFrom.options.subject);
    });
  }
  map.on("click", () => atlas.onPick(null));
  return atlas;
})();
