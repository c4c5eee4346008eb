// Unpacks outlines, and draws them and their axes on canvases.
"use strict";

const LEFT = 84;
const RIGHT = 24;
const BAR_HEIGHT = 20;
const FRAME_SIDE = 48;
const INK = "#1a1a1a";
// Okabe and Ito's palette, which stays distinct with any colour blindness.
const PALETTE = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];

/** Adds `times` and `values` to an outline, on first use. The codes are those of page.cpp. */
function unpacked(outline) {
  if (outline.times) return outline;
  const { codes, tick, step } = outline;
  let at = 0;
  const nextCode = () => {
    let code = 0;
    for (let weight = 1; ; weight *= 32) {
      const letter = codes.charCodeAt(at++);
      if (!(letter >= 94)) return code + (letter - 61) * weight;
      code += (letter - 94) * weight;
    }
  };
  const change = (code) => (code % 2 ? (code - 1) / 2 : -code / 2);
  const times = [];
  const values = [];
  for (let time = 0, value = 0; at < codes.length; ) {
    const code = nextCode();
    if (code > 0) {
      time += change(code);
      value += change(nextCode());
    }
    times.push(time * tick);
    values.push(code > 0 ? value * step : NaN);
  }
  return Object.assign(outline, { times, values });
}

/** The number of points at or before `time`. */
function pointsUpTo({ times }, time) {
  let [low, high] = [0, times.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (times[middle] <= time) low = middle + 1;
    else high = middle;
  }
  return low;
}

function valueAt(outline, time) {
  const { times, values } = unpacked(outline);
  const i = pointsUpTo(outline, time);
  if (i === 0 || i === times.length) return NaN;
  const share = (time - times[i - 1]) / (times[i] - times[i - 1]);
  return values[i - 1] + share * (values[i] - values[i - 1]);
}

/** The lowest and highest value of the outlines, in `view` if one is given. */
function rangeOf(outlines, view) {
  let [low, high] = [Infinity, -Infinity];
  const add = (value) => {
    if (Number.isFinite(value)) [low, high] = [Math.min(low, value), Math.max(high, value)];
  };
  for (const outline of outlines) {
    if (!view) {
      [outline.low, outline.high].forEach(add);
      continue;
    }
    [valueAt(outline, view.from), valueAt(outline, view.to)].forEach(add);
    const end = pointsUpTo(outline, view.to);
    for (let i = pointsUpTo(outline, view.from); i < end; i++) add(outline.values[i]);
  }
  if (!(high - low > 1e-6 * Math.abs(high))) add(0);
  return { low, high };
}

/** Multiples of 1, 2 or 5 times a power of ten: at most `most` intervals of them. */
function roundTicks(low, high, most) {
  const least = (high - low) / most;
  const decade = 10 ** Math.floor(Math.log10(least));
  const step = decade * [1, 2, 5, 10].find((factor) => factor * decade >= least * (1 - 1e-9));
  const ticks = [];
  for (let i = Math.ceil(low / step - 1e-6); i <= high / step + 1e-6 && ticks.length <= most; i++) {
    ticks.push(i * step);
  }
  return ticks;
}

function numberText(value, digits) {
  return String(Number(value.toPrecision(digits))).replace("-", "−");
}

function timeUnit(view) {
  if (view.to >= 1) return { symbol: "s", size: 1 };
  return view.to >= 1e-3 ? { symbol: "ms", size: 1e-3 } : { symbol: "µs", size: 1e-6 };
}

/** A time with as many digits as a pixel of the view tells. */
function timeText(time, view) {
  const { symbol, size } = timeUnit(view);
  const decimals = Math.max(0, 3 - Math.floor(Math.log10((view.to - view.from) / size)));
  return `${numberText(Number((time / size).toFixed(decimals)), 15)} ${symbol}`;
}

/** A cleared canvas in CSS pixels, with the time axis of `view`. */
class Surface {
  constructor(canvas, view) {
    this.view = view;
    this.width = canvas.clientWidth;
    this.height = canvas.clientHeight;
    canvas.width = this.width * devicePixelRatio;
    canvas.height = this.height * devicePixelRatio;
    this.pen = canvas.getContext("2d");
    this.pen.scale(devicePixelRatio, devicePixelRatio);
    this.pen.font = "11px system-ui, Helvetica, Arial, sans-serif";
    this.pen.textBaseline = "middle";
    this.pen.lineJoin = this.pen.lineCap = "round";
    this.span = Math.max(1, this.width - LEFT - RIGHT);
    this.timeTicks = roundTicks(view.from, view.to, Math.max(2, this.span / 80));
  }

  x(time) {
    return LEFT + ((time - this.view.from) / (this.view.to - this.view.from)) * this.span;
  }

  box(x, y, width, height, colour) {
    this.pen.fillStyle = colour;
    this.pen.fillRect(Math.round(x), Math.round(y), width, height);
  }

  text(text, x, y, align, width) {
    this.pen.fillStyle = INK;
    this.pen.textAlign = align;
    this.pen.fillText(text, x, y, width);
  }

  /** Shades a stretch of time, at least a pixel wide. */
  shade(begin, end, colour) {
    const [left, right] = [this.x(begin), this.x(end ?? Infinity)];
    if (right < LEFT || left > LEFT + this.span) return;
    const from = Math.max(left, LEFT);
    const width = Math.max(1, Math.min(right, LEFT + this.span) - from);
    this.box(from, 4, width, this.height - 8, colour);
  }

  /** A bar for each visual stimulus, with its name where there is room. */
  bars(parts, colourOf) {
    for (const { name, type, begin, end } of parts) {
      const left = Math.max(this.x(begin), LEFT);
      const width = Math.min(this.x(end ?? Infinity), LEFT + this.span) - left;
      if (width < 0) continue;
      this.box(left, 4, Math.max(1, width - 1), BAR_HEIGHT, colourOf(type));
      if (parts.length > 1 && this.pen.measureText(name).width + 8 < width) {
        this.text(name, left + 4, 4 + BAR_HEIGHT / 2, "left");
      }
    }
  }

  /** The small frame of each stimulus in view, under its bar, unless another is in the way. */
  frames(parts, bitmapOf) {
    const top = BAR_HEIGHT + 8;
    let free = LEFT;
    for (const part of parts.filter(({ frame }) => frame !== null).sort((a, b) => a.begin - b.begin)) {
      const from = Math.max(this.x(part.begin), LEFT);
      const to = Math.min(this.x(part.end ?? Infinity), LEFT + this.span);
      const middle = (from + to - FRAME_SIDE) / 2;
      const left = Math.round(Math.min(Math.max(middle, free), LEFT + this.span - FRAME_SIDE));
      if (to < from || left < free || left > to) continue;
      const bitmap = bitmapOf(part);
      this.box(left - 1, top - 1, FRAME_SIDE + 2, FRAME_SIDE + 2, "#999999");
      if (bitmap) this.pen.drawImage(bitmap, left, top, FRAME_SIDE, FRAME_SIDE);
      free = left + FRAME_SIDE + 4;
    }
  }

  grid() {
    for (const tick of this.timeTicks) this.box(this.x(tick), 4, 1, this.height - 8, "#ececec");
  }

  timeAxis() {
    const { symbol, size } = timeUnit(this.view);
    this.box(LEFT, 2, this.span + 1, 1, INK);
    for (const tick of this.timeTicks) {
      this.box(this.x(tick), 2, 1, 5, INK);
      this.text(numberText(tick / size, 12), this.x(tick), 16, "center");
    }
    this.text(`Time (${symbol})`, LEFT + this.span / 2, 32, "center");
  }

  /** Sets `y` as well. */
  valueAxis({ low, high }, { symbol, size }) {
    const [top, bottom] = [8, this.height - 8];
    this.y = (value) =>
      high > low ? bottom + ((value - low) / (high - low)) * (top - bottom) : this.height / 2;
    const round = high > low && this.height > 80 ? roundTicks(low, high, this.height / 25) : [];
    const digits = high > low ? 3 + Math.log10(Math.max(-low, high) / (high - low) + 1) : 3;
    this.box(LEFT - 7, top, 1, bottom - top + 1, INK);
    for (const tick of round.length > 1 ? round : new Set([low, high])) {
      const shown = Math.abs(tick) < 1e-4 * (high - low) ? 0 : tick / size;
      this.box(LEFT - 11, this.y(tick), 4, 1, INK);
      const number = numberText(shown, round.length > 1 ? 9 : Math.floor(digits));
      this.text(`${number} ${symbol}`, LEFT - 14, this.y(tick), "right", LEFT - 16);
    }
  }

  /** A rough, quick curve for the background: where points are dense, one box for each column. */
  backdrop(outline, colour) {
    const { times, values } = unpacked(outline);
    const first = pointsUpTo(outline, this.view.from);
    const end = pointsUpTo(outline, this.view.to);
    if (end - first < this.span) return this.curve(outline, colour, 1);
    this.pen.fillStyle = colour;
    for (let i = first; i < end - 1; ) {
      const left = Math.floor(this.x(times[i]));
      let [low, high, right] = [values[i], values[i], left];
      while (right === left && i < end - 1) {
        right = Math.floor(this.x(times[++i]));
        low = Math.min(low, values[i]);
        high = Math.max(high, values[i]);
      }
      const top = Math.round(this.y(high));
      if (right - left > 2 && high > low) this.slope(i - 1, outline, colour);
      else this.pen.fillRect(left, top, right - left, Math.round(this.y(low)) - top + 1);
    }
  }

  /** The one line from point `i` to the next. */
  slope(i, { times, values }, colour) {
    this.curve({ times: times.slice(i, i + 2), values: values.slice(i, i + 2) }, colour, 1);
  }

  /** Draws at most the first, lowest, highest and last point of each column of pixels. */
  curve(outline, colour, thickness) {
    const { pen, view } = this;
    const { times, values } = unpacked(outline);
    const end = Math.min(times.length, pointsUpTo(outline, view.to) + 1);
    const columnOf = (i) => Math.floor(this.x(times[i]) * devicePixelRatio);
    // Far outside the canvas, coordinates would lose their precision.
    const lineTo = (i) => {
      const time = Math.min(Math.max(times[i], view.from), view.to);
      const value = time === times[i] ? values[i] : valueAt(outline, time);
      pen.lineTo(this.x(time) + 0.5, this.y(value) + 0.5);
    };
    const first = Math.max(0, pointsUpTo(outline, view.from) - 1);
    pen.strokeStyle = colour;
    pen.lineWidth = end - first > this.span ? 1 : thickness;
    pen.beginPath();
    for (let i = first; i < end; i++) {
      if (Number.isNaN(values[i])) {
        pen.stroke();
        pen.beginPath();
        continue;
      }
      const [start, column] = [i, columnOf(i)];
      let [lowest, highest] = [i, i];
      while (i + 1 < end && !Number.isNaN(values[i + 1]) && columnOf(i + 1) === column) {
        i++;
        if (values[i] < values[lowest]) lowest = i;
        if (values[i] > values[highest]) highest = i;
      }
      lineTo(start);
      if (i > start) [Math.min(lowest, highest), Math.max(lowest, highest), i].forEach(lineTo);
    }
    pen.stroke();
  }
}
