// What the toolbar and the keys do.

import { ApiError, get } from "./api.js";
import { $, el, shortcut } from "./dom.js";
import { form, select, settle } from "./editor-inspector.js";
import { at, extent, isTimed, setMarks, setView, state, zoom } from "./editor-state.js";
import { mark } from "./editor-tiers.js";
import { inTurn, step, write } from "./editor-writes.js";
import { ask, toast } from "./notices.js";
import { isPlaying, playClip, stop } from "./player.js";
import { may, t } from "./words.js";

const NUDGE_S = 0.01;
const span = () => state.view.end - state.view.start;

/** Playback is not awaited, so that the next key need not wait for the audio. */
function playStretch(start, end) {
  playClip(state.id, start, end, (time) =>
    mark($(".playhead"), time === null ? null : Math.max(start, 0) + time),
  );
}

function chosenStretch() {
  const { range, cursor, selected, view } = state;
  if (range) return [range.start, range.end];
  const [start, end] = (cursor === null && selected && extent(selected)) || [];
  return end > start ? [start, end] : [cursor ?? view.start, view.end];
}

export const playSelection = () => playStretch(...chosenStretch());

function zoomTo() {
  const [start, end] = chosenStretch();
  return setView(start - (end - start) / 2, 2 * (end - start));
}

async function nextFinding() {
  const { findings } = await get("/findings", { file_id: state.id, limit: 500 });
  const all = findings.map(({ syllable }) => syllable).sort((one, other) => one.position - other.position);
  if (!all.length) toast(t("no-findings"));
  await select(all.find(({ position }) => position > state.selected.position) ?? all[0]);
}

const move = async (position) => select(await at(position));
const focus = (name) => (form.elements[name].focus(), form.elements[name].select());
const edit = (fields) => write("edit", state.selected, fields);

function setTone(tone) {
  const { pinyin } = state.selected;
  return pinyin && state.file.language !== "bod" && edit({ pinyin: pinyin.replace(/\d?$/, tone) });
}

const nudge = (side, by) => isTimed(state.selected) && edit({ [side]: state.selected[`${side}_s`] + by });

function acceptFix() {
  const fix = state.selected.findings.find((finding) => finding.fix && !finding.dismissed)?.fix;
  return fix && edit(fix);
}

async function giveTimes() {
  const { range, selected } = state;
  if (!range) throw new ApiError({ code: "no-range" });
  // A drag that begins within a few pixels of the previous syllable's end is meant to begin there.
  const before = await at(selected.position - 1);
  const snap = isTimed(before) && Math.abs(before.end_s - range.start) < span() / 150;
  await edit({ start: snap ? before.end_s : range.start, end: range.end });
  setMarks(null);
  if (selected.start_s === null) await move(selected.position + 1);
}

/** Asks for labels, then applies `operation`. After a conflict a second try is on the version now shown. */
function askLabels(command, hint, operation) {
  const { id } = state.selected;
  const script = state.file.language === "bod" ? "tibetan" : "field";
  const submit = async (values) => {
    if (state.selected.id !== id) throw new ApiError({ code: "stale" });
    await operation(Object.fromEntries(Object.entries(values).filter(([, value]) => value.trim())));
    setMarks(null);
  };
  ask({
    title: t(`do.${command}`),
    body: el("p.muted", hint),
    fields: ["hanzi", "pinyin"].map((name) => ({ name, label: t(`${script}.${name}`), className: "large" })),
    confirm: t(`tool.${command}`),
    submit: (values) => inTurn(() => submit(values)),
  });
}

const name = (syllable) => [syllable.hanzi, syllable.pinyin].filter(Boolean).join(" ");

function split() {
  const { cursor, selected } = state;
  const inside = cursor !== null && selected.start_s < cursor && cursor < selected.end_s;
  askLabels("split", t("split-hint", { name: name(selected) }), (labels) =>
    write("split", state.selected, { ...labels, at: inside ? cursor : null }),
  );
}

async function merge() {
  const next = await at(state.selected.position + 1);
  if (!next) throw new ApiError({ code: "nothing-follows" });
  askLabels("merge", t("merge-hint", { first: name(state.selected), second: name(next) }), (labels) =>
    write("merge", state.selected, { ...labels, next_id: next.id, next_version: next.version }),
  );
}

function insert() {
  const { range, cursor, selected, window } = state;
  // With a place marked in a pause, the new syllable goes beside the one that is next to that pause.
  const time = range ? (range.start + range.end) / 2 : cursor;
  const timed = time === null ? [] : window.syllables.filter(isTimed);
  const host = timed.findLast((one) => one.start_s <= time) ?? timed[0] ?? selected;
  const before = time !== null && isTimed(host) && time < host.start_s;
  askLabels("insert", t(before ? "insert-before" : "insert-after", { name: name(host) }), async (labels) => {
    await write("insert", host, { ...labels, ...range, before });
    await move(host.position + (before ? 0 : 1));
  });
}

/** Each is its keys, what it does, and whether it writes. */
const COMMANDS = {
  play: [["space"], () => (isPlaying() ? stop() : playSelection())],
  "play-view": [["shift+space"], () => playStretch(state.view.start, state.view.end)],
  previous: [["arrowleft"], () => move(state.selected.position - 1)],
  next: [["arrowright"], () => move(state.selected.position + 1)],
  first: [["home"], () => move(1)],
  last: [["end"], () => move(state.file.syllables)],
  "pan-back": [["pageup", "shift+arrowleft"], () => setView(state.view.start - 0.8 * span())],
  "pan-on": [["pagedown", "shift+arrowright"], () => setView(state.view.start + 0.8 * span())],
  "zoom-in": [["+", "=", "arrowup"], () => zoom(0.5)],
  "zoom-out": [["-", "arrowdown"], () => zoom(2)],
  "zoom-to": [["z"], zoomTo],
  "next-finding": [["n"], nextFinding],
  unmark: [["escape"], () => (stop(), setMarks(null))],
  help: [["?"], showHelp],
  pinyin: [["enter", "p"], () => focus("pinyin")],
  hanzi: [["h"], () => focus("hanzi")],
  tone: [["1", "2", "3", "4", "5"], setTone, true],
  fix: [["f"], acceptFix, true],
  "nudge-start": [["[", "]"], (key) => nudge("start", key === "[" ? -NUDGE_S : NUDGE_S), true],
  "nudge-end": [[",", "."], (key) => nudge("end", key === "," ? -NUDGE_S : NUDGE_S), true],
  time: [["t"], giveTimes, true],
  split: [["s"], split, true],
  merge: [["m"], merge, true],
  insert: [["i"], insert, true],
  delete: [["delete", "backspace"], () => write("delete", state.selected), true],
  word: [["w"], () => write(state.selected.word_end ? "merge-words" : "split-word", state.selected), true],
  undo: [["ctrl+z"], () => step("undo", "redo"), true],
  redo: [["ctrl+shift+z", "ctrl+y"], () => step("redo", "undo"), true],
};

const KEY_NAMES = {
  arrowleft: "←",
  arrowright: "→",
  arrowup: "↑",
  arrowdown: "↓",
  pageup: "PgUp",
  pagedown: "PgDn",
  space: t("space"),
};

export const keyNames = (command) =>
  COMMANDS[command][0].map((key) =>
    key.replace(/[a-z]+/g, (word) => KEY_NAMES[word] ?? word[0].toUpperCase() + word.slice(1)),
  );

function showHelp() {
  const line = (command) =>
    el(
      "div",
      t(`do.${command}`),
      el(
        "span",
        keyNames(command).map((key) => el("kbd", key)),
      ),
    );
  ask({
    title: t("do.help"),
    body: [el("div.shortcuts", Object.keys(COMMANDS).map(line)), el("p.muted", t("mouse-hint"))],
    wide: true,
  });
}

const TYPED_INTO = ["pinyin", "hanzi", "split", "merge", "insert"];

/** What has been typed for a field that is still waiting its turn, lest it be taken for shortcuts. */
let typedAhead = null;

export function run(command, key) {
  const [, action, writes] = COMMANDS[command];
  if (writes && !may("annotator")) return;
  const opensField = TYPED_INTO.includes(command);
  if (opensField) typedAhead = "";
  inTurn(async () => {
    try {
      if (!writes || (await settle())) await action(key);
      if (opensField && typedAhead && document.activeElement.matches("input")) {
        document.activeElement.value = typedAhead;
      }
    } finally {
      if (opensField) typedAhead = null;
    }
  });
}

export function onKey(event) {
  const key = event.defaultPrevented ? null : shortcut(event);
  const command = Object.keys(COMMANDS).find((name) => COMMANDS[name][0].includes(key));
  if (key && typedAhead !== null) typedAhead += event.key.length === 1 ? event.key : "";
  else if (!command) return;
  else if (!(event.repeat && COMMANDS[command][2])) run(command, key);
  event.preventDefault();
}
