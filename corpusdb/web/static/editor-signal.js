// The canvas: ruler, waveform, spectrogram and pitch.

import { $, colour, surface } from "./dom.js";
import { state } from "./editor-state.js";
import { clock } from "./words.js";

const RULER = 22;
const WAVE_SHARE = 0.32;
const TICKS = [0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10];
const PAPER = [255, 255, 255];
const INK = [14, 30, 44];
const images = new WeakMap();

function spectrogramImage(signal) {
  if (!images.has(signal)) {
    const image = new ImageData(signal.low.length, signal.bands);
    const shades = Array.from({ length: 256 }, (_, level) => [
      ...PAPER.map((paper, channel) => paper + (INK[channel] - paper) * (level / 255) ** 1.8),
      255,
    ]);
    signal.spectrogram.forEach((level, index) => image.data.set(shades[level], 4 * index));
    const canvas = new OffscreenCanvas(image.width, image.height);
    canvas.getContext("2d").putImageData(image, 0, 0);
    images.set(signal, canvas);
  }
  return images.get(signal);
}

function drawRuler(context, width, x) {
  const { start, end } = state.view;
  const step = TICKS.find((tick) => x(start + tick) >= 70) ?? TICKS.at(-1);
  const digits = step >= 1 ? 0 : step >= 0.1 ? 1 : step >= 0.01 ? 2 : 3;
  context.fillStyle = colour("tint");
  context.fillRect(0, 0, width, RULER);
  context.fillStyle = colour("muted");
  for (let tick = Math.ceil(start / step); tick * step <= end; tick++) {
    const time = tick * step;
    context.fillRect(Math.round(x(time)), RULER - 8, 1, 8);
    context.fillText(end < 60 ? time.toFixed(digits) : clock(time, digits), x(time) + 4, RULER - 7);
  }
}

function drawWave(context, { low, high }, left, width, top, height) {
  const scale = (0.47 * height) / Math.max(...high, -Math.min(...low), 0.02);
  const point = (index, value) => [
    left + ((index + 0.5) * width) / low.length,
    top + height / 2 - value * scale,
  ];
  context.beginPath();
  high.forEach((value, index) => context.lineTo(...point(index, value)));
  for (let index = low.length - 1; index >= 0; index--) context.lineTo(...point(index, low[index]));
  context.fillStyle = context.strokeStyle = colour("wave");
  context.lineWidth = 0.7;
  context.fill();
  context.stroke();
}

function label(context, text, x, y, fill, align) {
  Object.assign(context, { textAlign: align, lineWidth: 3, strokeStyle: "white", fillStyle: fill });
  context.strokeText(text, x, y);
  context.fillText(text, x, y);
}

function drawPitch(context, signal, x, width, top, height) {
  const voiced = signal.pitch_hz.filter(Boolean).sort((one, other) => one - other);
  if (!voiced.length) return;
  const quantile = (share) => voiced[Math.floor(share * (voiced.length - 1))];
  const [low, high] = [Math.floor(quantile(0.04) / 50) * 50, Math.ceil((quantile(0.95) * 1.2) / 50) * 50];
  const y = (hertz) => top + height * (0.94 - (0.88 * Math.log(hertz / low)) / Math.log(high / low));
  const line = new Path2D();
  signal.pitch_hz.forEach((hertz, index) => {
    if (hertz < low || hertz > high) return;
    const before = signal.pitch_hz[index - 1];
    const joined = before >= low && before <= high && Math.abs(Math.log(hertz / before)) < 0.25;
    line[joined ? "lineTo" : "moveTo"](x(signal.pitch_start_s + index * signal.pitch_step_s), y(hertz));
  });
  for (const [strokeStyle, lineWidth] of [
    ["white", 5],
    [colour("pitch"), 2.5],
  ]) {
    Object.assign(context, { strokeStyle, lineWidth }).stroke(line);
  }
  for (const hertz of [low, Math.round(Math.sqrt(low * high) / 10) * 10, high]) {
    label(context, `${hertz} Hz`, width - 6, y(hertz) + 4, colour("pitch"), "right");
  }
}

export function drawSignal() {
  const { context, width, height } = surface($("#timeline canvas"));
  const { view, signal } = state;
  const x = (time) => ((time - view.start) * width) / (view.end - view.start);
  Object.assign(context, { font: `11px ${colour("font")}`, lineJoin: "round", lineCap: "round" });
  drawRuler(context, width, x);
  if (!signal) return;
  const [left, across] = [x(signal.start_s), x(signal.end_s) - x(signal.start_s)];
  const top = Math.round(RULER + (height - RULER) * WAVE_SHARE);
  drawWave(context, signal, left, across, RULER, top - RULER);
  context.drawImage(spectrogramImage(signal), left, top, across, height - top);
  context.fillStyle = colour("line");
  context.fillRect(0, top, width, 1);
  drawPitch(context, signal, x, width, top, height - top);
  for (let hertz = 2000; hertz < signal.top_hz; hertz += 2000) {
    const y = height - ((height - top) * hertz) / signal.top_hz;
    label(context, `${hertz / 1000} kHz`, 6, y + 4, colour("muted"), "left");
  }
}
