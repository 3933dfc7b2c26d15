// The drivers' sheets: a page for each vehicle, with no costs. While they are open, only they are printed.
"use strict";
const sheets = (() => {
  const view = element("sheets"), chooser = element("sheet"), pages = element("pages");
  let day = null, opener = null;

  const titleOf = ({ name, trips }) =>
    `${name} from ${trips[0].depot.id}, route${trips.length > 1 ? "s" : ""} ${trips.map((trip) => trip.place + 1).join(", ")}`;

  function named(order) {
    const [lat, lon] = order.customer.at, east = ((((lon + 180) % 360) + 360) % 360) - 180;
    return make("span", {}, make("b", {}, order.id), data.geographic && make("small", {}, `${lat.toFixed(5)}, ${east.toFixed(5)}`));
  }

  const page = (vehicle) => make("article", {},
    make("h2", {}, titleOf(vehicle)),
    make("p", {}, [document.title, day.name].filter(Boolean).join(", ")),
    vehicle.trips.flatMap((route, trip) => [
      vehicle.trips.length > 1 && make("h3", {}, `Trip ${trip + 1}: route ${route.place + 1}`),
      make("p", {}, `${loadsOf(route)} Distance ${amount(route.distance, "distance")}.`),
      stopTable(route, named),
    ]));

  function fill() {
    pages.replaceChildren(...(chooser.value === "" ? day.vehicles : [day.vehicles[chooser.value]]).map(page));
  }

  function toggle(isOpen) {
    document.body.classList.toggle("with-sheets", isOpen);
    view.hidden = !isOpen;
    if (isOpen) scrollTo(0, 0);
    (isOpen ? chooser : opener)?.focus();
  }

  function open(shown, vehicle) {
    [day, opener] = [shown, document.activeElement];
    const options = day.vehicles.map((each, place) => new Option(titleOf(each), place, false, each === vehicle));
    chooser.replaceChildren(new Option(`All ${number(options.length)}, a page each`, ""), ...options);
    chooser.value = vehicle ? day.vehicles.indexOf(vehicle) : "";
    fill();
    // So that the browser's own way back leads to the report.
    location.hash = "sheets";
    toggle(true);
  }

  addEventListener("hashchange", () => toggle(Boolean(day) && location.hash === "#sheets"));
  const close = () => { location.hash = "explorer"; toggle(false); };
  view.addEventListener("keydown", (event) => event.key === "Escape" && close());
  element("back").onclick = close;
  element("print").onclick = () => print();
  chooser.onchange = fill;
  return { open };
})();
