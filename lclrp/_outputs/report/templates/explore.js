// Choosing a day, searching, and the panel that describes what is picked.
"use strict";
const explorer = (() => {
  const [chooser, search, found, routeList, panel] = ["view", "search", "found", "route", "details"].map(element);
  const table = element("routes")?.tBodies[0], MOST_FOUND = 12, MOST_LISTED = 40;
  const several = data.days.length > 1;
  // `day` is null while the whole network is shown.
  let day = null;

  const link = (subject, text = subject.id) => button(text, () => pick(subject, true), "link");
  const line = (...parts) => make("p", {}, ...parts);
  const listed = (links) => [
    ...links.slice(0, MOST_LISTED).flatMap((each, place) => (place ? [", ", each] : [each])),
    links.length > MOST_LISTED && ` and ${number(links.length - MOST_LISTED)} more`,
  ];
  const summary = (route) => `${route.vehicle} from ${route.depot.id}, ${counted(route.stops.length, "stop")}`;

  function aboutDepot(depot) {
    const fate = fateOf(depot), routes = day?.routes.filter((route) => route.depot === depot) ?? [];
    const count = (test) => counted(customers.filter(test).length, "customer");
    return [
      line(`${fate[0].toUpperCase()}${fate.slice(1)}.`),
      depot.open && line(`Serves ${count((customer) => day ? day.visits.get(customer)?.some((order) => order.route?.depot === depot) : customer.served.has(depot))}.`),
      customers.some((customer) => customer.home === depot) && line(`Today it has ${count((customer) => customer.home === depot)}.`),
      line(`Capacity ${depot.capacity === null ? "unlimited" : amount(depot.capacity, "goods")}, fixed cost ${amount(depot.cost, "money")}.`),
      routes.length > 0 && line("Routes: ", listed(routes.map((route) => link(route, `${route.place + 1}`)))),
    ];
  }

  function aboutOrder(order) {
    const { route, position } = order, times = route?.times?.find(([what]) => what === position);
    const goods = [["Delivery", 0], ["Pickup", 1]].map(([name, side]) => goodsOf(order, side) && `${name} ${goodsOf(order, side)}. `);
    return [
      line(order.load && `${order.load}: `, goods),
      route
        ? line(`Stop ${position + 1} of ${route.stops.length} on `, link(route, route.id.toLowerCase()), `: ${route.vehicle} from ${route.depot.id}.`)
        : line(`Left to a carrier, for ${amount(order.price, "money")}.`),
      times && line(`Arrives ${times[1]}, starts ${times[2]}, leaves ${times[3]}.`, times[5] && ` Window ${times[5]}.`),
    ];
  }

  function aboutCustomer(customer) {
    const from = depotsOf(customer).map((depot) => depot.id + (several ? ` on ${counted(customer.served.get(depot).size, "day")}` : ""));
    const days = [...customer.days].map((index) => button(data.days[index].name ?? "its route", () => { show(index); pick(customer, true); }, "link"));
    return [
      ...(day ? day.visits.get(customer)?.flatMap(aboutOrder) ?? [line(`No order on ${day.name}.`)] : []),
      customer.home && line(`Today: ${customer.home.id}.`),
      (several || !day) && line(from.length ? `${moves(customer) ? "Moves. " : ""}Served from ${from.join(", and ")}.` : "Left to a carrier."),
      (several || !day) && line("Show ", listed(days), "."),
    ];
  }

  function aboutRoute(route) {
    const vehicle = day.vehicles.find((each) => each.trips.includes(route));
    const energy = route.kwh ? `${number(route.kwh)} kWh` : amount(route.fuel, "fuel");
    return [
      line(`${summary(route)}. Distance ${amount(route.distance, "distance")}, ${energy}. ${loadsOf(route)}`),
      vehicle && line(button("Driver's sheet", () => sheets.open(day, vehicle))),
      stopTable(route, (order) => link(order.customer, order.id)),
    ];
  }

  const about = (subject) => ({ depot: aboutDepot, customer: aboutCustomer, route: aboutRoute })[subject.kind](subject);

  function pick(subject, travel = false) {
    const hadFocus = panel.contains(document.activeElement) || found.contains(document.activeElement);
    const route = subject?.kind === "route" ? subject : null;
    found.replaceChildren();
    panel.replaceChildren(...(subject ? [make("h3", {}, subject.id), ...about(subject).filter(Boolean)] : []));
    routeList.value = route?.place ?? "";
    table?.querySelector(".picked")?.classList.remove("picked");
    if (route && day.index === data.usual) table?.rows[route.place].classList.add("picked");
    if (travel) atlas.goTo(subject);
    atlas.mark(subject);
    // The button that was pressed is gone, and the keyboard must not lose its place.
    if (hadFocus) panel.focus({ preventScroll: true });
  }

  function show(index, routes) {
    day = index === null ? null : dayAt(index, routes);
    if (chooser) chooser.value = index ?? "";
    const options = (day?.routes ?? []).map((route) => new Option(`${route.place + 1}: ${summary(route)}`, route.place));
    routeList.replaceChildren(new Option("All", ""), ...options);
    routeList.parentNode.hidden = !options.length;
    for (const part of document.querySelectorAll("[data-of]")) part.hidden = (part.dataset.of === "day") !== Boolean(day);
    atlas.draw(day);
    pick(null);
  }

  const folded = (text) => text.normalize("NFKD").replace(/[\p{M}'’‘`´.]/gu, "").toLowerCase();
  function matches() {
    const wanted = folded(search.value.trim()), routes = (day ?? dayAt(data.usual)).routes;
    const hits = [...depots, ...customers, ...routes].flatMap((subject) => {
      subject.key ??= folded(subject.kind === "route" ? `${subject.id}: ${subject.vehicle}` : subject.id);
      const at = wanted ? subject.key.indexOf(wanted) : -1;
      return at < 0 ? [] : [{ subject, rank: Math.min(at, 1) * 1000 + subject.key.length }];
    });
    return hits.sort((a, b) => a.rank - b.rank).map((hit) => hit.subject);
  }

  function pickFound(subject) {
    if (subject.kind !== "route" || day) return pick(subject, true);
    show(data.usual);
    pick(day.routes[subject.place], true);
  }

  search.oninput = () => {
    const hits = matches(), words = (subject) => (subject.kind === "route" ? `${subject.id}: ${summary(subject)}` : `${subject.id} (${subject.kind})`);
    const rest = hits.length > MOST_FOUND ? `and ${number(hits.length - MOST_FOUND)} more` : !hits.length && search.value.trim() && "Nothing has that name.";
    const rows = [...hits.slice(0, MOST_FOUND).map((subject) => button(words(subject), () => pickFound(subject), "link")), rest];
    found.replaceChildren(...rows.filter(Boolean).map((row) => make("li", {}, row)));
  };
  search.addEventListener("keydown", (event) => event.key === "Enter" && matches().slice(0, 1).forEach(pickFound));
  routeList.onchange = () => pick(day.routes[routeList.value] ?? null, true);
  chooser?.addEventListener("change", () => show(chooser.value === "" ? null : Number(chooser.value)));
  element("fit").onclick = () => pick(null, true);
  element("all-sheets")?.addEventListener("click", () => sheets.open(day ?? dayAt(data.usual)));
  table?.addEventListener("click", (event) => {
    const place = event.target.closest("tr")?.sectionRowIndex;
    if (place === undefined) return;
    if (day?.index !== data.usual) show(data.usual);
    pick(day.routes[place], true);
    panel.focus({ preventScroll: true });
    element("explorer").scrollIntoView({ block: "center" });
  });

  atlas.onPick = (subject) => {
    pick(subject);
    if (subject) panel.firstChild.scrollIntoView({ block: "nearest" });
  };
  atlas.describe = (subject) => [subject.id, ...(subject.kind === "route" ? [summary(subject)]
    : about(subject).filter((part) => part && !/^(Show|Routes:) /.test(part.textContent)).map((part) => part.textContent.trim()))].join("\n");
  if (!data.plans) show(chooser?.value === "" ? null : data.usual);
  return { show };
})();
