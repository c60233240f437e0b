// Telling and asking: toasts, problems beside a form, and dialogs.

import { changeLine } from "./changes.js";
import { $, button, el, fill, options } from "./dom.js";
import { has, t } from "./words.js";

export function toast(content, { kind = "", action } = {}) {
  const node = el(`div.toast.${kind}`, el("div", content));
  if (action) node.append(button(action.label, () => (node.remove(), action.run())));
  const shelf = $("#toasts");
  shelf.append(node);
  if (shelf.children.length > 3) shelf.firstChild.remove();
  setTimeout(() => node.remove(), kind || action ? 8000 : 3000);
}

/** The rule in the user's language. The server's own words follow where they say more. */
export function explain(error) {
  if (has(`finding.${error.code}`)) {
    return [el("strong", t("would-add", { name: t(`finding.${error.code}`) })), el("small", error.message)];
  }
  const known = has(`error.${error.code}`);
  const vague = !known || ["invalid", "conflict", "not-found", "status"].includes(error.code);
  return [
    el("strong", t(known ? `error.${error.code}` : "error.invalid")),
    vague && el("small", error.message),
    error.code === "login" && el("a", { href: "/login", target: "_blank" }, t("log-in-again")),
    (error.changes ?? []).slice(0, 3).map(changeLine),
  ];
}

export const complain = (error) => toast(explain(error), { kind: "bad" });

/** Runs `submit` with the form's values. A failure shows in the form, which keeps what was typed. */
export function onSubmit(form, submit) {
  let busy = false;
  // Safari ends a composition before it reports the Enter that confirmed it, but marks that key with 229.
  form.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && event.keyCode === 229 && !event.isComposing) event.preventDefault();
  });
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (busy) return;
    form.ariaBusy = busy = true;
    fill($(".problem", form));
    try {
      await submit(Object.fromEntries(new FormData(form)));
    } catch (error) {
      fill($(".problem", form), explain(error));
    } finally {
      form.ariaBusy = busy = false;
    }
  });
}

function field({ label, choices, labels, ...properties }) {
  const control = choices ? el("select", options(choices, labels)) : el("input", { autocomplete: "off" });
  return el("label", label, Object.assign(control, properties));
}

/** A dialog. With `submit` it stays open until that succeeds. */
export function ask({ title, body = [], fields = [], confirm = t("save"), submit, wide = false }) {
  const dialog = el(wide ? "dialog.wide" : "dialog", { onclose: () => dialog.remove() });
  const form = el(
    "form.stack",
    el("h2", title),
    body,
    fields.map(field),
    el("div.problem", { role: "alert" }),
    el(
      "div.row.end",
      button(t(submit ? "cancel" : "close"), () => dialog.close()),
      submit && el("button.primary", confirm),
    ),
  );
  onSubmit(form, async (values) => {
    await submit?.(values);
    dialog.close();
  });
  dialog.append(form);
  document.body.append(dialog);
  dialog.showModal();
}

export const reasonField = (required = false) => ({
  name: "reason",
  label: t(required ? "reason" : "reason-optional"),
  required,
});

export function showSecret(title, hint, secret) {
  const box = el("input.code", {
    value: secret,
    readOnly: true,
    ariaLabel: title,
    onfocus: () => box.select(),
  });
  ask({ title, body: [el("p.muted", hint), box] });
}
