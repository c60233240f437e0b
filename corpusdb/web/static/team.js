// The team's progress, and for an admin the accounts.

import { get, post, send } from "./api.js";
import { $, button, el, fill, options, table } from "./dom.js";
import { ask, showSecret } from "./notices.js";
import { day, may, moment, number, t } from "./words.js";

const STATUSES = ["approved", "done", "returned", "assigned", "open"];
const ROLES = ["viewer", "annotator", "reviewer", "admin"];
const roleName = (role) => t(`role.${role}`);
const sum = (values) => values.reduce((total, value) => total + value, 0);

function showStatuses(files) {
  const part = (status) => el(`i.${status}`, { style: { flexGrow: files[status] } });
  const legend = (status) =>
    el(
      "a",
      { href: `/?status=${status}` },
      el(`i.${status}`),
      `${t(`status.${status}`)} ${number(files[status])}`,
    );
  fill(
    $("#statuses"),
    el("p.figure", number(files.approved), el("small", ` / ${number(sum(Object.values(files)))}`)),
    el("div.meter", STATUSES.filter((status) => files[status]).map(part)),
    el("div.legend", STATUSES.map(legend)),
  );
}

function showDays(daily) {
  const most = Math.max(...Object.values(daily), 1);
  const bars = Object.entries(daily).map(([date, count]) =>
    el("i", { title: `${day(`${date}T00:00`)}: ${count}`, style: { height: `${(100 * count) / most}%` } }),
  );
  fill($("#days"), el("p.figure", number(sum(Object.values(daily)))), el("div.bars", bars));
}

async function showProgress() {
  const progress = await get("/progress");
  showStatuses(progress.files);
  showDays(progress.daily_changes);
  const total = (kind) =>
    el(`a.${kind}`, { href: "/findings" }, el("p.figure", number(progress[kind])), t(kind));
  fill($("#totals"), ["errors", "warnings", "dismissed"].map(total));
  const held = (status) => [t(`status.${status}`), (member) => number(member[status]), ".number"];
  const columns = [
    [
      t("member"),
      ({ name }) => el("a", { href: `/history?${new URLSearchParams({ user: name })}` }, el("b", name)),
    ],
    ...["assigned", "returned", "done", "approved"].map(held),
    [t("changes"), (member) => number(member.changes), ".number"],
    [t("last-change"), (member) => member.last_change && moment(member.last_change), ".number"],
  ];
  fill($("#members"), table(columns, progress.members, t("no-changes")));
}

const showLink = (name, { secret }) => showSecret(name, t("link-hint"), `${location.origin}/join#${secret}`);
const update = ({ name }, fields) => send("PATCH", "/users", { name, ...fields }).finally(showAccounts);

function roleChoice(user) {
  const choice = el("select", { ariaLabel: t("role") }, options(ROLES, roleName));
  return Object.assign(choice, { value: user.role, onchange: () => update(user, { role: choice.value }) });
}

async function showAccounts() {
  const state = (user) => (user.disabled ? "disabled" : user.has_password ? "active" : "invited");
  const actions = (user) => [
    !user.disabled &&
      button(
        t("new-link"),
        async () => showLink(user.name, await post("/users/link", { name: user.name })),
        ".quiet",
      ),
    button(
      t(user.disabled ? "enable" : "disable"),
      () => update(user, { disabled: !user.disabled }),
      ".quiet",
    ),
  ];
  const columns = [
    [t("name"), (user) => el("b", user.name)],
    [t("role"), roleChoice],
    [t("status"), (user) => el(`span.badge.${state(user)}`, t(`account.${state(user)}`))],
    [t("created"), (user) => day(user.created_at)],
    ["", actions, ".number"],
  ];
  fill($("#accounts"), table(columns, await get("/users"), ""));
}

$("#add-user")?.addEventListener("click", () =>
  ask({
    title: t("add-user"),
    fields: [
      { name: "name", label: t("name"), required: true, maxLength: 64 },
      { name: "role", label: t("role"), choices: ROLES, labels: roleName, value: "annotator" },
    ],
    submit: async (values) => {
      showLink(values.name, await post("/users", values));
      await Promise.all([showAccounts(), showProgress()]);
    },
  }),
);

await Promise.all([showProgress(), may("admin") && showAccounts()]);
