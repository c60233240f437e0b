// Calls to the JSON API.

import { el } from "./dom.js";
import { boot } from "./words.js";

export class ApiError extends Error {
  constructor({ error, code, changes = [] }) {
    super(error);
    Object.assign(this, { code, changes });
  }
}

export function query(path, parameters = {}) {
  const given = Object.entries(parameters).filter(([, value]) => ![null, undefined, ""].includes(value));
  return given.length ? `${path}?${new URLSearchParams(given)}` : path;
}

export async function request(method, path, body, retry = true) {
  const raw = body instanceof Blob;
  const headers = { "X-CSRF-Token": boot.csrf ?? "" };
  if (body) headers["Content-Type"] = raw ? "application/octet-stream" : "application/json";
  const response = await fetch(`/api${path}`, {
    method,
    headers,
    body: raw ? body : JSON.stringify(body),
  }).catch(() => {
    throw new ApiError({ code: "offline" });
  });
  if (response.ok) return response;
  const problem = await response.json().catch(() => ({ code: "unavailable" }));
  if (problem.code === "csrf" && retry) {
    // The user has logged in again in another tab, so as not to lose what is typed in this one.
    const { account, csrf } = await get("/me");
    if (account.name === boot.user) {
      boot.csrf = csrf;
      return request(method, path, body, false);
    }
  }
  throw new ApiError(problem);
}

export async function send(method, path, body) {
  const response = await request(method, path, body);
  return response.status === 204 ? null : response.json();
}

export const get = (path, parameters) => send("GET", query(path, parameters));

export const post = (path, body = {}) => send("POST", path, body);

export const correct = (op, syllable, fields = {}, reason = null) =>
  post("/corrections", {
    operations: [{ op, id: syllable.id, version: syllable.version, ...fields }],
    reason,
  });

export const revert = (change, reason = null) => post(`/changes/${change}/revert`, { reason });

export const fromBase64 = (text) =>
  Uint8Array.from(atob(text.replaceAll("-", "+").replaceAll("_", "/")), (char) => char.charCodeAt(0));

export function saveAs(name, blob) {
  const href = URL.createObjectURL(blob);
  el("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export async function download(method, path, body) {
  const response = await request(method, path, body);
  const name = response.headers.get("Content-Disposition").split("''").pop();
  saveAs(decodeURIComponent(name), await response.blob());
}

/** Wraps an async function so that an answer is dropped, as undefined, once a later call has begun. */
export function latest(load) {
  let calls = 0;
  return async (...parameters) => {
    const call = ++calls;
    const result = await load(...parameters);
    return call === calls ? result : undefined;
  };
}
