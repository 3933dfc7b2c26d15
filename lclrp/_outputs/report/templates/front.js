// Picking a point of a front. It fills that point's tables, and has the map show it.
"use strict";
(() => {
  const last = data.plans.length - 1;
  const chart = element("front"), spots = [...chart.querySelectorAll(".spot")];
  const rows = [...element("points").tBodies[0].rows];
  const figure = (value) => value.toLocaleString("en", { minimumFractionDigits: 2, maximumFractionDigits: 2 });
  let picked = 0;

  // The browser's own radio buttons give the table its arrow keys.
  const buttons = rows.map((row, index) => {
    const radio = Object.assign(document.createElement("input"), { type: "radio", name: "point" });
    radio.setAttribute("aria-label", `Point ${index + 1}`);
    radio.addEventListener("change", () => pick(index));
    row.cells[0].prepend(radio);
    row.addEventListener("click", (event) => {
      if (event.target === radio) return;
      pick(index);
      radio.focus({ preventScroll: true });
      element("map").scrollIntoView({ block: "nearest" });
    });
    return radio;
  });

  function fill(id, lines) {
    const body = element(id).tBodies[0];
    body.replaceChildren();
    for (const cells of lines) {
      const row = body.insertRow();
      for (const text of cells) row.insertCell().append(text);
    }
  }

  function pick(index) {
    rows[picked].classList.remove("picked");
    picked = Math.max(0, Math.min(last, index));
    const plan = data.plans[picked], [title, words] = element("picked").children;
    rows[picked].classList.add("picked");
    buttons[picked].checked = true;
    for (const axis of ["cx", "cy"]) element("ring").setAttribute(axis, spots[picked].getAttribute(axis));
    element("ring").setAttribute("r", 8);
    chart.setAttribute("aria-valuenow", picked + 1);
    chart.setAttribute("aria-valuetext", plan.title);
    title.textContent = plan.title;
    words.textContent = plan.words;
    fill("costs", plan.costs);
    fill("emissions", plan.emissions);
    const [day] = data.days, routes = plan.routes.map((shared, place) =>
      ({ ...day.routes[shared], vehicle: plan.vehicles?.[place] ?? day.routes[shared].vehicle }));
    fill("routes", dayAt(0, routes).routes.map((route) => [
      button(route.place + 1, null, "link"), route.depot.id, route.vehicle, figure(route.distance),
      route.kwh ? `${figure(route.kwh)} kWh` : `${figure(route.fuel)} ${data.units.fuel}`,
      figure(Math.max(...route.loads)), route.stops.map((stop) => stop.id).join(", "),
    ]));
    if (plan.carriers) fill("carriers", plan.carriers.map((shared) => data.carriers[shared]));
    depots.forEach((depot, place) => { depot.open = plan.open.includes(place); });
    explorer.show(0, routes);
  }

  chart.addEventListener("click", (event) => {
    const away = spots.map((spot) => {
      const box = spot.getBoundingClientRect();
      return Math.hypot(box.x + box.width / 2 - event.clientX, box.y + box.height / 2 - event.clientY);
    });
    pick(away.indexOf(Math.min(...away)));
  });
  chart.addEventListener("keydown", (event) => {
    // Cleaner points lie to the left and higher up.
    const to = {
      ArrowLeft: picked + 1, ArrowUp: picked + 1, ArrowRight: picked - 1, ArrowDown: picked - 1, Home: 0, End: last,
    }[event.key];
    if (to === undefined || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    pick(to);
  });
  element("cleaner").onclick = () => pick(picked + 1);
  element("cheaper").onclick = () => pick(picked - 1);
  pick(0);
})();
