// Dropping files, keeping the reader's place after an answer, and watching a run.
"use strict";
(() => {
  const drop = document.getElementById("drop");
  for (const input of document.querySelectorAll("input[type=file]")) input.onchange = () => input.form.submit();
  if (drop) {
    addEventListener("dragover", (event) => { event.preventDefault(); document.body.classList.add("dropping"); });
    addEventListener("dragleave", () => document.body.classList.remove("dropping"));
    addEventListener("drop", (event) => {
      event.preventDefault();
      document.body.classList.remove("dropping");
      drop.elements.files.files = event.dataTransfer.files;
      if (event.dataTransfer.files.length) drop.submit();
    });
    addEventListener("submit", () => sessionStorage.setItem("place", scrollY));
    if (document.getElementById("verdict")) {
      if (!document.querySelector("[role=alert]")) scrollTo(0, sessionStorage.getItem("place") ?? scrollY);
      sessionStorage.removeItem("place");
    }
  }

  // A choice beside a question means that question.
  for (const input of document.querySelectorAll("#ask :is([name=day], [name=cut], [name=against])")) {
    input.oninput = () => { input.closest(".fields").querySelector("[type=radio]").checked = true; };
  }

  const box = document.getElementById("progress");
  const say = (id, text) => { document.getElementById(id).textContent = text; };
  const money = (value) => value.toLocaleString("en", { maximumFractionDigits: 2, minimumFractionDigits: 2 });

  function draw({ trace, seconds }) {
    // The first plans are so dear that they would flatten the rest.
    const best = trace.at(-1)[1], points = trace.filter(([, cost]) => cost <= 1.15 * best);
    const costs = points.map(([, cost]) => cost), low = Math.min(...costs), span = Math.max(...costs) - low || 1;
    const x = (time) => (600 * time) / (seconds || 1), y = (cost) => 115 - (110 * (cost - low)) / span;
    const steps = points.map(([time, cost], at) => (at ? `H${x(time)}V${y(cost)}` : `M${x(time)} ${y(cost)}`));
    box.querySelector("path").setAttribute("d", `${steps.join("")}H600`);
  }

  async function watch() {
    try {
      const state = await (await fetch(box.dataset.url)).json();
      if (state.status !== "running") return location.reload();
      const first = state.phase === "compiling" ? ". Only the first run needs this, and it may take a minute" : "";
      say("phase", state.phase ? `${Math.round(state.seconds ?? 0)} s: ${state.phase}${first}` : "Starting …");
      if (state.fraction !== null) box.querySelector("progress").value = state.fraction;
      if (state.trace?.length) {
        const bound = state.lower_bound ? `; nothing costs less than ${money(Math.floor(state.lower_bound * 100) / 100)}` : "";
        say("best", `Best so far: ${money(state.trace.at(-1)[1])} ${state.unit}${bound}`);
        draw(state);
      }
    } catch {
      say("phase", "The app does not answer. Start it again, and open the new address that it prints.");
    }
    setTimeout(watch, 500);
  }
  if (box) watch();
})();
