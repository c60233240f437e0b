// The mouse and the trackpad: selecting, dragging boundaries, zooming and panning.

import { $ } from "./dom.js";
import { playSelection } from "./editor-commands.js";
import { select } from "./editor-inspector.js";
import { clamp, duration, isTimed, loaded, setMarks, setView, state, zoom } from "./editor-state.js";
import { mark } from "./editor-tiers.js";
import { inTurn, write } from "./editor-writes.js";
import { may, seconds } from "./words.js";

const SLACK_PX = 3;
const SHORTEST_S = 0.01;
const timeline = $("#timeline");

const shareOf = (node, event) =>
  clamp((event.clientX - node.getBoundingClientRect().left) / node.clientWidth, 0, 1);
const span = () => state.view.end - state.view.start;
const timeAt = (event) => state.view.start + shareOf(timeline, event) * span();
const syllableOf = (node) => node && loaded(({ id }) => id === Number(node.dataset.id));

/** Calls `move` while the pointer is dragged, then `drop`; or `click` if it did not move. Escape cancels. */
function drag(node, down, { move, drop, click, end }) {
  const finished = new AbortController();
  const listen = (target, type, listener) =>
    target.addEventListener(type, listener, { signal: finished.signal });
  const finish = () => (finished.abort(), end?.());
  let moved = false;
  node.setPointerCapture(down.pointerId);
  listen(
    node,
    "pointermove",
    (event) => (moved ||= Math.abs(event.clientX - down.clientX) > SLACK_PX) && move(event),
  );
  listen(node, "pointerup", (event) => (finish(), moved ? drop?.(event) : click?.(event)));
  listen(node, "pointercancel", finish);
  listen(window, "keydown", (event) => event.key === "Escape" && finish());
}

/** How far an edge can go: within its syllable, and within or up to the neighbour. */
function limits(syllable, side, alone) {
  const [direction, near, far] = side === "end" ? [1, "start_s", "end_s"] : [-1, "end_s", "start_s"];
  const neighbour = loaded(({ position }) => position === syllable.position + direction);
  const own = syllable[near] + direction * SHORTEST_S;
  let outer = direction > 0 ? duration() : 0;
  if (isTimed(neighbour) && neighbour.speaker === syllable.speaker) {
    const carried = !alone && Math.abs(neighbour[near] - syllable[far]) < SHORTEST_S;
    outer = carried ? neighbour[far] - direction * SHORTEST_S : neighbour[near];
  }
  return direction > 0 ? [own, outer] : [outer, own];
}

function dragEdge(down, syllable, side) {
  const guide = $("#guide");
  // With Alt a shared boundary parts, and the syllable that is dragged into gives up its time as a pause.
  const target = (event) => {
    const next = loaded(({ position }) => position === syllable.position + 1);
    const intoNext = side === "end" && timeAt(event) > syllable.end_s && next?.start_s === syllable.end_s;
    const [one, edge] = event.altKey && intoNext ? [next, "start"] : [syllable, side];
    return { one, edge, time: clamp(timeAt(event), ...limits(one, edge, event.altKey)) };
  };
  drag(timeline, down, {
    move: (event) => {
      const { time } = target(event);
      mark(guide, time);
      $("span", guide).textContent = seconds(time);
    },
    drop: (event) => {
      const { one, edge, time } = target(event);
      inTurn(() => write("edit", one, { [edge]: time, alone: event.altKey }));
    },
    click: () => inTurn(() => select(syllable)),
    end: () => mark(guide, null),
  });
}

function dragRange(down) {
  const from = timeAt(down);
  const hit = syllableOf(down.target.closest(".syllable"));
  drag(timeline, down, {
    move: (event) =>
      setMarks(null, { start: Math.min(from, timeAt(event)), end: Math.max(from, timeAt(event)) }),
    click: () =>
      inTurn(async () => {
        await select(hit ?? state.window.syllables.find((one) => one.start_s <= from && from < one.end_s));
        if (!hit) setMarks(from);
      }),
  });
}

timeline.onpointerdown = (event) => {
  if (event.button) return;
  const edge = may("annotator") && event.target.closest(".edge");
  if (edge) dragEdge(event, syllableOf(edge), edge.dataset.side);
  else dragRange(event);
};
timeline.ondblclick = () => inTurn(playSelection);

timeline.addEventListener(
  "wheel",
  (event) => {
    event.preventDefault();
    const pixels = event.deltaMode ? 16 : 1;
    if (event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY)) {
      setView(state.view.start + ((event.deltaX || event.deltaY) * pixels * span()) / timeline.clientWidth);
    } else zoom(Math.exp(event.deltaY * pixels * (event.ctrlKey ? 0.01 : 0.002)), timeAt(event));
  },
  { passive: false },
);

$("#overview").onpointerdown = (down) => {
  const at = (event) => shareOf($("#overview"), event) * duration();
  const grip = down.target.id === "thumb" ? at(down) - state.view.start : span() / 2;
  const move = (event) => setView(at(event) - grip);
  drag($("#overview"), down, { move, click: move });
};

$("#transcript").onclick = ({ target, detail }) => {
  const syllable = syllableOf(target.closest(".token"));
  if (!syllable) return;
  timeline.focus();
  inTurn(() => (detail > 1 ? playSelection() : select(syllable)));
};
