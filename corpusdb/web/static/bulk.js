// Previewing a bulk correction, and applying it as one change.

import { post, revert } from "./api.js";
import { differenceLine } from "./changes.js";
import { el, table } from "./dom.js";
import { ask, reasonField, toast } from "./notices.js";
import { number, t } from "./words.js";

export function confirmBulk({ operations, differences, total }, done) {
  if (!total) return toast(t("nothing-to-change"));
  const count = number(total);
  const columns = [
    [t("file"), (one) => one.file],
    [t("position"), (one) => one.position, ".number"],
    [t("what"), differenceLine],
  ];
  const submit = async ({ reason }) => {
    const { change } = await post("/bulk", { operations, reason });
    toast(t("bulk-done", { count }), { action: { label: t("undo"), run: () => revert(change).then(done) } });
    done();
  };
  return ask({
    title: t("bulk-title", { count }),
    body: [
      el("div.scroll", table(columns, differences)),
      total > differences.length && el("small", t("first-shown", { count: differences.length })),
    ],
    fields: [{ ...reasonField(), autofocus: true }],
    confirm: t("apply"),
    submit,
    wide: true,
  });
}
