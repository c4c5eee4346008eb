// The list of sweeps, the lanes of the chosen one, and what the mouse and the keys do.
// Text from the file only ever goes into `textContent`.

const MOST_OVERLAID = 24;
const $ = (id) => document.getElementById(id);
const data = JSON.parse($("data").textContent);
const state = { sweep: null, view: { from: 0, to: 1 }, rows: [], pinned: null, drag: null };

function element(tag, className, ...children) {
  const node = Object.assign(document.createElement(tag), { className });
  node.append(...children);
  return node;
}

function verdictTag(verdict, text = verdict) {
  const tag = element("span", "verdict", text.replace("_", " "));
  tag.dataset.verdict = verdict;
  return tag;
}

const lanesOf = (sweep) => sweep.lanes.map((i) => data.shared[i]);
const partsOf = (lane) => lane.parts.map((i) => data.shared[i]);
const familyOf = (sweep) => data.sweeps.filter(({ family }) => family === sweep.family);
const outlineOf = (lane) => data.shared[lane.outline];

function listSweeps() {
  const counts = new Map();
  data.sweeps.forEach((sweep, i) => {
    counts.set(sweep.verdict, (counts.get(sweep.verdict) ?? 0) + 1);
    if (sweep.protocol !== (data.sweeps[i - 1]?.protocol ?? "")) {
      $("sweeps").append(element("h3", "", sweep.protocol));
    }
    const name = element("span", "name", element("bdi", "", sweep.name));
    const number = element("span", "quiet", sweep.number);
    sweep.button = element("button", "", number, name, verdictTag(sweep.verdict));
    sweep.button.title = sweep.name;
    sweep.button.onclick = () => choose(sweep);
    $("sweeps").append(sweep.button);
  });
  $("title").textContent = data.title;
  $("tally").append(`${data.sweeps.length} in all`);
  for (const [verdict, count] of counts) {
    if (verdict) $("tally").append(" · ", verdictTag(verdict, `${count} ${verdict}`));
  }
}

function filterSweeps() {
  const plain = (text) => text.toLowerCase().replaceAll("_", " ");
  const wanted = plain($("filter").value);
  for (const { button, name, protocol, verdict } of data.sweeps) {
    button.hidden = !plain(`${name} ${protocol} ${verdict}`).includes(wanted);
  }
  for (const heading of $("sweeps").querySelectorAll("h3")) heading.hidden = wanted !== "";
}

/** The view stays as it is within a family, so that sweeps can be compared up close. */
function choose(sweep) {
  const last = state.sweep;
  const zoomed = last?.family === sweep.family && state.view.to - state.view.from < last.duration;
  last?.button.removeAttribute("aria-current");
  state.sweep = sweep;
  sweep.button.setAttribute("aria-current", "true");
  sweep.button.scrollIntoView({ block: "nearest" });
  $("name").replaceChildren(sweep.name, " ", element("span", "quiet", sweep.protocol));
  $("fit").textContent = sweep.fit.charAt(0).toUpperCase() + sweep.fit.slice(1);
  $("zoom-departure").hidden = sweep.departure === null;
  $("notes").replaceChildren(...sweep.notes.map((note) => element("li", "", note)));
  $("overlay").disabled = familyOf(sweep).length < 2;
  $("tip").hidden = true;
  buildRows();
  const row = state.rows.find(({ lane }) => lane.key === state.pinned?.key);
  pin(row?.lane, row && partsOf(row.lane).find(({ name }) => name === state.pinned.name));
  if (zoomed) show(state.view.from, state.view.to);
  else showAll();
}

/** The response goes right under its stimulus; the components and the checks follow. */
function buildRows() {
  const lanes = lanesOf(state.sweep);
  const response = lanes.findIndex(({ kind }) => kind === "response");
  if (response > 1) lanes.splice(1, 0, ...lanes.splice(response, 1));
  let components = 0;
  state.rows = lanes.map((lane) => {
    if (lane.kind === "component" && lane.depth === 0) components++;
    const coloured = lane.kind === "component" && components > 0;
    const colour = coloured ? PALETTE[(components - 1) % PALETTE.length] : INK;
    const label = element("b", "", (lane.depth > 0 ? "└ " : "") + lane.label);
    label.style.marginLeft = `${12 * Math.max(0, lane.depth - 1)}px`;
    const canvas = element("canvas", "");
    canvas.setAttribute("role", "img");
    canvas.setAttribute("aria-label", lane.label);
    canvas.hidden = lane.problem !== "";
    const caption = element("p", "caption", label, element("span", "quiet", lane.caption));
    const node = element("section", `lane ${lane.kind}`, caption, canvas);
    node.classList.toggle("framed", partsOf(lane).some(({ frame }) => frame !== null));
    if (lane.problem) node.append(element("p", "problem", `Not drawn: ${lane.problem}`));
    const row = { lane, colour, canvas, node };
    listenTo(row);
    return row;
  });
  $("lanes").replaceChildren(...state.rows.map(({ node }) => node));
}

function familyOutlines(key) {
  if (!$("overlay").checked) return [];
  const family = familyOf(state.sweep);
  const n = Math.min(family.length, MOST_OVERLAID);
  const spread = (_, i) => family[Math.round((i * (family.length - 1)) / Math.max(1, n - 1))];
  const lanes = Array.from({ length: n }, spread).flatMap(lanesOf);
  return [...new Set(lanes.filter((lane) => lane.key === key).map(outlineOf))];
}

const barTypes = [];
function colourOfType(type) {
  if (!barTypes.includes(type)) barTypes.push(type);
  return `${PALETTE[barTypes.indexOf(type) % PALETTE.length]}99`;
}

// Frames are decoded from their bytes, so the page still loads nothing, not even a data URL.
const decoded = new Map();
function decodedFrame({ frame }) {
  if (!decoded.has(frame)) {
    const bytes = Uint8Array.from(atob(data.shared[frame]), (letter) => letter.charCodeAt(0));
    const entry = { ready: createImageBitmap(new Blob([bytes], { type: "image/png" })) };
    entry.ready.then((bitmap) => {
      entry.bitmap = bitmap;
      redraw();
    });
    decoded.set(frame, entry);
  }
  return decoded.get(frame);
}

function frameCanvas(part) {
  const canvas = element("canvas", "frame");
  decodedFrame(part).ready.then((bitmap) => {
    Object.assign(canvas, { width: bitmap.width, height: bitmap.height });
    canvas.getContext("2d").drawImage(bitmap, 0, 0);
  });
  return canvas;
}

function drawRow({ lane, colour, canvas }) {
  const surface = new Surface(canvas, state.view);
  const others = familyOutlines(lane.key);
  surface.grid();
  if (lane.kind === "bars") {
    surface.bars(partsOf(lane), colourOfType);
    return surface.frames(partsOf(lane), (part) => decodedFrame(part).bitmap);
  }
  const { pinned } = state;
  if (pinned?.key === lane.key) surface.shade(pinned.begin, pinned.end, `${colour}22`);
  if (lane.kind === "residual" && state.sweep.departure !== null) {
    surface.shade(state.sweep.departure, state.sweep.departure, "#b84a00");
  }
  const range = rangeOf([outlineOf(lane), ...others], $("stretch").checked && state.view);
  surface.valueAxis(range, lane);
  for (const other of others) surface.backdrop(other, "#c8c8c8");
  surface.curve(outlineOf(lane), colour, 1.4);
}

function draw() {
  state.frame = 0;
  for (const row of state.rows) if (!row.canvas.hidden) drawRow(row);
  new Surface($("time"), state.view).timeAxis();
}

function redraw() {
  state.frame ||= requestAnimationFrame(draw);
}

function show(from, to) {
  const { duration } = state.sweep;
  const span = Math.min(Math.max(to - from, duration * 1e-9), duration);
  const start = Math.min(Math.max(from, 0), duration - span);
  state.view = { from: start, to: start + span };
  $("view").textContent = `${timeText(start, state.view)} to ${timeText(start + span, state.view)}`;
  redraw();
}

const showAll = () => show(0, state.sweep.duration);

function zoom(factor, around = (state.view.from + state.view.to) / 2) {
  const { from, to } = state.view;
  show(around - (around - from) * factor, around + (to - around) * factor);
}

function pan(share) {
  const { from, to } = state.view;
  show(from + share * (to - from), to + share * (to - from));
}

function partCard(part) {
  const { name, type, description, readings } = part;
  const rows = readings.flatMap(([key, text]) => [element("dt", "", key), element("dd", "", text)]);
  return [
    element("h3", "", name),
    element("p", "quiet", type),
    ...(part.frame === null ? [] : [frameCanvas(part)]),
    element("p", "description", description),
    element("dl", "", ...rows),
  ];
}

function pin(lane, part) {
  state.pinned = part ? { ...part, key: lane.key } : null;
  $("pinned").hidden = !part;
  if (part) {
    const [fit, close] = [element("button", "", "Zoom to it"), element("button", "", "Close")];
    const end = Math.min(part.end ?? Infinity, state.sweep.duration);
    const margin = (end - part.begin) / 10;
    fit.onclick = () => show(part.begin - margin, end + margin);
    close.onclick = () => pin();
    $("pinned").replaceChildren(...partCard(part), fit, close);
  }
  redraw();
}

/** The component of a lane under the mouse. Where several share the lane, it must be near. */
function partAt(lane, time) {
  const distance = ({ begin, end }) => Math.max(begin - time, time - (end ?? Infinity), 0);
  const parts = partsOf(lane);
  if (parts.length < 2) return parts[0];
  const nearest = parts.reduce((best, part) => (distance(part) <= distance(best) ? part : best));
  return distance(nearest) < (state.view.to - state.view.from) / 100 ? nearest : undefined;
}

function timeAt(canvas, clientX) {
  const { left, width } = canvas.getBoundingClientRect();
  const share = Math.min(Math.max((clientX - left - LEFT) / (width - LEFT - RIGHT), 0), 1);
  return state.view.from + share * (state.view.to - state.view.from);
}

function showTip({ lane, canvas }, { clientX, clientY }) {
  const time = timeAt(canvas, clientX);
  const value = valueAt(outlineOf(lane), time) / lane.size;
  const part = partAt(lane, time);
  const reading = Number.isNaN(value) ? "" : `: ${numberText(value, 4)} ${lane.symbol}`;
  const tip = $("tip");
  tip.replaceChildren(element("p", "quiet", timeText(time, state.view) + reading));
  if (part) tip.append(...partCard(part));
  tip.hidden = false;
  const beside = (at, size, room) => Math.max(0, at + size + 24 < room ? at + 16 : at - size - 16);
  tip.style.left = tip.style.top = "0";
  tip.style.left = `${beside(clientX, tip.offsetWidth, innerWidth)}px`;
  tip.style.top = `${beside(clientY, tip.offsetHeight, innerHeight)}px`;
}

function dragTo(canvas, x) {
  const { drag } = state;
  drag.moved ||= Math.abs(x - drag.start) > 3;
  if (drag.pans) {
    pan((drag.last - x) / (canvas.clientWidth - LEFT - RIGHT));
    drag.last = x;
  } else if (drag.moved) {
    const top = $("scroll").getBoundingClientRect().top;
    const height = $("time").getBoundingClientRect().top - top;
    const [left, width] = [Math.min(x, drag.start), Math.abs(x - drag.start)];
    $("band").style.cssText = `left:${left}px;width:${width}px;top:${top}px;height:${height}px`;
    $("band").hidden = false;
  }
}

function endDrag() {
  const { drag } = state;
  state.drag = null;
  $("band").hidden = true;
  return drag;
}

function listenTo(row) {
  const { canvas, lane } = row;
  canvas.onpointerdown = (event) => {
    if (event.button !== 0) return;
    canvas.setPointerCapture(event.pointerId);
    state.drag = { start: event.clientX, last: event.clientX, pans: event.shiftKey, moved: false };
    $("tip").hidden = true;
  };
  canvas.onpointermove = (event) =>
    state.drag ? dragTo(canvas, event.clientX) : showTip(row, event);
  canvas.onpointerup = (event) => {
    const drag = endDrag();
    if (!drag || drag.pans) return;
    const [a, b] = [timeAt(canvas, drag.start), timeAt(canvas, event.clientX)];
    if (drag.moved && a !== b) show(Math.min(a, b), Math.max(a, b));
    else if (partAt(lane, b)) pin(lane, partAt(lane, b));
  };
  canvas.onpointercancel = endDrag;
  canvas.onpointerleave = () => ($("tip").hidden = true);
  canvas.ondblclick = showAll;
  // A plain turn of the wheel scrolls the lanes, where there are enough of them to scroll.
  canvas.onwheel = (event) => {
    const scrolls = $("scroll").scrollHeight > $("scroll").clientHeight;
    const sideways = Math.abs(event.deltaX) > Math.abs(event.deltaY);
    if (scrolls && !sideways && !event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    if (sideways) pan(event.deltaX / canvas.clientWidth);
    else zoom(Math.exp(event.deltaY / 200), timeAt(canvas, event.clientX));
  };
}

function step(by) {
  const listed = data.sweeps.filter(({ button }) => !button.hidden);
  const next = listed[listed.indexOf(state.sweep) + by];
  if (next) choose(next);
}

function onKey(event) {
  const actions = { ArrowUp: () => step(-1), ArrowDown: () => step(1) };
  if (event.target !== $("filter")) {
    Object.assign(actions, {
      ArrowLeft: () => pan(-0.2),
      ArrowRight: () => pan(0.2),
      "+": () => zoom(0.5),
      "=": () => zoom(0.5),
      "-": () => zoom(2),
      0: showAll,
      Escape: () => pin(),
    });
  }
  if (actions[event.key] && !event.ctrlKey && !event.metaKey && !event.altKey) {
    event.preventDefault();
    actions[event.key]();
  }
}

listSweeps();
if (data.sweeps.length > 0) {
  $("filter").oninput = filterSweeps;
  $("zoom-in").onclick = () => zoom(0.5);
  $("zoom-out").onclick = () => zoom(2);
  $("zoom-all").onclick = showAll;
  $("zoom-departure").onclick = () => {
    const { departure, duration } = state.sweep;
    show(departure - duration / 200, departure + duration / 200);
  };
  $("overlay").onchange = $("stretch").onchange = redraw;
  addEventListener("keydown", onKey);
  new ResizeObserver(redraw).observe($("lanes"));
  choose(data.sweeps[0]);
}
