import { download, get, post, query as address, send } from "./api.js";
import { confirmBulk } from "./bulk.js";
import { $, button, el, fill, icon, table } from "./dom.js";
import { recall, remember } from "./listing.js";
import { onSubmit } from "./notices.js";
import { playButton, playClip } from "./player.js";
import { number, t } from "./words.js";

const SHOWN = 1000;
const LONGEST_REMEMBERED = 2000;
const form = $("form");
const box = form.elements.query;
let query = "";

function cell(value) {
  if (typeof value === "number") return Number.isInteger(value) ? value : Number(value.toFixed(3));
  if (value === null) return el("small", "–");
  return typeof value === "object" ? JSON.stringify(value) : String(value);
}

/** A row can be heard if it has a file and times, or a syllable's id. */
function soundColumn(columns) {
  const at = (name) => columns.indexOf(name);
  const [file, start, end] = ["file_id", "start_s", "end_s"].map(at);
  if (Math.min(file, start, end) >= 0) {
    return (row) => [
      playButton(row[file], row[start], row[end]),
      editButton(row[file], `time=${row[start] ?? 0}`),
    ];
  }
  const syllabic =
    ["version", "hanzi", "tone", "position_in_word"].some((name) => at(name) >= 0) && at("author") < 0;
  const id = at("syllable_id") >= 0 || !syllabic ? at("syllable_id") : at("id");
  return id >= 0 && ((row) => Number.isInteger(row[id]) && syllableButtons(row[id]));
}

const editButton = (fileId, place) =>
  el(
    "a.button.play",
    { href: `/files/${Number(fileId)}?${place}`, title: t("open-in-editor") },
    icon("edit"),
  );

function syllableButtons(id) {
  const hear = async () => {
    const one = await get(`/syllables/${id}`);
    if (one.start_s !== null) await playClip(one.file_id, one.start_s, one.end_s);
  };
  return [
    el("button.play", { onclick: hear, ariaLabel: t("play") }, icon("play")),
    el("a.button.play", { href: `/syllables/${id}`, title: t("open-in-editor") }, icon("edit")),
  ];
}

onSubmit(form, async (values) => {
  remember(values.query.length < LONGEST_REMEMBERED ? values : {});
  const { columns, rows } = await post("/sql", values);
  query = values.query;
  const sound = soundColumn(columns);
  const numeric = (index) => rows.some((row) => typeof row[index] === "number");
  const data = columns.map((name, index) => [
    name,
    (row) => cell(row[index]),
    numeric(index) ? ".number" : "",
  ]);
  fill($("#list"), table([sound && ["", sound, ".narrow"], ...data], rows.slice(0, SHOWN), t("no-match")));
  const rest = rows.length > SHOWN ? ` · ${t("first-shown", { count: number(SHOWN) })}` : "";
  $("#count").textContent = t("rows", { count: number(rows.length) }) + rest;
  $("#list").hidden = $("#actions").hidden = false;
});

box.onkeydown = (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) form.requestSubmit();
};
$("#download").onclick = () => download("POST", "/sql.csv", { query });
$("#upload")?.addEventListener("click", () => $("#sheet").click());
$("#sheet")?.addEventListener("change", async ({ target }) => {
  const [file] = target.files;
  target.value = "";
  confirmBulk(
    await send("POST", address("/bulk/sheet", { name: file.name }), file),
    () => query && form.requestSubmit(),
  );
});

function insert(name) {
  box.setRangeText(name, box.selectionStart, box.selectionEnd, "end");
  box.focus();
}

if (recall(form)) form.requestSubmit();

const schema = await post("/sql", { query: "SELECT view, name, description FROM columns" });
for (const view of new Set(schema.rows.map(([name]) => name))) {
  const own = schema.rows.filter(([name]) => name === view);
  const names = own.map(([, name, title]) =>
    Object.assign(
      button(name, () => insert(name), ".code"),
      { title },
    ),
  );
  $("#schema").append(el("details", el("summary.code", view), el("div.chips", names)));
}
