import { post } from "./api.js";
import { $ } from "./dom.js";
import { onSubmit } from "./notices.js";

onSubmit($("form"), async (values) => {
  await post("/login", values);
  const next = new URL(new URLSearchParams(location.search).get("next") ?? "/", location.origin);
  location.replace(next.origin === location.origin ? next : "/");
});
