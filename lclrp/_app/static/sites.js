// The sites before anything is solved. A depot's square and its entry in the list show the same choice.
"use strict";
(() => {
  const data = JSON.parse(document.getElementById("data").textContent), form = document.getElementById("ask");
  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
  const site = ([name, ...at]) => ({ name, at });
  const customers = data.customers.map(site), depots = data.depots.map(site), crowded = customers.length > 1500;
  const { map, fit, name } = baseMap(document.getElementById("map"), data);
  fit([...customers, ...depots].map((each) => each.at));

  const style = { radius: crowded ? 2 : 4, stroke: false, fillColor: "#0072b2", fillOpacity: 1 };
  L.featureGroup(customers.map((each) => L.circleMarker(each.at, { ...style, name: each.name })))
    .bindTooltip((dot) => make("span", { textContent: dot.options.name })).addTo(map);

  depots.forEach((depot, index) => {
    const list = document.getElementById(`depot-${index}`), square = make("i"), menu = make("div");
    const show = () => {
      square.className = `square ${{ open: "opens", closed: "closes" }[list.value || list.dataset.own] ?? "not-used"}`;
    };
    list.onchange = () => {
      show();
      fetch(form.dataset.save, { method: "POST", body: new URLSearchParams(new FormData(form)), redirect: "manual" });
    };
    menu.append(make("b", { textContent: depot.name }), ...[...list.options].map(({ text, value }) => make("button", {
      type: "button", textContent: text, onclick: () => { list.value = value; list.onchange(); map.closePopup(); },
    })));
    const icon = L.divIcon({ html: square, className: "site", iconSize: [26, 26] });
    L.marker(depot.at, { icon, keyboard: false, title: depot.name }).bindPopup(menu, { minWidth: 170 }).addTo(map);
    show();
  });

  name((view) => {
    const named = (sites, most, more) => {
      const here = sites.filter((each) => view.contains(each.at));
      return here.length > most ? [] : here.map((each) => ({ ...each, ...more }));
    };
    return [...named(depots, 40, { className: "depot", radius: 8, always: true }), ...named(customers, 80, { className: "stop", radius: 5 })];
  });
})();
