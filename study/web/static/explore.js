// Shows the cell that the sliders point at. Until it arrives, the last one is dimmed.
import { fetched } from "./fetching.js";

const form = document.getElementById("sliders");
const cell = document.getElementById("cell");
const sliders = [...form.querySelectorAll("input")];
let busy = false;

const wanted = () => 1 + sliders.reduce((n, slider) => n * (Number(slider.max) + 1) + slider.valueAsNumber, 0);
const showing = () => Number(cell.querySelector("[data-cell]").dataset.cell);

function atCell(address, number) {
  const url = new URL(address, location);
  url.searchParams.set("cell", number);
  return url;
}

// One request at a time, so that a slider dragged over many stops does not queue them all.
async function follow() {
  if (busy) return;
  busy = true;
  while (wanted() !== showing()) {
    cell.setAttribute("aria-busy", "true");
    const html = await fetched(atCell(form.dataset.source, wanted()));
    if (html === null) break;
    cell.innerHTML = html;
    history.replaceState(null, "", atCell(location, showing()));
    for (const link of document.querySelectorAll(".switches a")) link.href = atCell(link.href, showing());
  }
  cell.setAttribute("aria-busy", wanted() !== showing());
  busy = false;
}

form.addEventListener("input", ({ target }) => {
  const text = JSON.parse(target.dataset.values)[target.valueAsNumber];
  target.parentElement.querySelector("output").textContent = text;
  target.setAttribute("aria-valuetext", text);
  follow();
});
