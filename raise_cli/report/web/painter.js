// Draws one view of the map on a canvas. Colours and symbols come with the data, and are those of the static figure.

const FONT = "600 11px system-ui, sans-serif";
const DASH = [5, 3];

function paintSymbol(context, symbol, [left, top], angle = 0, scale = 1) {
  const cos = symbol.radius_px * scale * Math.cos(angle), sin = symbol.radius_px * scale * Math.sin(angle);
  context.beginPath();
  for (const [x, y] of symbol.corners) context.lineTo(left + x * cos + y * sin, top + x * sin - y * cos);
  context.closePath();
  Object.assign(context, { fillStyle: symbol.fill, strokeStyle: symbol.edge, lineJoin: "round" });
  context.lineWidth = symbol.radius_px > 6 ? 1.2 : 0.6;
  context.fill();
  context.stroke();
}

function paintLine(context, points, colour, width, dash = []) {
  context.beginPath();
  for (const point of points) context.lineTo(...point);
  Object.assign(context, { strokeStyle: colour, lineWidth: width, lineCap: "butt" });
  context.setLineDash(dash);
  context.stroke();
  context.setLineDash([]);
}

// Of lines or rings that have x and y of each corner in turn.
function pathOf(lines) {
  const path = new Path2D();
  for (const line of lines) {
    for (let at = 0; at < line.length; at += 2) path[at ? "lineTo" : "moveTo"](line[at], line[at + 1]);
  }
  return path;
}

// Sizes a canvas to the camera, and gives its context in CSS pixels.
function fitted(canvas, camera) {
  const ratio = window.devicePixelRatio, context = canvas.getContext("2d");
  const [width, height] = [camera.width, camera.height].map((length) => Math.ceil(length * ratio));
  if (width !== canvas.width || height !== canvas.height) Object.assign(canvas, { width, height });
  context.setTransform(width / camera.width, 0, 0, height / camera.height, 0, 0);
  return context;
}

class Painter {
  constructor(canvas, data, camera) {
    Object.assign(this, { canvas, data, camera, ink: data.colours.ink, town: document.createElement("canvas") });
    this.buildings = new Buildings(data.blocks, data.colours);
    for (const part of ["water", "carriageways", "rails"]) this[part] = pathOf(data[part]);
    this.nameWidths = Object.create(null);
  }

  // `chosen` is what the note is about. The town is kept as a picture, so that pointing need not draw it again.
  paint(view, chosen, moving) {
    const { camera } = this, pose = [moving, camera.width, camera.height, devicePixelRatio, ...camera.ground].join();
    if (pose !== this.pose && this.data.blocks.length) this.buildings.render(camera, moving ? 1 : 2);
    if (pose !== this.pose || view !== this.view) this.paintTown(view, moving);
    Object.assign(this, { pose, view, context: fitted(this.canvas, camera) });
    this.context.drawImage(this.town, 0, 0, camera.width, camera.height);
    if (view.server) this.ring({ item: view.server });
    this.ring(chosen);
    this.streetNames(this.items(view, chosen));
    this.scaleBar();
    this.compass();
  }

  // While the map moves, it is drawn coarsely.
  paintTown(view, moving) {
    const { camera } = this, context = (this.context = fitted(this.town, camera));
    context.fillStyle = this.data.colours.land;
    context.fillRect(0, 0, camera.width, camera.height);
    this.names = null;
    this.onGround(() => Object.assign(context, { fillStyle: this.data.colours.water }).fill(this.water));
    if (!camera.solid) this.buildings.paint(context);
    this.onGround(() => this.road(view, moving));
    this.onGround(() => this.tracks());
    this.marks(view);
    if (camera.solid) this.buildings.paint(context);
  }

  // Draws in metres.
  onGround(draw) {
    this.context.save();
    this.context.transform(...this.camera.ground);
    draw();
    this.context.restore();
  }

  tracks() {
    const { context } = this, { colours, widths } = this.data, railsM = Math.max(widths.rails, 1.4 / this.camera.pxPerM);
    Object.assign(context, { strokeStyle: colours.rails, lineWidth: railsM, lineCap: "butt" }).stroke(this.rails);
    context.setLineDash([3 * railsM, 3 * railsM]);
    Object.assign(context, { strokeStyle: "#fff", lineWidth: railsM / 2 }).stroke(this.rails);
  }

  // They keep clear of `items`, the places of symbols and tags, and of the compass, the buttons and the scale bar.
  streetNames(items) {
    const { context, camera } = this;
    const patch = (left, top, columns, rows) =>
      Array.from({ length: columns * rows }, (_, at) => [left + 12 * (at % columns), top + 12 * Math.floor(at / columns)]);
    this.names ??= placeNames(this, [
      ...items.flatMap(([left, top]) => patch(left - 6, top - 6, 2, 2)),
      ...patch(14, 14, 4, 4),
      ...patch(camera.width - 40, 10, 3, camera.solid ? 17 : 10),
      ...patch(14, camera.height - 26, 13, 2),
    ]);
    for (const { name, place, angle } of this.names) {
      context.save();
      context.translate(...place);
      context.rotate(angle);
      this.text(name, [0, 0], NAME_FONT, this.data.colours.name);
      context.restore();
    }
  }

  shown(view) {
    return this.data.items.filter((item) => view.panels || item.kind === "server");
  }

  placeOf({ item, square }) {
    return this.camera.project(...(item ? item.at : this.data.road.centres.slice(2 * square, 2 * square + 2)));
  }

  // The kerb, then long strokes that close the gaps, then short ones that keep each square's own shade in sight.
  // Where the carriageways are known, the strokes fill them, and only a lane's width is drawn beyond them.
  road(view, moving) {
    const { context, camera } = this, { road, colours, widths } = this.data, shade = (square) => view.colours[square];
    const widthM = Math.max(road.width, 3.5 / camera.pxPerM);
    const squares = road.order.filter((square) => this.onScreen(this.placeOf({ square }), road.side * camera.pxPerM));
    if (this.data.carriageways.length) {
      if (!moving) this.strokes(squares, 0.5, Math.max(widths.lane, 3 / camera.pxPerM), "butt", shade);
      Object.assign(context, { fillStyle: colours.road }).fill(this.carriageways);
      context.save();
      context.clip(this.carriageways);
      this.strokes(squares, 0.3, 1.4 * road.side, moving ? "square" : "round", shade);
      if (!moving) this.strokes(squares, 0.1, 0.8 * road.side, "round", shade);
      context.restore();
      Object.assign(context, { strokeStyle: colours.kerb, lineWidth: Math.min(0.8 / camera.pxPerM, 0.6), lineJoin: "round" });
      context.stroke(this.carriageways);
      return;
    }
    if (!moving) this.strokes(squares, 0.4, widthM + 1.4 / camera.pxPerM, "round", () => colours.kerb);
    this.strokes(squares, 0.4, widthM, moving ? "square" : "round", shade);
    if (!moving) this.strokes(squares, 0.5, 0.8 * widthM, "butt", shade);
  }

  marks(view) {
    const { road, marksApart } = this.data, taken = [];
    const scale = clamp((road.width * this.camera.pxPerM) / 10, 0.65, 1.2), apartPx = marksApart * scale;
    for (const [name, squares] of Object.entries(view.marks)) {
      for (const place of squares.map((square) => this.placeOf({ square }))) {
        const crowds = (other) => (other[0] - place[0]) ** 2 + (other[1] - place[1]) ** 2 < apartPx ** 2;
        if (!this.onScreen(place, 10) || taken.some(crowds)) continue;
        taken.push(place);
        paintSymbol(this.context, (view.server ? this.data.paths : this.data.symbols)[name], place, 0, scale);
      }
    }
  }

  strokes(squares, reach, lineWidth, lineCap, colourOf) {
    const { context } = this, { centres, headings, side } = this.data.road;
    Object.assign(context, { lineWidth, lineCap });
    for (const square of squares) {
      const x = centres[2 * square], y = centres[2 * square + 1], heading = headings[square] * RADIANS;
      const east = reach * side * Math.sin(heading), north = reach * side * Math.cos(heading);
      context.strokeStyle = colourOf(square);
      context.beginPath();
      context.moveTo(x - east, y - north);
      context.lineTo(x + east, y + north);
      context.stroke();
    }
  }

  onScreen([left, top], marginPx) {
    const { width, height } = this.camera;
    return Math.abs(left - width / 2) < width / 2 + marginPx && Math.abs(top - height / 2) < height / 2 + marginPx;
  }

  // Items are drawn over the buildings, so that none is ever hidden. Returns their places, and those of their tags.
  items(view, chosen) {
    const { context, camera, data } = this, shown = this.shown(view);
    const roomPx = camera.pxPerM * Math.sqrt((data.size[0] * data.size[1]) / data.items.length);
    const scale = clamp(roomPx / data.roomy, 0.6, 1);
    for (const item of shown) {
      const place = this.placeOf({ item });
      paintLine(context, [camera.project(item.at[0], item.at[1]), place], this.ink, 1.2);
      for (const server of item.servers.map((index) => data.items[index])) {
        const ends = [place, this.placeOf({ item: server })];
        const lit = server === view.server || [item, server].includes(chosen?.item);
        paintLine(context, ends, "#ffffffcc", lit ? 5 : 2.6);
        paintLine(context, ends, this.ink, lit ? 2.4 : 1.2, lit ? [] : DASH);
      }
    }
    for (const kind of ["site", "panel", "server"]) {
      for (const item of shown.filter((each) => each.kind === kind)) {
        const angle = item.azimuth === null ? 0 : camera.angleOf(item.azimuth);
        paintSymbol(context, data.symbols[item.symbol], this.placeOf({ item }), angle, scale);
      }
    }
    return this.tags(shown, scale, roomPx < data.roomy / 1.5);
  }

  // A tag that finds no room is left out, until the map is zoomed.
  tags(items, scale, crowded) {
    const taken = items.map((item) => this.placeOf({ item }));
    items.forEach((item, own) => {
      const first = item.azimuth === null ? 0 : this.camera.angleOf(item.azimuth + 180), [left, top] = taken[own];
      const reach = Math.max(scale, 0.85) * (item.kind === "site" ? 0.75 : 1);
      const free = ([x, y]) => taken.every(([u, v], at) => at === own || Math.abs(u - x) > 16 || Math.abs(v - y) > 13);
      const wanted = item.tag && !(crowded && item.kind === "panel") && this.onScreen(taken[own], 0);
      const place = (wanted ? [0, 45, -45, 90, -90, 180] : [])
        .map((turnDeg) => first + turnDeg * RADIANS)
        .map((angle) => [left + 20 * reach * Math.sin(angle), top - 15 * reach * Math.cos(angle)])
        .find((spot) => this.onScreen(spot, -10) && free(spot));
      if (!place) return;
      taken.push(place);
      this.text(item.tag, place);
    });
    return taken;
  }

  ring(chosen) {
    if (!chosen || chosen.block) return;
    this.context.beginPath();
    this.context.arc(...this.placeOf(chosen), chosen.item ? 17 : 9, 0, 2 * Math.PI);
    for (const [strokeStyle, lineWidth] of [["#fff", 4], [this.ink, 1.8]]) {
      Object.assign(this.context, { strokeStyle, lineWidth }).stroke();
    }
  }

  // It holds across the screen, also in 3-D.
  scaleBar() {
    const { width, height, pxPerM } = this.camera, mostM = Math.min(width / 4, 150) / pxPerM;
    const powerM = 10 ** Math.floor(Math.log10(mostM));
    const lengthM = powerM * ([5, 2].find((step) => step * powerM <= mostM) ?? 1);
    const ends = [[14, height - 14], [14 + lengthM * pxPerM, height - 14]];
    paintLine(this.context, ends, "#fff", 6);
    paintLine(this.context, ends, this.ink, 3);
    this.text(`${lengthM.toLocaleString("en")} m`, [14 + (lengthM * pxPerM) / 2, height - 25]);
  }

  compass() {
    const [letter, azimuthDeg] = this.data.north, angle = this.camera.angleOf(azimuthDeg), centre = [32, 32];
    const corners = [[0, 1], [0.55, -1], [0, -0.55], [-0.55, -1]];
    paintSymbol(this.context, { corners, fill: this.ink, edge: "#fff", radius_px: 11 }, centre, angle);
    this.text(letter, [centre[0] + 20 * Math.sin(angle), centre[1] - 20 * Math.cos(angle)]);
  }

  text(words, place, font = FONT, fillStyle = this.ink) {
    const style = { font, textAlign: "center", textBaseline: "middle", lineJoin: "round", lineWidth: 3 };
    Object.assign(this.context, style, { strokeStyle: "#fff", fillStyle });
    this.context.strokeText(words, ...place);
    this.context.fillText(words, ...place);
  }
}
