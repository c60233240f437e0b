// A list's filters, kept in the address so that Back and bookmarks work, and its pager.

import { $ } from "./dom.js";
import { number, t } from "./words.js";

export function remember(values) {
  const given = Object.entries(values).filter(([, value]) => value);
  history.replaceState(null, "", given.length ? `?${new URLSearchParams(given)}` : location.pathname);
}

/** Fills a form from the address. True if the address had anything for it. */
export function recall(form) {
  const known = [...new URLSearchParams(location.search)].filter(([name]) => form.elements[name]);
  for (const [name, value] of known) {
    const control = form.elements[name];
    control[control.type === "checkbox" ? "checked" : "value"] = value;
  }
  return known.length > 0;
}

/** Calls `changed` when a filter is set. Gives a function that reads the filters. */
export function filters(changed) {
  const form = $("#filters");
  const values = () => Object.fromEntries(new FormData(form));
  recall(form);
  form.onsubmit = (event) => event.preventDefault();
  form.oninput = () => {
    remember(values());
    changed();
  };
  return values;
}

export class Pager {
  offset = 0;

  constructor(size, load) {
    this.size = size;
    for (const [id, step] of [
      ["#previous", -size],
      ["#next", size],
    ]) {
      $(id).onclick = async () => {
        this.offset = Math.max(this.offset + step, 0);
        await load();
        scrollTo(0, 0);
      };
    }
  }

  /** One more than a page, to learn whether another follows. */
  get range() {
    return { offset: this.offset, limit: this.size + 1 };
  }

  show(records) {
    const page = records.slice(0, this.size);
    $("#previous").disabled = !this.offset;
    $("#next").disabled = records.length <= this.size;
    $(".pager").hidden = !this.offset && records.length <= this.size;
    $("#page-place").textContent = t("range", {
      first: number(this.offset + 1),
      last: number(this.offset + page.length),
    });
    return page;
  }
}
