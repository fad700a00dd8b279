// The chart in docs/performance.md.
import { rounded } from "./figures.mjs";

const STYLE = `text{font:14px system-ui,sans-serif;fill:#18222a}.title{font-weight:700}.bar{fill:#a9b4bc}.ours{fill:#0b6b62}`;

/** @param {string[]} names ours first @param {{ title: string, values: number[] }[]} panels @returns {string} */
export function chart(names, panels) {
  const rowAt = (/** @type {number} */ index) => 48 + index * 30;
  const labels = names.map((name, index) => `<text x="120" y="${rowAt(index) + 15}" text-anchor="end">${name}</text>`);
  const bars = panels.flatMap(({ title, values }, panel) => {
    const x = 132 + panel * 330;
    const bar = (/** @type {number} */ value, /** @type {number} */ index) => {
      const width = Math.round((value / Math.max(...values)) * 240);
      return `<rect class="${index ? "bar" : "ours"}" x="${x}" y="${rowAt(index)}" width="${width}" height="20" rx="3"/><text x="${x + width + 6}" y="${rowAt(index) + 15}">${rounded(value)}</text>`;
    };
    return [`<text class="title" x="${x}" y="30">${title}</text>`, ...values.map(bar)];
  });
  const [width, height] = [132 + panels.length * 330, rowAt(names.length) + 10];
  const frame = `<style>${STYLE}</style><rect width="${width}" height="${height}" rx="10" fill="#f4f6f7"/>`;
  return [`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" width="${width}" height="${height}">`, frame, ...labels, ...bars, "</svg>\n"].join("\n");
}
