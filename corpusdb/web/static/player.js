// Playing audio, one stretch at a time.

import { query, request } from "./api.js";
import { el, icon } from "./dom.js";
import { t } from "./words.js";

export const MAX_SECONDS = 120;

let context;
let current = null;

export const isPlaying = () => current !== null;

export function stop() {
  const playing = current;
  current = null;
  playing?.source?.stop();
  playing?.follow(null);
}

export const decode = (bytes) => new OfflineAudioContext(1, 1, 48000).decodeAudioData(bytes);

/** Plays a decoded buffer, or the promise of one. `follow` gets the seconds played, then null. */
export async function play(buffer, follow = () => {}, offset = 0, duration = undefined) {
  stop();
  const playing = (current = { follow });
  const end = () => current === playing && stop();
  context ??= new AudioContext();
  try {
    buffer = await buffer;
  } catch (error) {
    end();
    throw error;
  }
  if (current !== playing) return;
  playing.source = new AudioBufferSourceNode(context, { buffer });
  playing.source.connect(context.destination);
  playing.source.onended = end;
  playing.source.start(0, offset, duration);
  const began = context.currentTime;
  const tick = () => {
    if (current !== playing) return;
    follow(offset + context.currentTime - began);
    requestAnimationFrame(tick);
  };
  tick();
}

export function playClip(fileId, start, end, follow) {
  const path = query(`/files/${fileId}/audio`, { start, end: Math.min(end, start + MAX_SECONDS) });
  return play(
    request("GET", path)
      .then((response) => response.arrayBuffer())
      .then(decode),
    follow,
  );
}

/** A button for a stretch of a file. With Shift it plays a second to each side as well. */
export function playButton(fileId, start, end) {
  const node = el(
    "button.play",
    { type: "button", title: t("play-hint"), ariaLabel: t("play") },
    icon("play"),
  );
  node.disabled = typeof start !== "number" || !(end > start);
  node.onclick = ({ shiftKey }) => {
    if (node.classList.contains("playing")) return stop();
    const margin = shiftKey ? 1 : 0;
    return playClip(fileId, start - margin, end + margin, (at) =>
      node.classList.toggle("playing", at !== null),
    );
  };
  return node;
}
