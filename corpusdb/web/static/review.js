// Moving files through review, from the list and from the editor.

import { get, post } from "./api.js";
import { button, el } from "./dom.js";
import { ask } from "./notices.js";
import { boot, may, t } from "./words.js";

export const statusBadge = (file) => [
  el(`span.badge.${file.status}`, t(`status.${file.status}`)),
  file.changed_since && el("span.badge.warning", t("changed-since")),
];

const ALLOWED = {
  assigned: () => may("reviewer"),
  done: (file) =>
    ["open", "assigned", "returned"].includes(file.status) &&
    (may("reviewer") || (may("annotator") && [null, boot.user].includes(file.assignee))),
  approved: (file) => may("reviewer") && (file.status === "done" || file.changed_since),
  returned: (file) => may("reviewer") && ["done", "approved"].includes(file.status),
  open: (file) => may("reviewer") && file.status !== "open",
};

async function setStatus(files, status, done) {
  const submit = async (values) => {
    const seen = files.length === 1 && status === "approved" ? files[0].revision : null;
    await post("/reviews", {
      file_ids: files.map((file) => file.file_id),
      status,
      revision: seen,
      ...values,
    });
    await done();
  };
  const note = { name: "note", label: t("note"), required: status === "returned" };
  const dialog = { title: t(`set.${status}`), confirm: t(`set.${status}`), submit };
  if (status === "assigned") {
    const editors = (await get("/users")).filter((user) => user.role !== "viewer" && !user.disabled);
    const assignee = { name: "assignee", label: t("assignee"), choices: editors.map((user) => user.name) };
    ask({ ...dialog, fields: [assignee, note] });
  } else if (status === "returned") ask({ ...dialog, fields: [note] });
  else await submit({});
}

/** A button for each status that the user may give all of these files. */
export const reviewButtons = (files, done) =>
  Object.keys(ALLOWED)
    .filter((status) => files.length && files.every(ALLOWED[status]))
    .map((status) => button(t(`set.${status}`), () => setStatus(files, status, done)));
