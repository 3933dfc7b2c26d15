// The map is a canvas: ten thousand SVG elements would make zooming slow.
"use strict";
(() => {
  const element = (id) => document.getElementById(id);
  const data = JSON.parse(element("data").textContent);
  // A customer with no route is left to a carrier.
  const customers = data.customers.map(([id, x, y, delivery, pickup, price]) =>
    ({ id, x, y, delivery, pickup, price, isCustomer: true }));
  const depots = data.depots.map(([id, x, y, colour, capacity, cost]) => ({ id, x, y, colour, capacity, cost }));
  const lines = data.routes.map((route) => {
    const depot = depots[route.depot];
    const stops = route.stops.map((stop) => customers[stop]);
    const path = route.shape ? route.shape.map(([x, y]) => ({ x, y })) : [depot, ...stops, depot];
    return { ...route, depot, stops, path };
  });
  const canvas = element("map"), tip = element("tip"), pen = canvas.getContext("2d");
  const table = element("routes")?.tBodies[0], rows = table?.rows;
  const view = { x: 0, y: 0, scale: 1 };
  const px = (site) => (site.x - view.x) * view.scale + canvas.clientWidth / 2;
  const py = (site) => (view.y - site.y) * view.scale + canvas.clientHeight / 2;
  const inView = (site) =>
    px(site) > 0 && px(site) < canvas.clientWidth && py(site) > 0 && py(site) < canvas.clientHeight;
  const number = (value) => value.toLocaleString("en", { maximumFractionDigits: 2 });
  const everything = [...depots, ...customers, ...lines.flatMap((route) => route.shape ? route.path : [])];
  const tiles = new Map();
  // `framed` is what the view was last fitted to, until the reader moves it.
  let routes = [], picked = null, drag = null, waiting = false, framed = null;

  function show(chosen) {
    routes = chosen.map((line, index) => ({ ...line, index }));
    for (const customer of customers) customer.route = null;
    for (const route of routes) route.stops.forEach((customer, position) => Object.assign(customer, { route, position }));
    picked = null;
    redraw();
  }

  function fit(sites) {
    const ends = (axis) => sites.reduce(
      ([low, high], site) => [Math.min(low, site[axis]), Math.max(high, site[axis])], [1, 0]);
    const [left, right] = ends("x"), [bottom, top] = ends("y");
    view.x = (left + right) / 2;
    view.y = (bottom + top) / 2;
    const margin = Math.min(120, canvas.clientWidth / 8);
    view.scale = Math.min(
      (canvas.clientWidth - margin) / (right - left || 0.01), (canvas.clientHeight - 80) / (top - bottom || 0.01));
    framed = sites;
    redraw();
  }

  function zoom(factor, x = canvas.clientWidth / 2, y = canvas.clientHeight / 2) {
    const shift = (1 - 1 / factor) / view.scale;
    view.x += (x - canvas.clientWidth / 2) * shift;
    view.y -= (y - canvas.clientHeight / 2) * shift;
    view.scale *= factor;
    framed = null;
    redraw();
  }

  function redraw() {
    if (!waiting) requestAnimationFrame(draw);
    waiting = true;
  }

  function draw() {
    waiting = false;
    // Paper has more dots than the screen that asks for it.
    const density = Math.max(2, devicePixelRatio);
    canvas.width = canvas.clientWidth * density;
    canvas.height = canvas.clientHeight * density;
    pen.scale(density, density);
    if (data.tiles) drawTiles();
    const shown = customers.filter(inView), crowded = shown.length > 1500;
    for (const route of routes) {
      pen.globalAlpha = picked && route !== picked ? 0.2 : 0.9;
      pen.lineWidth = route === picked ? 3 : crowded ? 0.6 : 1.6;
      pen.strokeStyle = route.depot.colour;
      pen.beginPath();
      route.path.forEach((site) => pen.lineTo(px(site), py(site)));
      pen.stroke();
    }
    pen.globalAlpha = 1;
    for (const customer of shown.filter((site) => site.route)) {
      pen.fillStyle = customer.route.depot.colour;
      pen.beginPath();
      pen.arc(px(customer), py(customer), crowded ? 1 : 3.2, 0, 7);
      pen.fill();
    }
    pen.lineWidth = crowded ? 0.6 : 1.5;
    pen.strokeStyle = "#1c2430";
    pen.fillStyle = "#fff";
    for (const customer of shown.filter((site) => !site.route)) {
      const r = crowded ? 2 : 4.5;
      const diamond = new Path2D(`M${px(customer) - r} ${py(customer)}l${r} ${-r}l${r} ${r}l${-r} ${r}z`);
      pen.fill(diamond);
      pen.stroke(diamond);
    }
    pen.lineWidth = 1.5;
    const size = crowded ? 8 : 13, sites = depots.filter(inView);
    for (const depot of sites) {
      pen.fillStyle = depot.colour || "#fff";
      pen.fillRect(px(depot) - size / 2, py(depot) - size / 2, size, size);
      pen.strokeRect(px(depot) - size / 2, py(depot) - size / 2, size, size);
    }
    const open = sites.filter((site) => site.colour), unused = sites.filter((site) => !site.colour);
    const roomy = shown.length <= canvas.clientWidth / 9;
    label([...open, ...(sites.length <= 40 ? unused : []), ...(roomy ? shown : [])], sites);
    drawScale();
  }

  // Each name takes the first free place around its site. With none, it is left out and hovering
  // shows it, except that a few open depots are always named.
  function label(sites, squares) {
    const taken = squares.map((site) => ({ x: px(site) - 7, y: py(site) + 4, width: 14 }));
    const dots = sites.filter((site) => site.isCustomer).map((site) => ({ x: px(site) - 2, y: py(site) + 4, width: 4 }));
    const few = squares.filter((site) => site.colour).length <= 40;
    taken.push({ x: 0, y: 18, width: 115 }, { x: 0, y: 32, width: 115 });
    pen.lineWidth = 3.5;
    pen.lineJoin = "round";
    pen.strokeStyle = "#fafbfc";
    for (const site of sites) {
      pen.font = `${site.colour ? "bold 13px" : "11px"} system-ui, sans-serif`;
      const width = pen.measureText(site.id).width, gap = site.isCustomer ? 6 : 10;
      const places = [[gap, 4], [-gap - width, 4], [-width / 2, -gap - 1], [-width / 2, gap + 10]].map(([dx, dy]) =>
        ({ x: Math.max(2, Math.min(px(site) + dx, canvas.clientWidth - width - 2)), y: py(site) + dy, width }));
      const clearOf = (boxes, height) => ({ x, y }) =>
        !boxes.some((box) => Math.abs(box.y - y) < height && x < box.x + box.width && box.x < x + width);
      const free = places.filter(clearOf(taken, 13));
      const place = free.find(clearOf(dots, 8)) || (!site.isCustomer && free[0]) || (site.colour && few && places[2]);
      if (!place) continue;
      taken.push(place);
      pen.fillStyle = site.colour ? "#1c2430" : "#566171";
      pen.strokeText(site.id, place.x, place.y);
      pen.fillText(site.id, place.x, place.y);
    }
  }

  // The longest round length within 120 pixels. Mercator's scale is that of the view's middle.
  function drawScale() {
    const north = data.world ? 2 * Math.PI * (data.world.y + view.y * data.world.span) : 0;
    const perPixel = data.scale.length / Math.cosh(north) / view.scale, most = 120 * perPixel;
    const power = 10 ** Math.floor(Math.log10(most));
    const length = power * [5, 2, 1].find((step) => step * power <= most * (1 + 1e-9));
    const left = 12, right = left + length / perPixel, base = canvas.clientHeight - 10;
    const text = `${length.toLocaleString("en", { maximumSignificantDigits: 1 })} ${data.scale.unit}`;
    pen.font = "11px system-ui, sans-serif";
    pen.fillStyle = "#fafbfcdd";
    pen.fillRect(left - 6, base - 22, Math.max(right - left, pen.measureText(text).width + 4) + 12, 28);
    pen.strokeStyle = pen.fillStyle = "#1c2430";
    pen.lineWidth = 1.5;
    pen.stroke(new Path2D(`M${left} ${base - 5}v5H${right}v-5`));
    pen.fillText(text, left + 4, base - 7);
    canvas.dataset.scale = `${right - left} px: ${text}`;
  }

  // The world is a square of side 1, with 0 at Greenwich and at the equator.
  function drawTiles() {
    const world = data.world, worldPixels = view.scale / world.span;
    const zoomLevel = Math.max(0, Math.min(19, Math.round(Math.log2(worldPixels / 256))));
    const count = 2 ** zoomLevel, side = worldPixels / count;
    const left = px({ x: (-0.5 - world.x) / world.span }), top = py({ y: (0.5 - world.y) / world.span });
    // Zoomed far out, the world would repeat without end.
    if (side < 64) return;
    pen.globalAlpha = 0.6;
    for (let column = Math.floor(-left / side); left + column * side < canvas.clientWidth; column++) {
      const lastRow = Math.min(count - 1, Math.floor((canvas.clientHeight - top) / side));
      for (let row = Math.max(0, Math.floor(-top / side)); row <= lastRow; row++) {
        const address = data.tiles.replaceAll("{z}", zoomLevel).replaceAll("{y}", row)
          .replaceAll("{x}", ((column % count) + count) % count);
        if (!tiles.has(address)) tiles.set(address, Object.assign(new Image(), { onload: redraw, src: address }));
        const image = tiles.get(address);
        if (image.naturalWidth) pen.drawImage(image, left + column * side, top + row * side, side, side);
      }
    }
  }

  function nearest({ offsetX, offsetY }) {
    let best = null, least = 14;
    for (const site of [...depots, ...customers]) {
      const away = Math.hypot(px(site) - offsetX, py(site) - offsetY) - (site.isCustomer ? 0 : 4);
      if (away < least) [best, least] = [site, away];
    }
    return best;
  }

  const amount = (value, kind) => `${number(value)} ${data.units[kind] || ""}`.trim();

  function describe(site) {
    const route = site.route;
    if (!site.isCustomer) {
      const count = routes.filter((each) => each.depot === site).length;
      return `${site.id}\n${site.colour ? `Open. Routes: ${count}` : "Not used"}\n` +
        `Capacity ${site.capacity === null ? "unlimited" : amount(site.capacity, "goods")}, ` +
        `fixed cost ${amount(site.cost, "money")}`;
    }
    const order = `${site.id}\nDelivery ${amount(site.delivery, "goods")}, pickup ${amount(site.pickup, "goods")}\n`;
    if (!route) return `${order}Left to a carrier, for ${amount(site.price, "money")}`;
    return order +
      `Stop ${site.position + 1} of ${route.stops.length} on route ${route.index + 1}\n` +
      `${route.vehicle} from ${route.depot.id}\n` +
      `Load ${number(route.loads[site.position])} in, ${number(route.loads[site.position + 1])} out\n` +
      `Route: distance ${amount(route.distance, "distance")}, ` +
      (route.kwh ? `${number(route.kwh)} kWh` : amount(route.fuel, "fuel"));
  }

  function pick(route) {
    if (picked) rows[picked.index].classList.remove("picked");
    picked = route || null;
    if (picked) rows[picked.index].classList.add("picked");
    redraw();
  }

  canvas.addEventListener("wheel", (event) => {
    // A plain turn of the wheel must scroll the page past the map.
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    zoom(event.deltaY < 0 ? 1.25 : 0.8, event.offsetX, event.offsetY);
  }, { passive: false });
  canvas.addEventListener("pointerdown", (event) => {
    drag = { x: event.offsetX, y: event.offsetY, moved: 0 };
    canvas.setPointerCapture(event.pointerId);
  });
  canvas.addEventListener("pointerup", (event) => {
    if (drag && drag.moved < 4) pick(nearest(event)?.route);
    drag = null;
  });
  canvas.addEventListener("pointercancel", () => { drag = null; });
  canvas.addEventListener("pointerleave", () => { tip.style.display = "none"; });
  canvas.addEventListener("pointermove", (event) => {
    const { offsetX: x, offsetY: y } = event, site = drag ? null : nearest(event);
    tip.style.display = site ? "block" : "none";
    if (site) {
      tip.textContent = describe(site);
      tip.style.left = `${Math.max(0, Math.min(x + 14, canvas.clientWidth - 330))}px`;
      tip.style.top = `${y + 16}px`;
    }
    if (!drag) return;
    view.x -= (x - drag.x) / view.scale;
    view.y += (y - drag.y) / view.scale;
    drag = { x, y, moved: drag.moved + Math.hypot(x - drag.x, y - drag.y) };
    framed = null;
    redraw();
  });
  // A front's points share the sites and the lines, and front.js says which to show.
  canvas.addEventListener("plan", ({ detail: plan }) => {
    depots.forEach((depot, index) => { depot.colour = plan.open.includes(index) ? data.depots[index][3] : null; });
    canvas.setAttribute("aria-label", `Map of the routes. ${plan.title}`);
    show(plan.routes.map((index, place) => ({ ...lines[index], vehicle: plan.vehicles?.[place] ?? lines[index].vehicle })));
  });
  table?.addEventListener("click", (event) => {
    const route = routes[event.target.closest("tr")?.sectionRowIndex];
    if (!route) return;
    pick(route);
    fit(route.path);
    canvas.scrollIntoView({ block: "center" });
  });
  element("in").onclick = () => zoom(1.5);
  element("out").onclick = () => zoom(1 / 1.5);
  element("fit").onclick = () => { pick(null); fit(everything); };
  // At once, since a page that is being printed waits for no animation frame.
  const resize = () => { if (framed) fit(framed); draw(); };
  addEventListener("resize", resize);
  matchMedia("print").addEventListener("change", resize);
  show(lines);
  fit(everything);
})();
