// What the editor knows of its file, and keeping that current. It holds one stretch, never the whole recording.

import { fromBase64, get, latest } from "./api.js";
import { $ } from "./dom.js";
import { MAX_SECONDS } from "./player.js";

const PAGE = 120;
const NARROWEST_S = 0.1;
const WIDEST_S = MAX_SECONDS / 2;
const MAX_COLUMNS = 4000;
const KEPT_CHANGES = 30;

export const state = {
  id: Number($("#file").dataset.id),
  file: null,
  changes: [],
  view: { start: 0, end: 0 },
  /** The loaded stretch, which is wider than the view so that panning shows no gap. */
  stretch: null,
  signal: null,
  window: { syllables: [], tiers: [] },
  /** The syllables in the transcript, timed or not. */
  page: [],
  selected: null,
  range: null,
  cursor: null,
};

const events = new EventTarget();
export const on = (topics, listener) =>
  topics.split(" ").forEach((topic) => events.addEventListener(topic, ({ detail }) => listener(detail)));
export const emit = (topic, detail) => events.dispatchEvent(new CustomEvent(topic, { detail }));

export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
export const duration = () => state.file.review.duration_s;
export const isTimed = (syllable) =>
  Boolean(syllable) && syllable.start_s !== null && syllable.end_s > syllable.start_s;
export const loaded = (test) => state.page.find(test) ?? state.window.syllables.find(test);

const path = (part = "") => `/files/${state.id}${part}`;
const fetchWindow = latest((stretch) => get(path("/window"), stretch));
const fetchSignal = latest((parameters) => get(path("/signal"), parameters));
const fetchPage = latest((first) => get(path("/syllables"), { first, count: PAGE }));

async function loadWindow() {
  const found = await fetchWindow(state.stretch);
  if (!found) return;
  state.window = found;
  emit("annotation");
}

async function loadStretch() {
  const { start, end } = state.view;
  const span = end - start;
  const stretch = { start: Math.max(start - span / 2, 0), end: Math.min(end + span / 2, duration()) };
  const columns = Math.min(
    Math.ceil(($("#timeline").clientWidth * (stretch.end - stretch.start)) / span),
    MAX_COLUMNS,
  );
  Object.assign(state, { stretch, loadedSpan: span });
  const [signal] = await Promise.all([fetchSignal({ ...stretch, columns }), loadWindow()]).catch((error) => {
    state.loadedSpan = 0;
    throw error;
  });
  if (!signal) return;
  state.signal = { ...signal, spectrogram: fromBase64(signal.spectrogram) };
  emit("signal");
}

let loading = null;

/** While the view keeps moving, one load runs at a time, and the last is of where it came to rest. */
async function loadView() {
  const covered = () => {
    const { view, stretch, loadedSpan } = state;
    const zoom = (view.end - view.start) / loadedSpan;
    return stretch && view.start >= stretch.start && view.end <= stretch.end && zoom > 0.8 && zoom < 1.25;
  };
  while (!covered()) await (loading ??= loadStretch().finally(() => (loading = null)));
}

export function setView(start, span = state.view.end - state.view.start) {
  span = Math.min(clamp(span, NARROWEST_S, WIDEST_S), duration());
  start = clamp(start, 0, duration() - span);
  state.view = { start, end: Math.min(start + span, duration()) };
  emit("view");
  return loadView();
}

export function zoom(factor, about) {
  const { start, end } = state.view;
  const span = clamp((end - start) * factor, NARROWEST_S, WIDEST_S);
  about = clamp(about ?? state.cursor ?? state.selected?.start_s ?? (start + end) / 2, start, end);
  return setView(about - ((about - start) * span) / (end - start), span);
}

/** The stretch in which a syllable lies, as far as is known. */
export const extent = (syllable) =>
  syllable.start_s === null ? syllable.within_s : [syllable.start_s, syllable.end_s];

export function reveal(syllable) {
  const { start, end } = state.view;
  const [from, to] = extent(syllable) ?? [];
  const hidden = syllable.start_s === null ? to < start || from > end : from < start || to > end;
  return hidden && setView(from - (end - start) / 3);
}

export async function loadPage(around) {
  const page = await fetchPage(clamp(around - PAGE / 2, 1, Math.max(state.file.syllables - PAGE + 1, 1)));
  if (!page) return;
  state.page = page;
  emit("annotation");
}

export async function at(position) {
  if (position < 1 || position > state.file.syllables) return null;
  const found = loaded((syllable) => syllable.position === position);
  return found ?? (await get(path("/syllables"), { first: position, count: 1 }))[0];
}

export async function setSelected(syllable) {
  state.selected = syllable;
  emit("selection");
  const near = (position) =>
    state.page.some((one) => one.position === clamp(position, 1, state.file.syllables));
  if (!(near(syllable.position - 8) && near(syllable.position + 8))) await loadPage(syllable.position);
}

export function setMarks(cursor, range = null) {
  Object.assign(state, { cursor, range });
  emit("marks");
}

async function reselect() {
  const { selected } = state;
  if (!selected) return;
  const now =
    loaded(({ id }) => id === selected.id) ?? (await get(`/syllables/${selected.id}`).catch(() => null));
  if (state.selected !== selected) return;
  state.selected = now ?? (await at(Math.min(selected.position, state.file.syllables)));
  emit("selection");
}

async function fetchNews() {
  const earlier = state.file;
  const file = await get(path(), { since: earlier?.review.revision });
  const moved = file.review.revision !== earlier?.review.revision;
  if (!moved && file.review.set_at === earlier.review.set_at) return;
  state.file = file;
  if (earlier && moved) {
    try {
      await Promise.all([loadWindow(), loadPage((state.page[0]?.position ?? 1) + PAGE / 2)]);
    } catch (error) {
      state.file = earlier; // So that the next poll asks again.
      throw error;
    }
  }
  state.changes = [...file.changes, ...state.changes].slice(0, KEPT_CHANGES);
  const undone = new Map();
  for (const change of state.changes) {
    change.reverted_by = undone.get(change.change) ?? null;
    if (change.reverts && !change.reverted_by) undone.set(change.reverts, change.change);
  }
  await reselect();
  emit("file", earlier ? file.changes : []);
}

let refreshing = Promise.resolve();

/** Learns what has changed. Calls take turns, so an old answer never replaces a newer one. */
export const refresh = () => (refreshing = refreshing.then(fetchNews, fetchNews));
