import { get, latest, revert } from "./api.js";
import { differenceLine, kindText, mayRevert } from "./changes.js";
import { $, button, editorLink, el, fill, table } from "./dom.js";
import { filters } from "./listing.js";
import { ask, reasonField, toast } from "./notices.js";
import { moment, number, t } from "./words.js";

const PAGE = 50;
const LISTED = 3;
const MOST_SHOWN = 2000;
const wanted = filters(() => load([]));
const fetchChanges = latest((parameters) => get("/changes", parameters));
let changes = [];

const place = ({ file, file_id: fileId, syllable_id: syllable, after }) =>
  file === null ? t("removed-file") : editorLink(fileId, after && { syllable }, file);

async function showAll({ change }) {
  const { differences } = await get(`/changes/${change}`);
  const columns = [
    [t("file"), place],
    [t("position"), (one) => one.position, ".number"],
    [t("what"), differenceLine],
  ];
  const rest =
    differences.length > MOST_SHOWN && el("small", t("first-shown", { count: number(MOST_SHOWN) }));
  ask({
    title: `#${change}`,
    body: [el("div.scroll", table(columns, differences.slice(0, MOST_SHOWN), "")), rest],
    wide: true,
  });
}

const confirmRevert = (change) =>
  ask({
    title: t("reverts", { change: change.change }),
    body: change.differences.slice(0, LISTED).map(differenceLine),
    fields: [reasonField()],
    confirm: t("revert"),
    submit: async ({ reason }) => {
      await revert(change.change, reason);
      toast(t("undone"));
      await load([]);
    },
  });

const COLUMNS = [
  ["#", (change) => change.change, ".number.narrow.muted"],
  [t("when"), (change) => moment(change.at), ".narrow"],
  [t("author"), (change) => el("b", change.author)],
  [t("kind"), (change) => el("span.badge", kindText(change))],
  [
    t("file"),
    ({ files, differences }) =>
      files === 1 && differences.length ? place(differences[0]) : t("files", { count: files }),
  ],
  [
    t("what"),
    (change) => [
      el(change.reverted_by ? "div.undone" : "div", change.differences.slice(0, LISTED).map(differenceLine)),
      change.differences.length > LISTED && button(t("show-all"), () => showAll(change), ".quiet"),
    ],
  ],
  [t("reason"), (change) => change.reason, ".muted"],
  [
    "",
    (change) =>
      change.reverted_by
        ? el("small", t("reverted-by", { change: change.reverted_by }))
        : mayRevert(change) && button(t("revert"), () => confirmRevert(change)),
    ".narrow.number",
  ],
];

async function load(earlier) {
  const { user, file_id: fileId } = wanted();
  const found = await fetchChanges({
    user: user.trim(),
    file_id: fileId,
    before: earlier.at(-1)?.change,
    limit: PAGE,
  });
  if (!found) return;
  changes = [...earlier, ...found];
  fill($("#list"), table(COLUMNS, changes, t("no-changes")));
  $("#more").hidden = found.length < PAGE;
}

$("#more").onclick = () => load(changes);

await load([]);
if (wanted().file_id) $("#scope").textContent = (await get(`/files/${Number(wanted().file_id)}`)).review.file;
