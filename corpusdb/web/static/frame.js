// The header's buttons, and the last resort for a failure that no form shows.

import { post } from "./api.js";
import { $ } from "./dom.js";
import { complain } from "./notices.js";
import { boot } from "./words.js";

addEventListener("unhandledrejection", (event) => {
  if (event.reason?.code) event.preventDefault();
  complain(event.reason);
});

$("#language").onclick = () => {
  document.cookie = `language=${boot.language === "en" ? "zh" : "en"}; path=/; max-age=31536000; samesite=lax`;
  location.reload();
};

$("#log-out")?.addEventListener("click", async () => {
  await post("/logout");
  location.assign("/login");
});
