// A table of designs and two plots. What is selected or pointed at in one shows in all three.
import { Scatter } from "./scatter.js";

const ROWS_AT_ONCE = 60;
const choice = document.getElementById("choice");
choice.addEventListener("change", () => choice.submit());
if (document.getElementById("data")) start(JSON.parse(document.getElementById("data").textContent));

function start({ numbers, feasible, columns }) {
  const table = document.getElementById("designs"), body = table.tBodies[0], scroller = table.parentElement;
  const numbering = { label: table.dataset.number, numbers, texts: numbers.map(String) };
  const shown = [numbering, ...columns], plotted = shown.filter((column) => column.numbers);
  const selections = [null, null], order = [...numbers.keys()];
  const isSelected = (row) => selections.every((own) => !own || own.has(row));
  let listed = order;

  function address(row) {
    const url = new URL(table.dataset.source, location);
    url.pathname += `/${numbers[row]}`;
    return url;
  }

  function listMore() {
    for (const row of listed.slice(body.rows.length, body.rows.length + ROWS_AT_ONCE)) {
      const line = Object.assign(body.insertRow(), { row });
      line.insertCell().append(Object.assign(document.createElement("a"), { href: address(row), textContent: numbers[row] }));
      for (const column of columns) {
        Object.assign(line.insertCell(), { textContent: column.texts[row], className: column.numbers ? "" : "left" });
      }
    }
  }

  function update() {
    listed = order.filter(isSelected);
    body.replaceChildren();
    listMore();
    for (const plot of plots) plot.dim(isSelected);
    document.getElementById("selected").textContent = `${listed.length} / ${numbers.length}`;
    document.getElementById("clear").disabled = selections.every((own) => !own);
  }

  function point(row) {
    for (const plot of plots) plot.mark(row);
    for (const line of body.rows) line.classList.toggle("pointed", line.row === row);
  }

  function sortBy(column, head) {
    const sign = head.ariaSort === "ascending" ? -1 : 1, values = column.numbers ?? column.texts;
    for (const other of head.parentElement.cells) other.removeAttribute("aria-sort");
    head.ariaSort = sign > 0 ? "ascending" : "descending";
    const before = (a, b) => (a === null) - (b === null) || sign * ((a > b) - (a < b)); // blanks come last
    order.sort((a, b) => before(values[a], values[b]));
    update();
  }

  const of = (group) => plotted.filter((column) => column.group === group);
  const [cost] = of("cost"), [variable] = of("variable"), [response] = of("response"), [setting] = of("setting");
  const [utilisation] = of("verdict");
  const defaults = [[setting ?? response ?? utilisation, cost ?? response], [variable, of("response")[1] ?? response ?? cost]];
  const plots = [...document.querySelectorAll(".plot")].map((figure, n) => {
    const plot = new Scatter(figure.querySelector("svg"), feasible, {
      select: (rows) => { selections[n] = rows; update(); },
      open: (row) => location.assign(address(row)),
      point,
    });
    const menus = [".x", ".y"].map((name) => figure.querySelector(name));
    menus.forEach((menu, axis) => {
      menu.append(...plotted.map((column) => new Option(column.label)));
      menu.selectedIndex = Math.max(0, plotted.indexOf(defaults[n][axis]));
    });
    const draw = () => plot.draw(...menus.map((menu) => plotted[menu.selectedIndex]), (row) => `${numbering.label} ${numbers[row]}`);
    figure.addEventListener("change", () => { draw(); plot.unselect(); });
    draw();
    return plot;
  });

  const heads = table.tHead.insertRow();
  for (const column of shown) {
    const head = heads.appendChild(Object.assign(document.createElement("th"), { className: column.numbers ? "" : "left" }));
    head.append(Object.assign(document.createElement("button"), { textContent: column.label }));
    head.addEventListener("click", () => sortBy(column, head));
  }
  body.addEventListener("pointerover", ({ target }) => point(target.closest("tr")?.row ?? null));
  body.addEventListener("pointerleave", () => point(null));
  scroller.addEventListener("scroll", () => scroller.scrollTop + 2 * scroller.clientHeight > scroller.scrollHeight && listMore());
  document.getElementById("clear").addEventListener("click", () => plots.forEach((plot) => plot.unselect()));
  update();
}
