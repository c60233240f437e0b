// What the server put in the page: the user, and the strings of their language.

export const boot = JSON.parse(document.getElementById("boot").textContent);

export const may = (role) => boot.roles.includes(role);

export const has = (key) => Object.hasOwn(boot.strings, key);

export const t = (key, values = {}) =>
  has(key) ? boot.strings[key].replace(/\{(\w+)\}/g, (_, name) => values[name] ?? "") : key.split(".").pop();

export const number = (value) => value.toLocaleString(boot.language);

export const seconds = (value) => (value === null ? "" : value.toFixed(3));

export function clock(value, digits = 0) {
  const rounded = Number(value.toFixed(digits));
  return `${Math.floor(rounded / 60)}:${(rounded % 60).toFixed(digits).padStart(digits ? digits + 3 : 2, "0")}`;
}

export const day = (text) => new Date(text).toLocaleDateString(boot.language, { dateStyle: "medium" });

export function moment(text) {
  const date = new Date(text);
  const time = date.toLocaleTimeString(boot.language, { timeStyle: "short", hourCycle: "h23" });
  return date.toDateString() === new Date().toDateString() ? time : `${day(text)} ${time}`;
}

export const findingText = (finding, syllable) =>
  has(`about.${finding.code}`) ? t(`about.${finding.code}`, { ...syllable, ...finding }) : finding.message;

export const fixText = (fix) =>
  Object.entries(fix)
    .map(([field, value]) => (field === "pinyin" ? value : `${t(`edge.${field}`)} ${seconds(value)}`))
    .join(", ");
