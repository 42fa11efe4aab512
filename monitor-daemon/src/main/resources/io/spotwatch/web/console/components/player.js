// An audio player under its own waveform.

import { send } from "../lib/api.js";
import { body, empty, h, later } from "../lib/dom.js";

const BAR_PIXELS = 3;

/** The lowest rate that browsers decode to; a waveform needs no more, and long clips stay small. */
const DECODED_RATE = 8000;

/** The colour of each class of the legend. */
const COLOURS = { aired: "--accent", missing: "--bad", around: "--idle" };

function draw(canvas, samples, styleAt) {
  canvas.width = canvas.clientWidth * devicePixelRatio;
  canvas.height = canvas.clientHeight * devicePixelRatio;
  const bars = Math.floor(canvas.clientWidth / BAR_PIXELS);
  const levels = Array.from({ length: bars }, (_, bar) => {
    const part = samples.subarray((bar * samples.length) / bars, ((bar + 1) * samples.length) / bars);
    return Math.sqrt(part.reduce((sum, sample) => sum + sample * sample, 0) / (part.length || 1));
  });
  const loudest = Math.max(1e-4, ...levels);
  const [pen, theme, width] = [canvas.getContext("2d"), getComputedStyle(canvas), canvas.width / bars];
  levels.forEach((level, bar) => {
    const height = Math.max(2, (level / loudest) ** 0.8 * canvas.height * 0.94);
    pen.fillStyle = theme.getPropertyValue(COLOURS[styleAt((((bar + 0.5) / bars) * samples.length) / DECODED_RATE)]);
    pen.fillRect(bar * width, (canvas.height - height) / 2, width * 0.7, height);
  });
}

async function build(url, { label, styleAt = () => "aired", onSelect, whenGone }, signal) {
  const response = await send(url).catch((error) => {
    if (error.status !== 404) throw error;
    whenGone ??= error.message;
  });
  if (!response) return empty(whenGone);
  const decoded = await new OfflineAudioContext(1, 1, DECODED_RATE).decodeAudioData(await response.arrayBuffer());
  const canvas = h("canvas", { role: "img", "aria-label": label });
  const playhead = h("i");
  const audio = h("audio", { src: url, controls: true, preload: "metadata", "aria-label": label });
  const redraw = () => draw(canvas, decoded.getChannelData(0), styleAt);
  const timeAt = (event) => Math.max(0, Math.min(1, event.offsetX / canvas.clientWidth)) * decoded.duration;

  audio.addEventListener(
    "timeupdate",
    () => (playhead.style.left = `${(100 * audio.currentTime) / decoded.duration}%`),
  );
  audio.addEventListener("play", () =>
    document.querySelectorAll("audio").forEach((other) => other === audio || other.pause()),
  );
  canvas.addEventListener("redraw", redraw);
  canvas.addEventListener("pointerdown", (down) => {
    const start = (audio.currentTime = timeAt(down));
    canvas.setPointerCapture(down.pointerId);
    canvas.onpointermove = (move) =>
      Math.abs(move.clientX - down.clientX) > 4 &&
      onSelect?.(Math.min(start, timeAt(move)), Math.max(start, timeAt(move)));
    canvas.onlostpointercapture = () => (canvas.onpointermove = null);
  });
  const resizing = new ResizeObserver(redraw);
  resizing.observe(canvas);
  signal.addEventListener("abort", () => [resizing.disconnect(), audio.pause()]);
  return body(h("div.wave", null, canvas, playhead), audio);
}

/**
 * Options: label; styleAt(seconds), a class of the legend; onSelect(from, to), for a drag across the
 * waveform; whenGone, the words for audio that is not there.
 */
export function player(url, options, signal) {
  return later(build(url, options, signal), "Loading the audio…");
}
