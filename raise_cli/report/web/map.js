// A live map: its buttons, its legend, and the note on what is pointed at. Names are only ever set as text.

const SETTLE_MS = 150;

function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

class LiveMap {
  constructor(figure) {
    this.part = (selector) => figure.querySelector(selector);
    this.data = JSON.parse(this.part("script").textContent);
    this.canvas = this.part("canvas");
    const panels = this.data.items.filter((item) => item.kind === "panel"); // a lone one is seen from the front
    this.camera = new Camera(this.data.size, (panels.length === 1 ? panels[0].azimuth + 180 : 0) - 20);
    this.painter = new Painter(this.canvas, this.data, this.camera);
    this.switches = this.data.views.map((view) => element("button", view.title));
    this.switches.forEach((button, index) => button.addEventListener("click", () => this.show(index)));
    if (this.switches.length > 1) this.part(".views").append(...this.switches);
    for (const button of figure.querySelectorAll("[data-act]")) {
      button.addEventListener("click", () => this.act(button.dataset.act));
    }
    this.part(".stage").style.aspectRatio = clamp(this.data.size[0] / this.data.size[1], 1, 2.6);
    figure.classList.add("live");
    listenToPointers(this.canvas, this);
    listenToKeys(this.canvas, this);
    this.show(0);
    this.resize();
    new ResizeObserver(() => this.resize()).observe(this.canvas);
  }

  resize() {
    Object.assign(this.camera, { width: this.canvas.clientWidth || 1, height: this.canvas.clientHeight || 1 });
    this.paint();
  }

  paint() {
    cancelAnimationFrame(this.frame);
    this.painter.paint(this.view, this.chosen, Boolean(this.settling));
  }

  repaint() {
    cancelAnimationFrame(this.frame);
    this.frame = requestAnimationFrame(() => this.paint());
  }

  moved() {
    clearTimeout(this.settling);
    this.settling = setTimeout(() => {
      this.settling = null;
      this.repaint();
    }, SETTLE_MS);
    this.choose(null);
    this.repaint();
  }

  show(index) {
    this.whole = this.data.views[index];
    this.switches.forEach((button, at) => button.setAttribute("aria-pressed", at === index));
    this.select(this.view?.server);
    this.choose(null);
  }

  // While a server is selected, the road shows how its signal arrives. Anything else ends the selection.
  select(item) {
    const button = this.part("[data-act=close]");
    this.view = item?.reach ? this.signalOf(item) : this.whole;
    button.hidden = !this.view.server;
    button.textContent = `${this.view.title} ×`;
    this.part(".legend").replaceChildren(...this.legend());
    this.repaint();
  }

  // The view of one server. Its rarest marks come first, so that they are the last to be crowded out.
  signalOf(server) {
    const { paths, road, symbols, items } = this.data, { panels, legend } = this.whole;
    const kinds = Object.keys(paths).filter((kind) => server.reach[kind] && (panels || kind !== "panel"));
    const shades = road.tasks.map(() => paths.none.shade);
    for (const kind of kinds) for (const square of server.reach[kind]) shades[square] = paths[kind].shade;
    const marks = kinds.map((kind) => [kind, server.reach[kind]]).sort((one, other) => one[1].length - other[1].length);
    const equipment = legend.filter(({ label }) => items.some((item) => symbols[item.symbol].label === label));
    const view = { server, panels, title: `Signal of ${server.tag}`, colours: shades, marks: Object.fromEntries(marks) };
    return { ...view, legend: [...kinds.map((kind) => paths[kind]), paths.none, ...equipment] };
  }

  // A tap on the road or a building leaves the selection alone, since fingers have no other way to see details.
  tap(place) {
    this.point(place, 20);
    const item = this.chosen?.item;
    if (item?.reach) this.select(item === this.view.server ? null : item);
  }

  act(action) {
    const { camera } = this;
    const actions = {
      in: () => camera.zoomBy(1.6),
      out: () => camera.zoomBy(1 / 1.6),
      left: () => camera.turn(30),
      right: () => camera.turn(-30),
      reset: () => camera.reset(camera.solid),
      solid: () => camera.aim(!camera.solid),
      close: () => this.select(null),
      next: () => this.step(1),
      previous: () => this.step(-1),
    };
    if (action !== "next" && action !== "previous") this.choose(null);
    actions[action]?.();
    this.part("[data-act=solid]").setAttribute("aria-pressed", camera.solid);
    this.part(".stage").classList.toggle("solid", camera.solid);
    this.repaint();
  }

  // Goes through the items, brings each into sight, and selects it or its server.
  step(by) {
    const items = this.painter.shown(this.view), at = items.indexOf(this.chosen?.item);
    const item = items.at(at < 0 ? Math.min(by, 0) : (at + by) % items.length);
    if (!item) return;
    if (!this.painter.onScreen(this.painter.placeOf({ item }), -20)) [this.camera.x, this.camera.y] = item.at;
    this.select(item.reach ? item : this.data.items[item.servers[0]]);
    this.choose({ item }, this.painter.placeOf({ item }));
  }

  // An item within reach comes first, then the road, then a building.
  point(place, reachPx) {
    const { painter, data } = this, roadPx = 0.7 * data.road.side * this.camera.pxPerM;
    const nearest = (things, withinPx) => {
      let found = null;
      for (const thing of things) {
        const [left, top] = painter.placeOf(thing), apartPx = Math.hypot(left - place[0], top - place[1]);
        if (apartPx < withinPx) [found, withinPx] = [thing, apartPx];
      }
      return found;
    };
    const block = data.blocks[painter.buildings.at(...place)];
    const item = nearest(painter.shown(this.view).map((item) => ({ item })), reachPx);
    const square = () => nearest(data.road.order.map((square) => ({ square })), Math.max(roadPx, reachPx / 2));
    this.choose(item ?? square() ?? (block ? { block } : null), place);
  }

  choose(chosen, place) {
    const note = this.part(".note"), same = ["item", "square", "block"].every((key) => chosen?.[key] === this.chosen?.[key]);
    this.chosen = chosen;
    note.hidden = !chosen;
    if (!same) this.repaint();
    if (!chosen) return;
    if (!same) {
      const [title, facts] = this.describe(chosen);
      const rows = facts.flatMap(([name, value]) => [element("dt", name), element("dd", value)]);
      note.replaceChildren(element("strong", title), element("dl", ...rows));
    }
    const [left, top] = place, { width, height } = this.camera, gap = 22;
    const above = top + gap + note.offsetHeight > height && top > height / 2;
    note.style.left = `${clamp(left - note.offsetWidth / 2, 4, width - note.offsetWidth - 4)}px`;
    note.style.top = `${above ? top - gap - note.offsetHeight : top + gap}px`;
  }

  describe({ item, square, block }) {
    if (item) return [item.title, item.facts];
    if (block) return [`Building ${block[0]}`, [["Height", `${block[1]} m`]]];
    const { tasks, counts } = this.data.road, all = tasks[square];
    const line = (count) => `${count.toLocaleString("en")} (${Math.round((100 * count) / (all || 1))}%)`;
    const told = counts.filter(([name, values]) => values[square] || /^(Served|In time)/.test(name));
    const title = `Road: ${all.toLocaleString("en")} ${all === 1 ? "task" : "tasks"} in ${this.data.words.when}`;
    const facts = told.map(([name, values]) => [name, line(values[square])]), { server, marks } = this.view;
    if (server) {
      const kind = Object.keys(marks).find((each) => marks[each].includes(square));
      facts.unshift([this.view.title, this.data.paths[kind ?? "none"].label]);
    }
    return [title, facts];
  }

  legend() {
    const { view, data } = this, entries = [];
    const entry = (label, draw) => {
      const swatch = Object.assign(element("canvas"), { width: 48, height: 48 }), context = swatch.getContext("2d");
      context.scale(2, 2);
      draw(context);
      entries.push(element("li", swatch, label));
    };
    if (view.graded) {
      const bar = element("i");
      bar.style.background = `linear-gradient(to right, ${data.ramp})`;
      entries.push(element("li", data.words.share, element("span", "0"), bar, element("span", "100")));
    }
    for (const symbol of view.legend) {
      const panel = symbol.label === data.symbols.panel.label;
      entry(symbol.label, (context) => {
        if (symbol.shade) paintLine(context, [[0, 12], [24, 12]], symbol.shade, 11);
        paintSymbol(context, symbol, [12, panel ? 17 : 12]);
      });
      if (panel && data.items.some((item) => item.servers.length)) {
        entry(data.words.link, (context) => paintLine(context, [[1, 12], [23, 12]], data.colours.ink, 1.2, DASH));
      }
    }
    return entries;
  }
}

for (const figure of document.querySelectorAll("figure.map")) figure.liveMap = new LiveMap(figure);
