// The page's data as objects, and what the other scripts share. Users' text only ever becomes text nodes.
"use strict";
const element = (id) => document.getElementById(id);
const data = JSON.parse(element("data").textContent);

function make(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.flat().filter((child) => child || child === 0));
  return node;
}

const button = (text, onclick, className = "") => make("button", { type: "button", onclick, className }, text);
const number = (value, digits = 2) => value.toLocaleString("en", { maximumFractionDigits: digits });
// A driver must be able to check an order, even if it is in tonnes.
const amount = (value, kind) => `${number(value, ["goods", "volume"].includes(kind) ? 4 : 2)} ${data.units[kind] || ""}`.trim();
const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;

const depots = data.depots.map(([id, north, east, colour, capacity, cost, present]) =>
  ({ kind: "depot", id, at: [north, east], colour, open: Boolean(colour), capacity, cost, present }));
// `served` has the days on which each depot serves it, and `days` all those on which it orders.
const customers = data.customers.map(([id, north, east, home]) =>
  ({ kind: "customer", id, at: [north, east], home: depots[home], served: new Map(), days: new Set() }));
data.days.forEach((day, index) => {
  for (const [customer] of day.orders) customers[customer].days.add(index);
  for (const route of day.routes) {
    for (const stop of route.stops) {
      const served = customers[day.orders[stop][0]].served, depot = depots[route.depot];
      served.set(depot, (served.get(depot) ?? new Set()).add(index));
    }
  }
});

const depotsOf = (customer) => [...customer.served].sort((a, b) => b[1].size - a[1].size).map(([depot]) => depot);
const moves = (customer) => Boolean(customer.home) && depotsOf(customer).some((depot) => depot !== customer.home);

function fateOf(depot) {
  if (depot.open) return !data.knowsToday ? "open" : depot.present ? "stays open" : "opens";
  return depot.present ? "closes" : "not used";
}

// A point of a front has only some of the day's routes. An order on no route is left to a carrier.
function dayAt(index, packed = data.days[index].routes) {
  const day = data.days[index], visits = new Map();
  const orders = day.orders.map(([place, delivery, pickup, more]) => {
    const customer = customers[place], order = { customer, id: more?.load ?? customer.id, delivery, pickup, ...more };
    visits.set(customer, [...(visits.get(customer) ?? []), order]);
    return order;
  });
  const routes = packed.map((own, place) => {
    const depot = depots[own.depot], stops = own.stops.map((stop) => orders[stop]);
    const path = own.shape ?? [depot.at, ...stops.map((stop) => stop.customer.at), depot.at];
    const route = { ...own, kind: "route", id: `Route ${place + 1}`, place, depot, stops, path };
    stops.forEach((stop, position) => Object.assign(stop, { route, position }));
    return route;
  });
  const vehicles = day.vehicles.map(([name, trips]) => ({ name, trips: trips.map((trip) => routes[trip]) }));
  return { index, name: day.name, visits, routes, vehicles };
}

function goodsOf(order, side) {
  const weight = side ? order.pickup : order.delivery, volume = order.volumes?.[side];
  return [weight && amount(weight, "goods"), volume && (data.units.volume ? amount(volume, "volume") : `volume ${number(volume)}`)]
    .filter(Boolean).join(", ");
}

// A route's stops with their times, breaks and quantities. `named` gives the cell of a stop's name.
function stopTable(route, named) {
  const plain = [[route.depot.id], ...route.stops.map((_, position) => [position]), [route.depot.id]];
  const rows = (route.times ?? plain).map(([what, arrival, start, departure, , window]) => {
    const order = typeof what === "number" && route.stops[what];
    const isBreak = !order && start;
    const notes = [window && `Open ${window}`, order && start !== arrival && `Start at ${start}`];
    const cells = [
      order ? what + 1 : "", [order ? named(order) : what, ...notes.map((text) => text && make("small", {}, text))],
      ...(route.times ? [isBreak ? start : arrival, departure] : []), order && goodsOf(order, 0), order && goodsOf(order, 1),
    ];
    return make("tr", { className: isBreak ? "rest" : "" }, cells.map((cell) => make("td", {}, cell)));
  });
  const headings = ["", "Stop", ...(route.times ? ["Arrive", "Leave"] : []), "Deliver", "Collect"];
  return make("table", { className: "stops" },
    make("thead", {}, make("tr", {}, headings.map((text) => make("th", {}, text)))), make("tbody", {}, rows));
}

const loadsOf = (route) =>
  `Leaves with ${amount(route.loads[0], "goods")}, and returns with ${amount(route.loads.at(-1), "goods")}.`;
