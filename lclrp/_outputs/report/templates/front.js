// Picking a point of a front. It fills that point's tables, and has map.js draw it.
"use strict";
(() => {
  const element = (id) => document.getElementById(id);
  const data = JSON.parse(element("data").textContent), last = data.plans.length - 1;
  const chart = element("front"), spots = [...chart.querySelectorAll(".spot")];
  const rows = [...element("points").tBodies[0].rows];
  const number = (value) => value.toLocaleString("en", { minimumFractionDigits: 2, maximumFractionDigits: 2 });
  let picked = 0;

  // The browser's own radio buttons give the table its arrow keys.
  const buttons = rows.map((row, index) => {
    const button = Object.assign(document.createElement("input"), { type: "radio", name: "point" });
    button.setAttribute("aria-label", `Point ${index + 1}`);
    button.addEventListener("change", () => pick(index));
    row.cells[0].prepend(button);
    row.addEventListener("click", (event) => {
      if (event.target === button) return;
      pick(index);
      button.focus({ preventScroll: true });
      element("map").scrollIntoView({ block: "nearest" });
    });
    return button;
  });

  function fill(id, lines) {
    const body = element(id).tBodies[0];
    body.replaceChildren();
    for (const cells of lines) {
      const row = body.insertRow();
      for (const text of cells) row.insertCell().textContent = text;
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
    fill("routes", plan.routes.map((shared, place) => {
      const route = data.routes[shared];
      return [
        place + 1, data.depots[route.depot][0], plan.vehicles?.[place] ?? route.vehicle, number(route.distance),
        route.kwh ? `${number(route.kwh)} kWh` : `${number(route.fuel)} ${data.units.fuel}`,
        number(Math.max(...route.loads)), route.stops.map((stop) => data.customers[stop][0]).join(", "),
      ];
    }));
    if (plan.carriers) fill("carriers", plan.carriers.map((shared) => data.carriers[shared]));
    element("map").dispatchEvent(new CustomEvent("plan", { detail: plan }));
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
