// The map is a canvas: ten thousand SVG elements would make zooming slow.
"use strict";
(() => {
  const element = (id) => document.getElementById(id);
  const data = JSON.parse(element("data").textContent);
  const customers = data.customers.map(([id, x, y, delivery, pickup]) => ({ id, x, y, delivery, pickup }));
  const depots = data.depots.map(([id, x, y, colour, capacity, cost]) => ({ id, x, y, colour, capacity, cost }));
  const routes = data.routes.map((route, index) => {
    const depot = depots[route.depot];
    const stops = route.stops.map((stop) => customers[stop]);
    const whole = { ...route, index, depot, path: [depot, ...stops, depot] };
    stops.forEach((customer, position) => Object.assign(customer, { route: whole, position }));
    return whole;
  });
  const canvas = element("map"), tip = element("tip"), pen = canvas.getContext("2d");
  const rows = element("routes").tBodies[0].rows;
  const view = { x: 0, y: 0, scale: 1 };
  const px = (site) => (site.x - view.x) * view.scale + canvas.clientWidth / 2;
  const py = (site) => (view.y - site.y) * view.scale + canvas.clientHeight / 2;
  const inView = (site) =>
    px(site) > 0 && px(site) < canvas.clientWidth && py(site) > 0 && py(site) < canvas.clientHeight;
  const number = (value) => value.toLocaleString("en", { maximumFractionDigits: 2 });
  let picked = null, drag = null, waiting = false;

  function fit(sites) {
    const ends = (axis) => sites.reduce(
      ([low, high], site) => [Math.min(low, site[axis]), Math.max(high, site[axis])], [1, 0]);
    const [left, right] = ends("x"), [bottom, top] = ends("y");
    view.x = (left + right) / 2;
    view.y = (bottom + top) / 2;
    view.scale = Math.min(
      (canvas.clientWidth - 120) / (right - left || 0.01), (canvas.clientHeight - 50) / (top - bottom || 0.01));
    redraw();
  }

  function zoom(factor, x = canvas.clientWidth / 2, y = canvas.clientHeight / 2) {
    const shift = (1 - 1 / factor) / view.scale;
    view.x += (x - canvas.clientWidth / 2) * shift;
    view.y -= (y - canvas.clientHeight / 2) * shift;
    view.scale *= factor;
    redraw();
  }

  function redraw() {
    if (!waiting) requestAnimationFrame(draw);
    waiting = true;
  }

  function draw() {
    waiting = false;
    canvas.width = canvas.clientWidth * devicePixelRatio;
    canvas.height = canvas.clientHeight * devicePixelRatio;
    pen.scale(devicePixelRatio, devicePixelRatio);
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
    for (const customer of shown) {
      pen.fillStyle = customer.route.depot.colour;
      pen.beginPath();
      pen.arc(px(customer), py(customer), crowded ? 1 : 3.2, 0, 7);
      pen.fill();
    }
    pen.lineWidth = 1.5;
    pen.strokeStyle = "#1c2430";
    const size = crowded ? 8 : 13, sites = depots.filter(inView);
    for (const depot of sites) {
      pen.fillStyle = depot.colour || "#fff";
      pen.fillRect(px(depot) - size / 2, py(depot) - size / 2, size, size);
      pen.strokeRect(px(depot) - size / 2, py(depot) - size / 2, size, size);
    }
    label([...(sites.length <= 40 ? sites : []), ...(shown.length <= 120 ? shown : [])]);
  }

  // A name that would cover an earlier one is left out; hovering still shows it.
  function label(sites) {
    const taken = [];
    pen.lineWidth = 3;
    pen.lineJoin = "round";
    pen.strokeStyle = "#fafbfc";
    for (const site of sites) {
      pen.font = `${site.colour ? "bold 12px" : "11px"} system-ui, sans-serif`;
      const x = px(site) + 9, y = py(site) - 4, width = pen.measureText(site.id).width;
      if (taken.some((box) => Math.abs(box.y - y) < 12 && x < box.x + box.width && box.x < x + width)) continue;
      taken.push({ x, y, width });
      pen.fillStyle = site.colour ? "#1c2430" : "#566171";
      pen.strokeText(site.id, x, y);
      pen.fillText(site.id, x, y);
    }
  }

  function nearest({ offsetX, offsetY }) {
    let best = null, least = 14;
    for (const site of [...depots, ...customers]) {
      const away = Math.hypot(px(site) - offsetX, py(site) - offsetY) - (site.route ? 0 : 4);
      if (away < least) [best, least] = [site, away];
    }
    return best;
  }

  const amount = (value, kind) => `${number(value)} ${data.units[kind] || ""}`.trim();

  function describe(site) {
    const route = site.route;
    if (!route) {
      const count = routes.filter((each) => each.depot === site).length;
      return `${site.id}\n${site.colour ? `Open. Routes: ${count}` : "Not used"}\n` +
        `Capacity ${site.capacity === null ? "unlimited" : amount(site.capacity, "goods")}, ` +
        `fixed cost ${amount(site.cost, "money")}`;
    }
    return `${site.id}\nDelivery ${amount(site.delivery, "goods")}, pickup ${amount(site.pickup, "goods")}\n` +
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
    redraw();
  });
  routes.forEach((route) => rows[route.index].addEventListener("click", () => {
    pick(route);
    fit(route.path);
    canvas.scrollIntoView({ block: "center" });
  }));
  element("in").onclick = () => zoom(1.5);
  element("out").onclick = () => zoom(1 / 1.5);
  element("fit").onclick = () => { pick(null); fit([...depots, ...customers]); };
  addEventListener("resize", redraw);
  fit([...depots, ...customers]);
})();
