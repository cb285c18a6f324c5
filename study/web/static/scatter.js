// A scatter plot of two columns, on which a box can be dragged.
const LEFT = 78, RIGHT = 580, TOP = 10, BOTTOM = 278;

function drawn(parent, tag, attributes, text = "") {
  const element = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return parent.appendChild(element);
}

function scale(numbers, from, to) {
  const known = numbers.filter((number) => number !== null);
  let low = Math.min(...known), high = Math.max(...known);
  const margin = (high - low) * 0.04 || Math.abs(high) * 0.05 || 1;
  [low, high] = [low - margin, high + margin];
  const power = 10 ** Math.floor(Math.log10((high - low) / 6));
  const step = power * [1, 2, 5, 10].find((size) => (high - low) / (power * size) <= 6.01);
  const ticks = [];
  for (let n = Math.ceil(low / step); n * step <= high; n++) ticks.push(n * step + 0);
  return { ticks, at: (number) => from + ((number - low) / (high - low)) * (to - from) };
}

const tickText = (number) => number.toLocaleString("en-US", { maximumSignificantDigits: 10 });

export class Scatter {
  // `on` has select(rows or null), point(row or null) and open(row).
  constructor(svg, feasible, on) {
    Object.assign(this, { svg, feasible, on, points: new Map() });
    svg.addEventListener("pointerdown", (event) => event.button === 0 && this.drag(event));
    svg.addEventListener("pointerover", ({ target }) => on.point(target.row ?? null));
    svg.addEventListener("pointerleave", () => on.point(null));
  }

  draw(across, up, describe) {
    const { svg } = this, x = scale(across.numbers, LEFT, RIGHT), y = scale(up.numbers, BOTTOM, TOP);
    svg.replaceChildren();
    for (const tick of x.ticks) {
      drawn(svg, "line", { x1: x.at(tick), x2: x.at(tick), y1: TOP, y2: BOTTOM });
      drawn(svg, "text", { x: x.at(tick), y: BOTTOM + 15, "text-anchor": "middle" }, tickText(tick));
    }
    for (const tick of y.ticks) {
      drawn(svg, "line", { x1: LEFT, x2: RIGHT, y1: y.at(tick), y2: y.at(tick) });
      drawn(svg, "text", { x: LEFT - 5, y: y.at(tick) + 4, "text-anchor": "end" }, tickText(tick));
    }
    const middle = { "text-anchor": "middle" };
    drawn(svg, "text", { ...middle, x: (LEFT + RIGHT) / 2, y: BOTTOM + 35 }, across.axis || across.label);
    drawn(svg, "text", { ...middle, transform: `translate(11 ${(TOP + BOTTOM) / 2}) rotate(-90)` }, up.axis || up.label);
    this.points.clear();
    // Those within the limits are drawn last, so that they are never hidden.
    for (const row of [...this.feasible.keys()].sort((a, b) => this.feasible[a] - this.feasible[b])) {
      if (across.numbers[row] === null || up.numbers[row] === null) continue;
      const cx = x.at(across.numbers[row]), cy = y.at(up.numbers[row]), r = this.feasible.length > 200 ? 2.6 : 4;
      const circle = drawn(svg, "circle", { cx, cy, r, class: this.feasible[row] ? "within" : "" });
      drawn(circle, "title", {}, `${describe(row)}: ${across.texts[row]}; ${up.texts[row]}`);
      circle.row = row;
      this.points.set(row, { circle, cx, cy });
    }
    this.box = drawn(svg, "rect", { class: "brush" });
    this.ring = drawn(svg, "circle", { class: "ring", r: 0 });
  }

  drag(down) {
    const place = (event) => new DOMPoint(event.clientX, event.clientY).matrixTransform(this.svg.getScreenCTM().inverse());
    const start = place(down), dragging = new AbortController(), { signal } = dragging;
    let box = null;
    addEventListener("pointermove", (event) => {
      const end = place(event), width = Math.abs(end.x - start.x), height = Math.abs(end.y - start.y);
      if (!box && width + height < 5) return;
      box = { x: Math.min(start.x, end.x), y: Math.min(start.y, end.y), width, height };
      for (const [name, value] of Object.entries(box)) this.box.setAttribute(name, value);
    }, { signal });
    addEventListener("pointercancel", () => dragging.abort(), { signal });
    addEventListener("pointerup", () => {
      dragging.abort();
      if (!box) return down.target.row === undefined ? this.unselect() : this.on.open(down.target.row);
      const inside = ({ cx, cy }) => cx >= box.x && cx <= box.x + box.width && cy >= box.y && cy <= box.y + box.height;
      this.on.select(new Set([...this.points.keys()].filter((row) => inside(this.points.get(row)))));
    }, { signal });
  }

  unselect() {
    this.box.setAttribute("width", 0);
    this.on.select(null);
  }

  dim(isSelected) {
    for (const [row, { circle }] of this.points) circle.classList.toggle("out", !isSelected(row));
  }

  mark(row) {
    const { cx = 0, cy = 0, circle } = this.points.get(row) ?? {};
    for (const [name, value] of Object.entries({ cx, cy, r: circle ? 7 : 0 })) this.ring.setAttribute(name, value);
  }
}
