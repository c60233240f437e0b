// Writing to the file, and undoing one's own writes.

import { correct, revert } from "./api.js";
import { emit, refresh } from "./editor-state.js";
import { toast } from "./notices.js";
import { t } from "./words.js";

export const stacks = { undo: [], redo: [] };

let queue = Promise.resolve();

/** Runs tasks in the order of the keys that asked for them, each seeing what the last one left. */
export const inTurn = (task) => (queue = queue.then(task, task));

async function refreshed(call) {
  try {
    return await call;
  } finally {
    await refresh().catch(() => {}); // The write's own outcome is what matters, and the poll will try again.
    emit("written");
  }
}

/** One operation on the syllable as the user saw it. */
export const write = (op, syllable, fields, reason) =>
  refreshed(
    correct(op, syllable, fields, reason).then((result) => {
      if (result.change) {
        stacks.undo.push(result.change);
        stacks.redo.length = 0;
      }
      return result;
    }),
  );

/** Undoing reverts the last change, and redoing reverts that revert. */
export async function step(from, to) {
  const change = stacks[from].pop();
  if (!change) return;
  try {
    await refreshed(revert(change).then((result) => stacks[to].push(result.change)));
  } catch (error) {
    if (["offline", "login", "unavailable"].includes(error.code)) stacks[from].push(change);
    throw error;
  }
  toast(t(from === "undo" ? "undone" : "redone"));
}

export const revertChange = (change) => refreshed(revert(change));
