// The two charts, drawn at their container's own width so that text keeps its size on a phone.

import { number, svg } from "./dom.js";

const compact = (value) => value.toLocaleString("en-US", { notation: "compact", maximumSignificantDigits: 4 });
const scale = (from, to, start, end) => (value) => start + ((value - from) / (to - from || 1)) * (end - start);

function ticks(from, to, most) {
  const rough = (to - from || 1) / most;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = [1, 2, 5, 10].map((factor) => factor * power).find((size) => size >= rough);
  const first = Math.ceil(from / step);
  return Array.from({ length: Math.floor(to / step) - first + 1 }, (_, index) => (first + index) * step);
}

export const swatch = (name) =>
  svg("svg", { width: 28, height: 10, "aria-hidden": true }, svg("path", { d: "M0 5H28", class: `curve ${name}` }));

export function costChart(container, levels, methods) {
  const [width, height, left, bottom] = [container.clientWidth, 310, 52, 42];
  const top = 1.7 * Math.max(...methods.map((one) => one.worst_case_cost)) || Math.max(...methods[0].cost_curve);
  const x = scale(levels[0], levels.at(-1), left, width - 14);
  const y = scale(0, top, height - bottom, 24);
  const plot = svg("svg", { y: 24, width, height: height - bottom - 24, viewBox: `0 24 ${width} ${height - bottom - 24}` });
  for (const one of methods) {
    const points = levels.map((level, index) => `${x(level)},${y(one.cost_curve[index])}`).join(" ");
    plot.append(svg("polyline", { points, class: `curve ${one.method}` }));
  }
  const label = "Worst-case cost against quantity, with each rule's order marked. The table gives the figures.";
  const chart = svg("svg", { width, height, role: "img", "aria-label": label });
  for (const cost of ticks(0, top, 6)) {
    chart.append(svg("path", { d: `M${left} ${y(cost)}H${width - 14}`, class: "grid" }));
    chart.append(svg("text", { x: left - 8, y: y(cost) + 4, "text-anchor": "end" }, compact(cost)));
  }
  for (const level of ticks(levels[0], levels.at(-1), width / 70)) {
    chart.append(svg("text", { x: x(level), y: height - bottom + 17, "text-anchor": "middle" }, compact(level)));
  }
  chart.append(svg("text", { x: 0, y: 12 }, "Worst-case expected cost"), plot);
  chart.append(svg("text", { x: (left + width) / 2, y: height - 4, "text-anchor": "middle" }, "Quantity ordered"));
  for (const one of methods) {
    const place = { cx: x(one.order_quantity), cy: y(one.worst_case_cost), r: 6, class: `mark ${one.method}` };
    chart.append(svg("circle", place, svg("title", {}, `${one.method}: ${number(one.order_quantity)}`)));
  }
  container.replaceChildren(chart);
}

export function backtestChart(container, scores, best) {
  const [width, left, line] = [Math.min(container.clientWidth, 720), 76, 44];
  const length = scale(0, Math.max(...scores.map((score) => score.cost)), 0, width - left);
  const describe = (score) => {
    const against = score.cost_vs_normal === null ? "" : `, ${Math.round(100 * score.cost_vs_normal)}% of normal`;
    return `${number(score.cost)}${against}; service ${Math.round(100 * score.service_level)}%`;
  };
  const label = scores.map((score) => `${score.method}: ${describe(score)}`).join(". ");
  const chart = svg("svg", { width, height: line * scores.length, role: "img", "aria-label": label });
  scores.forEach((score, index) => {
    const y = index * line;
    const style = score.method === best ? "bar best" : "bar";
    chart.append(svg("text", { x: left - 8, y: y + 14, "text-anchor": "end" }, score.method));
    chart.append(svg("rect", { x: left, y, width: length(score.cost), height: 18, rx: 2, class: style }));
    chart.append(svg("text", { x: left, y: y + 33 }, describe(score)));
  });
  container.replaceChildren(chart);
}
