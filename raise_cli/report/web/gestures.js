// Turns the mouse, fingers and keys into moves of a map's camera.

const TAP_PX = 5;
const DEGREES_PER_PX = 0.4;

function listenToPointers(canvas, map) {
  const { camera } = map, held = new Map();
  let travelPx = 0;
  const placeOf = (event) => {
    const box = canvas.getBoundingClientRect();
    return [event.clientX - box.left, event.clientY - box.top];
  };

  canvas.addEventListener("pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    held.set(event.pointerId, placeOf(event));
    travelPx = held.size > 1 ? Infinity : 0;
  });
  canvas.addEventListener("pointermove", (event) => {
    const from = held.get(event.pointerId), to = placeOf(event);
    if (!from) return map.point(to, 12);
    const right = to[0] - from[0], down = to[1] - from[1];
    const other = [...held].find(([id]) => id !== event.pointerId)?.[1];
    held.set(event.pointerId, to);
    travelPx += Math.hypot(right, down);
    if (travelPx < TAP_PX) return;
    if (other) pinch(camera, from, to, other);
    else if (camera.solid && !event.shiftKey) camera.turn(DEGREES_PER_PX * right, -DEGREES_PER_PX * down);
    else camera.move(right, down);
    map.moved();
  });
  canvas.addEventListener("pointerup", (event) => {
    if (held.delete(event.pointerId) && travelPx < TAP_PX) map.tap(placeOf(event));
  });
  canvas.addEventListener("pointercancel", (event) => held.delete(event.pointerId));
  canvas.addEventListener("pointerleave", (event) => event.pointerType === "mouse" && map.choose(null));
  canvas.addEventListener("dblclick", (event) => {
    camera.zoomBy(2, ...placeOf(event));
    map.moved();
  });
  const onWheel = (event) => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode ? 30 : 1) * (event.ctrlKey ? 5 : 1); // Ctrl marks a pad's pinch
    camera.zoomBy(Math.exp(-clamp(pixels, -300, 300) / 400), ...placeOf(event));
    map.moved();
  };
  canvas.addEventListener("wheel", onWheel, { passive: false });
}

// One finger has moved, and the ground under the other stays.
function pinch(camera, from, to, other) {
  const [before, after] = [from, to].map(([left, top]) => [left - other[0], top - other[1]]);
  const held = camera.groundAt(...other);
  camera.zoomBy((Math.hypot(...after) || 1) / (Math.hypot(...before) || 1), ...other);
  camera.turn((Math.atan2(...after) - Math.atan2(...before)) / RADIANS);
  const now = camera.project(...held);
  camera.move(other[0] - now[0], other[1] - now[1]);
}

function listenToKeys(canvas, map) {
  const arrows = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
  const actions = { "+": "in", "=": "in", "-": "out", 0: "reset", 3: "solid", n: "next", p: "previous", Escape: "close" };
  canvas.addEventListener("keydown", (event) => {
    const arrow = arrows[event.key], action = actions[event.key];
    if (event.ctrlKey || event.metaKey || event.altKey || !(arrow || action)) return;
    event.preventDefault();
    if (action) return map.act(action);
    if (event.shiftKey) map.camera.turn(-15 * arrow[0], 5 * arrow[1]);
    else map.camera.move(60 * arrow[0], 60 * arrow[1]);
    map.moved();
  });
}
