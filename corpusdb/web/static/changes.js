// Showing a change.

import { el } from "./dom.js";
import { boot, has, may, moment, seconds, t } from "./words.js";

function shown(field, value) {
  if (value === null || value === "") return t("none");
  if (typeof value === "boolean") return t(value ? "yes" : "no");
  return field.endsWith("_s") ? seconds(value) : String(value);
}

export function differenceLine({ label, before, after }) {
  if (!before || !after) {
    return el("div.difference", el("b", label), el(after ? "ins" : "del", t(after ? "inserted" : "deleted")));
  }
  const fields = Object.keys(before).map((field) =>
    el(
      "span",
      el("small", t(`field.${field}`)),
      el("del", shown(field, before[field])),
      "→",
      el("ins", shown(field, after[field])),
    ),
  );
  return el("div.difference", el("b", label), fields);
}

export function kindText({ kind, reverts }) {
  if (reverts) return t("reverts", { change: reverts });
  return has(`kind.${kind}`) ? t(`kind.${kind}`) : kind;
}

export const changeLine = (change) =>
  el(
    `div.change.${change.reverted_by ? "undone" : ""}`,
    el(
      "div",
      el("b", change.author),
      " ",
      el("small", `${kindText(change)} · ${moment(change.at)} · #${change.change}`),
    ),
    change.differences.slice(0, 2).map(differenceLine),
    (change.more || change.differences.length > 2) && el("small", "… "),
    change.reason && el("q", change.reason),
  );

export const mayRevert = (change) =>
  !change.reverted_by && (may("reviewer") || (may("annotator") && change.author === boot.user));
