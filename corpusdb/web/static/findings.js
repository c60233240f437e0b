// The queue of findings, worked through from the keyboard.

import { correct, get, latest, revert } from "./api.js";
import { $, button, editorLink, el, fill, shortcut, table } from "./dom.js";
import { Pager, filters } from "./listing.js";
import { ask, reasonField, toast } from "./notices.js";
import { playButton } from "./player.js";
import { boot, findingText, fixText, may, number, t } from "./words.js";

const form = $("#filters");
const pager = new Pager(50, () => load(0));
const fetchQueue = latest((parameters) => get("/findings", parameters));
const wanted = filters(() => {
  pager.offset = 0;
  load(0);
});
const made = [];
let items = [];
let current = 0;
let busy = false;

const row = () => $("#list tbody")?.children[current];

function select(index) {
  row()?.classList.remove("current");
  current = Math.max(Math.min(index, items.length - 1), 0);
  row()?.classList.add("current");
  row()?.scrollIntoView({ block: "nearest" });
}

/** One at a time, so that a key pressed twice cannot act on a finding that has not been shown yet. */
async function write(work) {
  if (busy) return;
  busy = true;
  try {
    await work();
  } finally {
    await load(current).finally(() => (busy = false));
  }
}

function record({ change }, message) {
  if (change) made.push(change);
  toast(message, { action: change && { label: t("undo"), run: () => undo(change) } });
}

const undo = (change = made.at(-1)) =>
  made.includes(change) &&
  write(async () => {
    made.splice(made.indexOf(change), 1);
    await revert(change);
    toast(t("undone"));
  });

const accept = ({ syllable, finding }) =>
  may("annotator") &&
  finding.fix &&
  write(async () =>
    record(await correct("edit", syllable, finding.fix), `${syllable.hanzi ?? ""} → ${fixText(finding.fix)}`),
  );

const dismiss = ({ syllable, finding }) =>
  may("reviewer") &&
  ask({
    title: `${t("dismiss")}: ${t(`finding.${finding.code}`)}`,
    fields: [reasonField(true)],
    confirm: t("dismiss"),
    submit: ({ reason }) =>
      write(async () =>
        record(await correct("dismiss", syllable, { code: finding.code, reason }), t("dismissed")),
      ),
  });

const COLUMNS = [
  ["", ({ syllable, context_s: times }) => playButton(syllable.file_id, ...(times ?? [])), ".narrow"],
  [
    t("context"),
    ({ left, right, syllable }) => [
      left,
      el("mark", el("ruby", syllable.hanzi ?? "?", el("rt", syllable.pinyin))),
      right,
    ],
    ".said",
  ],
  [
    t("finding"),
    ({ finding, syllable }) => [
      el(`span.badge.${finding.severity}`, t(`finding.${finding.code}`)),
      el("div.muted", findingText(finding, syllable)),
    ],
  ],
  [t("file"), ({ file, syllable }) => editorLink(syllable.file_id, { syllable: syllable.id }, file)],
  [
    t("suggestion"),
    (item) => {
      const text = item.finding.fix && fixText(item.finding.fix);
      return text && (may("annotator") ? button(`✓ ${text}`, () => accept(item), ".accept") : text);
    },
  ],
  may("reviewer") && ["", (item) => button(t("dismiss"), () => dismiss(item), ".quiet"), ".narrow"],
];

function showCodes(counts) {
  const chip = (code, label, count) => {
    const choose = () => {
      form.elements.code.value = code;
      form.oninput();
    };
    return button([label, el("small", number(count))], choose, code === wanted().code ? ".chosen" : "");
  };
  const total = Object.values(counts).reduce((sum, count) => sum + count, 0);
  const chips = Object.entries(counts).map(([code, count]) => chip(code, t(`finding.${code}`), count));
  fill($("#codes"), chip("", t("all"), total), chips);
}

async function load(index) {
  const { mine, ...rest } = wanted();
  const queue = await fetchQueue({ ...rest, ...pager.range, assignee: mine && boot.user });
  if (!queue) return;
  items = pager.show(queue.findings);
  showCodes(queue.counts);
  fill($("#list"), table(COLUMNS, items, t("no-findings")));
  select(index);
}

const KEYS = {
  arrowdown: () => select(current + 1),
  j: () => select(current + 1),
  arrowup: () => select(current - 1),
  k: () => select(current - 1),
  space: () => $(".play", row()).click(),
  enter: () => $("a", row()).click(),
  f: () => accept(items[current]),
  d: () => dismiss(items[current]),
};

addEventListener("keydown", (event) => {
  const key = shortcut(event);
  const action = ["z", "ctrl+z"].includes(key) ? () => undo() : items.length && KEYS[key];
  if (!action) return;
  event.preventDefault();
  if (!event.repeat || key.startsWith("arrow")) action();
});

$("#list").onclick = ({ target }) => {
  const clicked = target.closest("tbody tr");
  if (clicked) select(clicked.sectionRowIndex);
  target.closest("button")?.blur();
};
form.onchange = ({ target }) => target.blur();

await load(0);
