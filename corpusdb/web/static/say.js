// Synthesis, with each unit under its part of the waveform and a way to its source.

import { fromBase64, get, post, saveAs } from "./api.js";
import { $, colour, editorLink, el, fill, options, surface, table } from "./dom.js";
import { recall, remember } from "./listing.js";
import { onSubmit } from "./notices.js";
import { decode, isPlaying, play, playButton, stop } from "./player.js";
import { has, seconds, t } from "./words.js";

const PIXELS_A_SECOND = 140;
const WIDEST = 12_000;
const form = $("form");
let speech;

const share = (time) => `${(100 * time) / speech.duration_s}%`;

function follow(time) {
  $(".playhead").hidden = time === null;
  if (time !== null) $(".playhead").style.left = share(Math.min(time, speech.duration_s));
}

function drawWave() {
  const { context, width, height } = surface($("canvas"));
  const samples = speech.buffer.getChannelData(0);
  const edge = (x) => Math.floor((x * samples.length) / width);
  const peaks = Array.from({ length: width }, (_, x) =>
    samples.subarray(edge(x), edge(x + 1)).reduce((peak, sample) => Math.max(peak, Math.abs(sample)), 0),
  );
  const scale = (0.45 * height) / Math.max(...peaks, 0.01);
  context.fillStyle = colour("wave");
  peaks.forEach((peak, x) => context.fillRect(x, height / 2 - peak * scale, 1, 2 * peak * scale + 1));
}

function source(unit, ...children) {
  if (speech.made_files.includes(unit.file_id)) return el("a", children);
  // The file of a spliced syllable is that of its second source.
  return editorLink(
    unit.file_id,
    { syllable: unit.syllable_ids.at(unit.rule === "made" ? -1 : 0) },
    children,
  );
}

function unitBox(unit) {
  const link = source(unit, el("span", el("b", unit.text), el("small", unit.pinyin)));
  link.classList.add("unit");
  link.classList.toggle("doubtful", ["made", "nearest"].includes(unit.rule));
  link.title = `${unit.file} ${seconds(unit.start_s)}`;
  Object.assign(link.style, {
    left: share(unit.output_start_s),
    width: share(unit.output_end_s - unit.output_start_s),
  });
  return link;
}

const COLUMNS = [
  ["", (unit) => playButton(unit.file_id, unit.start_s, unit.end_s), ".narrow"],
  [t("unit"), (unit) => unit.text, ".said"],
  [t("field.pinyin"), (unit) => unit.pinyin],
  [t("rule"), ({ rule }) => (has(`rule.${rule}`) ? t(`rule.${rule}`) : rule)],
  [t("file"), (unit) => source(unit, unit.file)],
  [t("time"), (unit) => `${seconds(unit.start_s)} – ${seconds(unit.end_s)}`, ".number"],
  [t("note"), (unit) => unit.note, ".muted"],
];

onSubmit(form, async (values) => {
  remember(values);
  const spoken = await post("/say", {
    ...values,
    speaker: values.speaker || null,
    method: values.method || null,
  });
  speech = { ...spoken, buffer: await decode(fromBase64(spoken.wav).buffer) };
  $("#result").hidden = false;
  $("#speech").style.minWidth = `${Math.min(speech.duration_s * PIXELS_A_SECOND, WIDEST)}px`;
  drawWave();
  fill($("#units"), speech.units.map(unitBox));
  fill(
    $("#warnings"),
    speech.warnings.map((warning) => el("p", warning)),
  );
  fill($("#list"), table(COLUMNS, speech.units, ""));
  if (navigator.userActivation?.isActive) await play(speech.buffer, follow);
});

$("#play").onclick = () => (isPlaying() ? stop() : play(speech.buffer, follow));
$("#download").onclick = () =>
  saveAs("speech.wav", new Blob([fromBase64(speech.wav)], { type: "audio/wav" }));
addEventListener("resize", () => speech && drawWave());

fill(
  form.elements.speaker,
  options(["", ...(await get("/speakers"))], (name) => name || t("best-speaker")),
);
if (recall(form)) form.requestSubmit();
