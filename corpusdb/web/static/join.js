// The secret is in the address's fragment, which reaches no log.

import { ApiError, post } from "./api.js";
import { $, fill } from "./dom.js";
import { explain, onSubmit } from "./notices.js";
import { t } from "./words.js";

const form = $("form");
const secret = location.hash.slice(1);

addEventListener("hashchange", () => location.reload());

onSubmit(form, async ({ name, password, again }) => {
  if (password !== again) throw new ApiError({ code: "passwords-differ" });
  await post("/join", { secret, name, password });
  location.replace("/");
});

try {
  const { name } = await post("/invitation", { secret });
  $("fieldset").hidden = false;
  $("#welcome").textContent = t(name ? "welcome" : "welcome-admin");
  Object.assign(form.elements.name, { value: name ?? "", readOnly: Boolean(name) });
  form.elements[name ? "password" : "name"].focus();
} catch (error) {
  fill($(".problem"), explain(error));
}
