// The tiers under the signal, the marks over it, and the transcript.

import { $, button, el, fill } from "./dom.js";
import { duration, isTimed, loadPage, state } from "./editor-state.js";
import { clock, seconds, t } from "./words.js";

/** As the server judges it: a shorter gap is rounding, not a pause. */
const TOUCHING_S = 0.0095;

/** In a wider view the handles would cover the syllables, and a pixel is too coarse for a boundary. */
const WIDEST_WITH_HANDLES_S = 15;

const percent = (share) => `${100 * share}%`;

export function place(start, end = start) {
  const { view } = state;
  const [from, to] = [start, end].map((time) => (time - view.start) / (view.end - view.start));
  // Cut to the view, so that the label of a long interval stays in sight.
  const [left, right] = end > start ? [Math.max(from, -0.01), Math.min(to, 1.01)] : [from, to];
  return { left: percent(left), width: percent(Math.max(right - left, 0)) };
}

export function mark(node, start, end) {
  node.hidden = start === null || start === undefined;
  if (!node.hidden) Object.assign(node.style, place(start, end));
}

const inView = (start, end) => end >= state.view.start && start <= state.view.end;

function classes(syllable) {
  const open = syllable.findings.find((finding) => !finding.dismissed);
  const flags = [
    open?.severity,
    syllable.id === state.selected?.id && "selected",
    syllable.reading_guessed && "guessed",
  ];
  return flags.filter(Boolean).join(".");
}

function words(syllables) {
  const groups = [];
  for (const syllable of syllables) {
    const last = groups.at(-1)?.at(-1);
    if (last && !last.word_end && last.position + 1 === syllable.position) groups.at(-1).push(syllable);
    else groups.push([syllable]);
  }
  return groups;
}

function syllableBoxes(syllable, index, all) {
  const { id, start_s: start, end_s: end } = syllable;
  const before = all[index - 1];
  const shared = before?.position === syllable.position - 1 && Math.abs(before.end_s - start) < TOUCHING_S;
  const edge = (side, time) => el("div.edge", { style: { left: place(time).left }, dataset: { id, side } });
  const labels = [el("b", syllable.hanzi), el("small", syllable.pinyin)];
  return [
    el(`div.box.syllable.${classes(syllable)}`, { style: place(start, end), dataset: { id } }, labels),
    state.view.end - state.view.start <= WIDEST_WITH_HANDLES_S && [
      !shared && edge("start", start),
      edge("end", end),
    ],
  ];
}

const box = (start, end, text, ...rest) =>
  el("div.box", { style: place(start, end), title: text }, text, rest);

function wordBox(word) {
  const last = word.at(-1);
  return box(word[0].start_s, last.end_s, last.word ?? "", last.pos && el("small", last.pos));
}

const tier = (kind, name, children) => el(`div.tier.${kind}`, el("span.name", name), children);

export function drawTiers() {
  const timed = state.window.syllables.filter(isTimed);
  const shown = timed.filter((one) => inView(one.start_s, one.end_s));
  const speakers = [...new Set(timed.map((one) => one.speaker))].sort();
  const syllableTier = (speaker) =>
    tier(
      "syllables",
      speakers.length > 1 ? speaker : "",
      shown.filter((one) => one.speaker === speaker).map(syllableBoxes),
    );
  const other = ({ name, points, intervals }) =>
    tier(
      points ? "points" : "other",
      name,
      intervals.filter(([start, end]) => inView(start, end)).map((one) => box(...one)),
    );
  fill(
    $("#tiers"),
    speakers.length ? speakers.map(syllableTier) : tier("syllables", "", el("p.muted", t("no-times-here"))),
    tier(
      "words",
      "",
      words(timed)
        .filter((word) => inView(word[0].start_s, word.at(-1).end_s))
        .map(wordBox),
    ),
    state.window.tiers.map(other),
  );
  drawMarks();
}

export function drawMarks() {
  const { selected, range, cursor, view } = state;
  mark($("#selected"), isTimed(selected) ? selected.start_s : null, selected?.end_s);
  mark($("#range"), range?.start ?? cursor, range?.end ?? cursor);
  $("#range span").textContent = range ? `${seconds(range.end - range.start)} s` : seconds(cursor);
  Object.assign($("#thumb").style, {
    left: percent(view.start / duration()),
    width: percent((view.end - view.start) / duration()),
  });
  $("#overview").title = `${clock(view.start, 1)} – ${clock(view.end, 1)} / ${clock(duration(), 1)}`;
}

export function drawTranscript() {
  const { page, file } = state;
  if (!page.length) return;
  const token = (one) => [
    el(
      `span.token.${classes(one)}`,
      { dataset: { id: one.id } },
      el("small", one.pinyin),
      el("b", one.hanzi ?? "·"),
    ),
    one.punctuation && el("span.punctuation", one.punctuation),
  ];
  const word = (group, index, all) => [
    index > 0 && group[0].speaker !== all[index - 1][0].speaker && el("span.badge", group[0].speaker),
    el("span.word", group.map(token)),
  ];
  const [first, last] = [page[0].position, page.at(-1).position];
  const panel = $("#transcript");
  const turn = (around, top) =>
    loadPage(around).then(() => requestAnimationFrame(() => (panel.scrollTop = top)));
  fill(
    panel,
    first > 1 && button(t("earlier"), () => turn(first - 40, panel.scrollHeight), ".quiet"),
    words(page).map(word),
    last < file.syllables && button(t("later"), () => turn(last + 40, 0), ".quiet"),
  );
  $(".selected", panel)?.scrollIntoView({ block: "nearest" });
}
