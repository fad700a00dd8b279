// The chart in docs/performance.md.
import { rounded } from "./figures.mjs";

const STYLE = `text{font:14px system-ui,sans-serif;fill:#18222a}.title{font-weight:700}.bar{fill:#a9b4bc}.ours{fill:#0b6b62}`;
const PANEL_WIDTH = 420;
const LABEL_WIDTH = 156;
const LONGEST_BAR = 200;

/** @typedef {{ title: string, bars: { label: string, value: number, isOurs: boolean }[] }} Panel */

/** @param {number} index */
const rowAt = (index) => 48 + index * 30;

/** @param {Panel} panel @param {number} place @returns {string[]} */
function drawPanel({ title, bars }, place) {
  const x = place * PANEL_WIDTH + LABEL_WIDTH;
  const most = Math.max(...bars.map((bar) => bar.value));
  const rows = bars.flatMap(({ label, value, isOurs }, index) => {
    const y = rowAt(index);
    const width = Math.round((value / most) * LONGEST_BAR);
    return [
      `<text x="${x - 10}" y="${y + 15}" text-anchor="end">${label}</text>`,
      `<rect class="${isOurs ? "ours" : "bar"}" x="${x}" y="${y}" width="${width}" height="20" rx="3"/>`,
      `<text x="${x + width + 6}" y="${y + 15}">${rounded(value)}</text>`,
    ];
  });
  return [`<text class="title" x="${x}" y="30">${title}</text>`, ...rows];
}

/** @param {Panel[]} panels @returns {string} */
export function chart(panels) {
  const width = panels.length * PANEL_WIDTH;
  const height = rowAt(Math.max(...panels.map((panel) => panel.bars.length))) + 10;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" width="${width}" height="${height}">`,
    `<style>${STYLE}</style><rect width="${width}" height="${height}" rx="10" fill="#f4f6f7"/>`,
    ...panels.flatMap(drawPanel),
    "</svg>\n",
  ].join("\n");
}
