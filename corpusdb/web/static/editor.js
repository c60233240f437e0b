// The editor's start, its file bar and activity list, and following what others do.

import { download, get, query } from "./api.js";
import { changeLine, mayRevert } from "./changes.js";
import { $, button, el, fill } from "./dom.js";
import { keyNames, onKey, run } from "./editor-commands.js";
import { select, startInspector } from "./editor-inspector.js";
import "./editor-pointer.js";
import { drawSignal } from "./editor-signal.js";
import { at, duration, extent, loadPage, on, refresh, setSelected, setView, state } from "./editor-state.js";
import { drawMarks, drawTiers, drawTranscript } from "./editor-tiers.js";
import { inTurn, revertChange, stacks } from "./editor-writes.js";
import { ask, toast } from "./notices.js";
import { reviewButtons, statusBadge } from "./review.js";
import { boot, number, t } from "./words.js";

const POLL_MS = 1000;
const OPENING_S = 5;
const FORMATS = { textgrid: "Praat TextGrid", slib: "slib", eaf: "ELAN" };

/** Draws at most once a frame, however often it is asked to. */
function perFrame(draw) {
  let due = false;
  return () => {
    if (!due) requestAnimationFrame(() => ((due = false), draw()));
    due = true;
  };
}

function activity(change, fresh) {
  const line = changeLine(change);
  line.classList.toggle("fresh", fresh && change.author !== boot.user);
  line.onclick = async ({ target }) => {
    const id = change.differences.find((one) => one.after)?.syllable_id;
    if (id && !target.closest("button")) await inTurn(async () => select(await get(`/syllables/${id}`)));
  };
  if (mayRevert(change) && change.files === 1) {
    line.append(button(t("revert"), () => inTurn(() => revertChange(change.change)), ".quiet"));
  }
  return line;
}

function showFile(news) {
  const { review } = state.file;
  const count = (kind, value) => value > 0 && el(`span.badge.${kind}`, `${t(`${kind}s`)} ${number(value)}`);
  fill(
    $("#review"),
    statusBadge(review),
    review.assignee && el("span.badge", review.assignee),
    count("error", review.errors),
    count("warning", review.warnings),
    review.note && el("q", { title: review.note }, review.note),
  );
  fill($("#review-actions"), reviewButtons([review], refresh));
  const lines = state.changes.map((change) => activity(change, news.includes(change)));
  fill($("#changes"), lines.length ? lines : el("p.muted", t("no-changes")));
}

function showStacks() {
  for (const [name, stack] of Object.entries(stacks)) {
    $(`[data-command=${name}]`)?.toggleAttribute("disabled", !stack.length);
  }
}

async function poll() {
  if (!document.hidden) {
    const failure = await refresh().then(
      () => null,
      (error) => error,
    );
    $("#link").textContent = t(failure ? `error.${failure.code}` : "live");
    $("#link").className = failure ? "broken" : "live";
  }
  setTimeout(poll, POLL_MS);
}

const askDownload = () =>
  ask({
    title: t("download"),
    fields: [
      { name: "to", label: t("format"), choices: Object.keys(FORMATS), labels: (format) => FORMATS[format] },
      { name: "time", label: t("as-of"), type: "datetime-local", step: 1 },
    ],
    confirm: t("download"),
    submit: ({ to, time }) =>
      download(
        "GET",
        query(`/files/${state.id}/export`, { to, as_of: time && new Date(time).toISOString() }),
      ),
  });

/** Opens at the syllable or the time in the address, or else at the start. */
async function open() {
  const wanted = new URLSearchParams(location.search);
  const named =
    wanted.has("syllable") && get(`/syllables/${Number(wanted.get("syllable"))}`).catch(() => null);
  await refresh();
  const found = (await named)?.file_id === state.id ? await named : null;
  if (named && !found) toast(t("conflict-gone"));
  const time = (found ? extent(found)?.[0] : Number(wanted.get("time"))) || 0;
  const span = duration() < 1.5 * OPENING_S ? duration() : OPENING_S;
  await Promise.all([startInspector(), setView(time - span / 3, span), loadPage(found?.position ?? 1)]);
  const byTime = time > 0 && state.window.syllables.find((one) => one.end_s > time + 0.001);
  await setSelected(found ?? (byTime || (await at(1))));
}

const redrawSignal = perFrame(drawSignal);
on("view signal", redrawSignal);
on("view annotation selection", perFrame(drawTiers));
on("annotation selection", perFrame(drawTranscript));
on("marks", drawMarks);
on("file", showFile);
on("written", showStacks);
on("selection", () => history.replaceState(null, "", `?syllable=${state.selected.id}`));

showStacks();
await open();
new ResizeObserver(redrawSignal).observe($("#timeline canvas"));

for (const tool of document.querySelectorAll("[data-command]")) {
  const { command } = tool.dataset;
  tool.title = `${tool.ariaLabel} (${keyNames(command)[0]})`;
  tool.onclick = () => ($("#timeline").focus(), run(command));
}
$("#download").onclick = askDownload;
addEventListener("keydown", onKey);
$("#timeline").focus();
document.body.classList.add("ready");
poll();
