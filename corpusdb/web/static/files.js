import { get, latest } from "./api.js";
import { $, editorLink, el, fill, options, table } from "./dom.js";
import { Pager, filters } from "./listing.js";
import { reviewButtons, statusBadge } from "./review.js";
import { boot, clock, may, number, t } from "./words.js";

$("#filters").elements.speaker.append(...options(await get("/speakers")));

const pager = new Pager(100, load);
const fetchFiles = latest((parameters) => get("/files", parameters));
const wanted = filters(() => {
  pager.offset = 0;
  load();
});
let boxes = new Map();

function showActions() {
  const chosen = [...boxes].filter(([, box]) => box.checked).map(([file]) => file);
  const count = chosen.length ? t("chosen", { count: number(chosen.length) }) : t("choose-files");
  fill($("#actions"), el("span.muted", count), reviewButtons(chosen, load));
}

function checkAll({ target }) {
  for (const box of boxes.values()) box.checked = target.checked;
  showActions();
}

const findingCount = (file, kind, count) =>
  count > 0 && el(`a.badge.${kind}`, { href: `/findings?file_id=${file.file_id}` }, number(count));

async function load() {
  const { mine, ...rest } = wanted();
  const found = await fetchFiles({ ...rest, ...pager.range, assignee: mine && boot.user });
  if (!found) return;
  const files = pager.show(found);
  const checkbox = (ariaLabel, onchange) => el("input", { type: "checkbox", ariaLabel, onchange });
  boxes = new Map(files.map((file) => [file, checkbox(file.file, showActions)]));
  const columns = [
    may("annotator") && [checkbox(t("all"), checkAll), (file) => boxes.get(file), ".narrow"],
    [t("file"), (file) => editorLink(file.file_id, null, el("b", file.file))],
    [t("field.speaker"), (file) => file.speaker],
    [t("length"), (file) => clock(file.duration_s, 1), ".number"],
    [t("errors"), (file) => findingCount(file, "error", file.errors), ".number"],
    [t("warnings"), (file) => findingCount(file, "warning", file.warnings), ".number"],
    [t("status"), statusBadge],
    [t("assignee"), (file) => file.assignee],
    [t("note"), (file) => file.note, ".muted"],
  ];
  fill($("#list"), table(columns, files, t(Object.values(wanted()).some(Boolean) ? "no-match" : "no-files")));
  if (may("annotator")) showActions();
}

await load();
