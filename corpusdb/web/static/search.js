import { download, post } from "./api.js";
import { confirmBulk } from "./bulk.js";
import { $, editorLink, el, fill, table } from "./dom.js";
import { recall, remember } from "./listing.js";
import { ask, onSubmit } from "./notices.js";
import { playButton } from "./player.js";
import { clock, number, t } from "./words.js";

const form = $("form");
let pattern = "";
let hits = [];

const COLUMNS = [
  ["", (hit) => playButton(hit.file_id, hit.start_s, hit.end_s), ".narrow"],
  ["", (hit) => el("span", hit.left), ".said.left"],
  [t("match"), (hit) => el("mark", hit.match), ".said.match"],
  ["", (hit) => hit.right, ".said.right"],
  [t("field.pinyin"), (hit) => hit.pinyin],
  [t("file"), (hit) => editorLink(hit.file_id, { syllable: hit.syllable_ids[0] }, hit.file)],
  [t("field.speaker"), (hit) => hit.speaker],
  [t("time"), (hit) => hit.start_s !== null && clock(hit.start_s, 2), ".number"],
];

async function load(wanted, earlier) {
  const found = await post("/search", { pattern: wanted, offset: earlier.length });
  [pattern, hits] = [wanted, [...earlier, ...found.hits]];
  fill($("#list"), table(COLUMNS, hits, t("no-match")));
  $("#count").textContent = t("hits", { count: number(found.total) });
  $("#list").hidden = false;
  $("#actions").hidden = !hits.length;
  $("#more").hidden = hits.length >= found.total;
}

onSubmit(form, (values) => {
  remember(values);
  return load(values.pattern, []);
});

$("#more").onclick = () => load(pattern, hits);
$("#download").onclick = () => download("POST", "/search.csv", { pattern });
$("#examples").onclick = ({ target }) => {
  if (!target.matches("button")) return;
  form.elements.pattern.value = target.textContent;
  form.requestSubmit();
};
$("#bulk")?.addEventListener("click", () =>
  ask({
    title: t("correct-hits"),
    body: el("p.muted", t("bulk-hint")),
    fields: [
      { name: "pinyin", label: t("field.pinyin") },
      { name: "hanzi", label: t("field.hanzi") },
      { name: "quality", label: t("field.quality"), type: "number", min: 1, max: 9 },
      { name: "speaker", label: t("field.speaker") },
      { name: "nth", label: t("nth"), type: "number", min: 1 },
    ],
    confirm: t("preview"),
    submit: async (values) => {
      const given = Object.fromEntries(Object.entries(values).filter(([, value]) => value.trim()));
      confirmBulk(await post("/bulk/search", { pattern, ...given }), () => form.requestSubmit());
    },
  }),
);

if (recall(form)) form.requestSubmit();
