// Building elements. Text only ever becomes a text node, so a label cannot become markup.

export const $ = (selector, root = document) => root.querySelector(selector);

const present = (children) =>
  children.flat(Infinity).filter((child) => child !== null && child !== undefined && child !== false);

/** `el("a.button", {href}, "text")`. The properties are optional. */
export function el(spec, ...children) {
  const [tag, ...classes] = spec.split(".");
  const node = document.createElement(tag);
  node.classList.add(...classes.filter(Boolean));
  if (children[0]?.constructor === Object) {
    const { style, dataset, ...properties } = children.shift();
    Object.assign(node, properties);
    Object.assign(node.style, style);
    Object.assign(node.dataset, dataset);
  }
  node.append(...present(children));
  return node;
}

export const fill = (node, ...children) => node.replaceChildren(...present(children));

export const button = (label, onclick, classes = "") =>
  el(`button${classes}`, { type: "button", onclick }, label);

export function icon(name) {
  const [svg, use] = ["svg", "use"].map((tag) => document.createElementNS("http://www.w3.org/2000/svg", tag));
  svg.classList.add("icon");
  svg.ariaHidden = "true";
  use.setAttribute("href", `/static/icons.svg#${name}`);
  svg.append(use);
  return svg;
}

/** Columns are `[heading, cell(record), classes]`; one that is false is left out. */
export function table(columns, records, empty) {
  if (!records.length) return el("p.empty", empty);
  const shown = columns.filter(Boolean);
  const row = (record) =>
    el(
      "tr",
      shown.map(([, cell, classes = ""]) => el(`td${classes}`, [cell(record)])),
    );
  const head = el(
    "tr",
    shown.map(([heading, , classes = ""]) => el(`th${classes}`, heading)),
  );
  return el("table", el("thead", head), el("tbody", records.map(row)));
}

export const options = (values, label = (value) => value) =>
  values.map((value) => el("option", { value }, label(value)));

export const editorLink = (fileId, query, ...children) =>
  el("a", { href: `/files/${fileId}${query ? `?${new URLSearchParams(query)}` : ""}` }, children);

/** Sizes a canvas to its box at the screen's density, and gives a context that counts in CSS pixels. */
export function surface(canvas) {
  const { clientWidth: width, clientHeight: height } = canvas;
  canvas.width = width * devicePixelRatio;
  canvas.height = height * devicePixelRatio;
  const context = canvas.getContext("2d");
  context.scale(devicePixelRatio, devicePixelRatio);
  return { context, width, height };
}

export const colour = (name) => getComputedStyle(document.body).getPropertyValue(`--${name}`);

/** A shortcut's name, such as `ctrl+z`; null for a key that belongs to a field, a dialog or an input method. */
export function shortcut(event) {
  const { target } = event;
  if (event.isComposing || event.altKey || target.closest("input, select, textarea, dialog")) return null;
  if (target.closest("button, a") && [" ", "Enter"].includes(event.key)) return null;
  // An input method or a Tibetan layout changes what a key types, but not where it lies.
  const byPlace = {
    BracketLeft: "[",
    BracketRight: "]",
    Comma: ",",
    Period: ".",
    Minus: "-",
    Equal: "=",
    Space: " ",
  };
  const typed = /^[ -~]+$/.test(event.key) && event.key !== "Process";
  const key = (
    typed ? event.key : (byPlace[event.code] ?? event.code.replace(/^(Key|Digit)/, ""))
  ).toLowerCase();
  const shift = event.shiftKey && /^([a-z ]|..+)$/.test(key);
  return `${event.ctrlKey || event.metaKey ? "ctrl+" : ""}${shift ? "shift+" : ""}${key === " " ? "space" : key}`;
}
