// Keeps the rows of campaigns up to date.
import { fetched } from "./fetching.js";

const WHILE_RUNNING = 1000, AT_REST = 3000; // ms; a campaign writes its row once a second
const rows = document.getElementById("rows");
const filter = document.getElementById("filter");
let timer, asked = 0;

async function refresh() {
  clearTimeout(timer);
  if (document.hidden) return;
  const mine = ++asked, url = new URL(rows.dataset.source, location);
  if (filter) url.search = new URLSearchParams(new FormData(filter));
  const html = await fetched(url);
  if (mine !== asked) return;
  if (html !== null) show(html);
  if ("untilDone" in rows.dataset && rows.querySelector('[data-state="done"]')) location.reload();
  else wait();
}

function wait() {
  timer = setTimeout(refresh, rows.querySelector('[data-state="running"]') ? WHILE_RUNNING : AT_REST);
}

// Only the cells that have changed are replaced, so that ticks, focus and a click under way survive.
function show(html) {
  const fresh = document.createElement("tbody");
  fresh.innerHTML = html;
  const old = new Map([...rows.children].map((row) => [row.dataset.key, row]));
  const wanted = [...fresh.children].map((row) => {
    const kept = old.get(row.dataset.key);
    if (!kept) return row;
    Object.assign(kept.dataset, row.dataset);
    [...row.cells].forEach((cell, n) => cell.isEqualNode(kept.cells[n]) || kept.cells[n].replaceWith(cell));
    return kept;
  });
  if (wanted.length !== old.size || wanted.some((row, n) => row !== rows.children[n])) rows.replaceChildren(...wanted);
  allowComparing();
}

function allowComparing() {
  const button = document.querySelector("#compare button");
  if (button) button.disabled = rows.querySelectorAll(":checked").length !== 2;
}

filter?.addEventListener("input", () => {
  history.replaceState(null, "", `?${new URLSearchParams(new FormData(filter))}`);
  refresh();
});
rows.addEventListener("change", allowComparing);
document.addEventListener("visibilitychange", refresh);
allowComparing();
wait();
