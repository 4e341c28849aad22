// Street names. Each lies beside a straight stretch, so that the road's shade stays in sight, and covers nothing.
// A name is taken to be a row of discs. The figure places its names by the same rule.

const NAME_FONT = "500 11px system-ui, sans-serif";

// `taken` has the places that names keep away from. The longest stretches come first in the data.
function placeNames(painter, taken) {
  const { camera, context, data } = painter, { apart, repeat, overhang, aside: asideM } = data.naming, placed = [];
  const middle = [camera.width / 2, camera.height / 2], reachPx = Math.hypot(...middle);
  const within = (one, other, px) => (one[0] - other[0]) ** 2 + (one[1] - other[1]) ** 2 < px ** 2;
  const asidePx = Math.min(apart / 2 + clamp((data.road.width * camera.pxPerM) / 2, 2, 12), asideM * camera.pxPerM);
  context.font = NAME_FONT;
  for (const [name, x0, y0, x1, y1] of data.streets) {
    const [from, to] = [camera.project(x0, y0), camera.project(x1, y1)].sort((one, other) => one[0] - other[0]);
    const lengthPx = Math.hypot(to[0] - from[0], to[1] - from[1]);
    const halfPx = (painter.nameWidths[name] ??= context.measureText(name).width) / 2;
    if (lengthPx * overhang < 2 * halfPx) continue;
    const cos = (to[0] - from[0]) / lengthPx, sin = (to[1] - from[1]) / lengthPx;
    const at = (along, aside) => [from[0] + along * cos + aside * sin, from[1] + along * sin - aside * cos];
    if (Math.abs((middle[0] - from[0]) * sin - (middle[1] - from[1]) * cos) > reachPx) continue;
    // Places are counted from the stretch's middle, so that a name stays put while the map is moved.
    const nearestPx = (middle[0] - from[0]) * cos + (middle[1] - from[1]) * sin - lengthPx / 2;
    const slackPx = Math.max(lengthPx / 2 - halfPx, 0), stepPx = 2 * apart, shifts = [];
    const first = Math.ceil(Math.max(-slackPx, nearestPx - reachPx) / stepPx);
    for (let step = first; step * stepPx <= Math.min(slackPx, nearestPx + reachPx); step++) shifts.push(step * stepPx);
    const count = Math.ceil((4 * halfPx) / apart);
    for (const shift of shifts.sort((one, other) => Math.abs(one) - Math.abs(other))) {
      const along = lengthPx / 2 + shift, place = at(along, asidePx);
      if (!painter.onScreen(place, 0) || placed.some((one) => one.name === name && within(one.place, place, repeat))) continue;
      const discs = Array.from({ length: count + 1 }, (_, disc) => at(along + halfPx * ((2 * disc) / count - 1), asidePx));
      const around = taken.filter((other) => within(other, place, halfPx + apart));
      if (discs.some((disc) => !painter.onScreen(disc, -apart / 2) || around.some((other) => within(other, disc, apart)))) continue;
      taken.push(...discs);
      placed.push({ name, place, angle: Math.atan2(sin, cos), halfPx });
    }
  }
  return placed;
}
