// The form for the selected syllable. What is typed there is never thrown away unasked.

import { ApiError, get } from "./api.js";
import { changeLine } from "./changes.js";
import { $, button, el, fill, options } from "./dom.js";
import { isTimed, loaded, on, reveal, setMarks, setSelected, state } from "./editor-state.js";
import { inTurn, write } from "./editor-writes.js";
import { ask, explain, onSubmit, reasonField } from "./notices.js";
import { findingText, fixText, may, number, seconds, t } from "./words.js";

export const form = $("#inspector");

/** The syllable as the form last showed it. A field that differs from it has been typed in. */
let base = null;
let inConflict = false;
let saving = false;

const shown = (syllable) => ({
  hanzi: syllable.hanzi ?? "",
  pinyin: syllable.pinyin ?? "",
  start: seconds(syllable.start_s),
  end: seconds(syllable.end_s),
  quality: String(syllable.quality ?? ""),
  break_after: String(syllable.break_after),
  speaker: syllable.speaker,
});

const typedFields = () =>
  base ? Object.keys(shown(base)).filter((name) => form.elements[name].value !== shown(base)[name]) : [];

export const isDirty = () => typedFields().length > 0;

function markTyped() {
  const typed = typedFields();
  for (const control of form.elements) control.classList.toggle("typed", typed.includes(control.name));
}

function show(syllable, keep = []) {
  base = syllable;
  const speakers = form.elements.speaker;
  if (![...speakers.options].some(({ value }) => value === syllable.speaker))
    speakers.append(...options([syllable.speaker]));
  for (const [name, value] of Object.entries(shown(syllable))) {
    if (!keep.includes(name) && form.elements[name].value !== value) form.elements[name].value = value;
  }
  $("#place").textContent = t("syllable-of", {
    position: number(syllable.position),
    count: number(state.file.syllables),
  });
  const length = isTimed(syllable) && `${Math.round(1000 * (syllable.end_s - syllable.start_s))} ms`;
  const facts = [length, syllable.automatic && t("automatic"), syllable.reading_guessed && t("guessed")];
  $("#facts").textContent = facts.filter(Boolean).join(" · ");
  fill(
    $("#findings"),
    syllable.findings.map((finding) => findingBox(finding, syllable)),
  );
  markTyped();
}

function findingBox(finding, syllable) {
  const { code, fix, dismissed } = finding;
  const dismiss = () =>
    ask({
      title: `${t("dismiss")}: ${t(`finding.${code}`)}`,
      fields: [reasonField(true)],
      confirm: t("dismiss"),
      submit: ({ reason }) => inTurn(() => write("dismiss", syllable, { code, reason })),
    });
  const accept = () => inTurn(() => write("edit", syllable, fix));
  return el(
    `div.finding.${dismissed ? "dismissed" : finding.severity}`,
    el("b", t(`finding.${code}`)),
    el("div", dismissed ? `${t("dismissed")}: ${dismissed}` : findingText(finding, syllable)),
    !dismissed &&
      el(
        "div.row",
        fix && may("annotator") && button([`✓ ${fixText(fix)}`, el("kbd", "F")], accept, ".accept"),
        may("reviewer") && button(t("dismiss"), dismiss, ".quiet"),
      ),
  );
}

function setConflict(content) {
  inConflict = Boolean(content);
  $("#conflict").hidden = !content;
  form.classList.toggle("in-conflict", inConflict);
  fill($("#conflict"), content);
}

export function discard() {
  setConflict(null);
  fill($(".problem", form));
  if (state.selected) show(state.selected);
  $("#timeline").focus();
}

function keepMine() {
  setConflict(null);
  form.requestSubmit();
}

function showConflict(changes) {
  const gone = state.selected?.id !== base.id;
  setConflict([
    el("strong", t(gone ? "conflict-gone" : "conflict")),
    changes.slice(0, 2).map(changeLine),
    el(
      "div.row",
      !gone && button(t("keep-mine"), keepMine, ".primary"),
      button(t(gone ? "discard" : "take-theirs"), discard),
    ),
  ]);
}

const changesTo = ({ id }) =>
  state.changes.filter((change) => change.differences.some((one) => one.syllable_id === id)).slice(0, 1);

/** A newer version fills the fields that were left alone. If it differs in a typed one, that is a conflict. */
function follow() {
  if (saving) return;
  const now = state.selected;
  const typed = typedFields();
  if (!typed.length) {
    setConflict(null);
    if (base?.id !== now.id) fill($(".problem", form));
    show(now);
  } else if (now.id !== base.id) showConflict(changesTo(base));
  else {
    const clash = typed.some(
      (name) => ![shown(base)[name], form.elements[name].value].includes(shown(now)[name]),
    );
    show(now, typed);
    if (clash || inConflict) showConflict(changesTo(now));
  }
}

function typedEdit() {
  const edit = { clear: [] };
  for (const name of typedFields()) {
    const value = form.elements[name].value.trim();
    const isTime = name === "start" || name === "end";
    if (!value) edit.clear.push(isTime ? "times" : name);
    else if (!isTime) edit[name] = value;
    else {
      edit[name] = Number(value.normalize("NFKC").replace(/[,。]/, "."));
      if (!Number.isFinite(edit[name])) throw new ApiError({ code: "not-a-time" });
    }
  }
  if (edit.clear.filter((name) => name === "times").length === 1)
    throw new ApiError({ code: "times-in-pairs" });
  return edit;
}

/** Saves what is typed. With `confirm`, the labels are stated even if unchanged. False if a conflict is open. */
async function save(confirm = false) {
  if (inConflict) {
    $("#conflict button").focus();
    return false;
  }
  const edit = typedEdit();
  if (!isDirty()) {
    if (!(confirm && base.pinyin && base.reading_guessed)) return true;
    edit.pinyin = base.pinyin;
  }
  const sent = Object.fromEntries(new FormData(form));
  saving = true;
  try {
    await write("edit", base, edit, sent.reason);
    form.elements.reason.value = "";
    show(
      state.selected,
      typedFields().filter((name) => form.elements[name].value !== sent[name]),
    );
    return true;
  } catch (error) {
    if (error.code !== "stale") throw error;
    if (state.selected.id === base.id) show(state.selected, typedFields());
    showConflict(error.changes);
    $("#conflict button").focus();
    return false;
  } finally {
    saving = false;
    if (!inConflict && state.selected !== base) follow();
  }
}

/** Saves what is typed before something else is done. False if that failed, which the form then shows. */
export const settle = () =>
  !isDirty() ||
  save().catch((error) => {
    fill($(".problem", form), explain(error));
    return false;
  });

export async function select(syllable) {
  if (!syllable || (syllable.id !== base?.id && !(await settle()))) return;
  setMarks(null);
  const current = loaded(({ id }) => id === syllable.id) ?? syllable;
  await Promise.all([setSelected(current), reveal(current)]);
}

export async function startInspector() {
  if (state.file.language === "bod") {
    for (const name of form.querySelectorAll("[data-script]"))
      name.textContent = t(`tibetan.${name.dataset.script}`);
    document.body.classList.add("tibetan");
  }
  fill(form.elements.speaker, options(await get("/speakers")));
  on("selection", follow);
  form.oninput = markTyped;
  onSubmit(form, () => inTurn(async () => (await save(true)) && $("#timeline").focus()));
  form.addEventListener("keydown", (event) => {
    if (event.key === "Escape" && !event.isComposing && event.keyCode !== 229) discard();
  });
  addEventListener("beforeunload", (event) => isDirty() && event.preventDefault());
}
