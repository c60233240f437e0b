import { ApiError, get, post, send } from "./api.js";
import { $, button, fill, table } from "./dom.js";
import { ask, onSubmit, showSecret, toast } from "./notices.js";
import { boot, day, t } from "./words.js";

async function showTokens() {
  const revoke = (token) =>
    button(t("revoke"), () => send("DELETE", `/me/tokens/${token.id}`).then(showTokens), ".quiet");
  const columns = [
    [t("token-label"), (token) => token.label],
    [t("created"), (token) => day(token.created_at)],
    [t("expires"), (token) => day(token.expires_at)],
    ["", revoke, ".narrow"],
  ];
  fill($("#list"), table(columns, await get("/me/tokens"), t("no-tokens")));
}

$("#add-token").onclick = () =>
  ask({
    title: t("add-token"),
    fields: [
      { name: "label", label: t("token-label") },
      { name: "days", label: t("token-days"), type: "number", value: 90, min: 1, max: 3650, required: true },
    ],
    submit: async (values) => {
      showSecret(t("add-token"), t("token-once"), (await post("/me/tokens", values)).secret);
      await showTokens();
    },
  });

onSubmit($("form"), async ({ current, password, again }) => {
  if (password !== again) throw new ApiError({ code: "passwords-differ" });
  boot.csrf = (await post("/me/password", { current, password })).csrf;
  $("form").reset();
  toast(t("saved"));
});

await showTokens();
