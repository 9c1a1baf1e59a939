// The least stock for each level of service, from which a target can be picked.

import { chart, line, pointLabel } from "../../shared/chart.js";
import { button, fill, html, muted, svg } from "../../shared/dom.js";
import { exact, percent } from "../../shared/format.js";
import { stockInWords } from "../summary.js";

const POINTS = 40;
// Nobody plans for less, and such points would squeeze the part that matters.
const LEAST_SERVICE = 0.7;
// The highest that a tenth of a point can state.
const MOST_SERVICE = 0.999;

const nearest = (points, distance) =>
  points.reduce((best, point, index) => (distance(point) < distance(points[best]) ? index : best), 0);

export async function curveView({ job, orders, change, chooseTab }) {
  const { longRun: now, fields, unvalued } = orders.tally;
  const target = Math.min(
    Math.max(job.settings.total_fill_rate ?? now?.total_fill_rate ?? 0, LEAST_SERVICE),
    MOST_SERVICE,
  );
  const { curve } = (await job.rows("Stock and service", job.curve(POINTS, target))).reply;
  const points = curve.filter(
    (point) => point.total_fill_rate >= LEAST_SERVICE && point.total_fill_rate < MOST_SERVICE + 0.0005,
  );
  if (points.length < 2) return muted("These items leave no choice between stock and service.");
  const isValued = fields.has("unit_cost");
  // A plan gives the items with no cost a value of its own, and the two stocks could then not be compared.
  const own = !job.isStockPlan && !(isValued && unvalued) && now?.total_fill_rate >= points[0].total_fill_rate && now;
  const stock = (point) => stockInWords(point.stock_value, orders.tally);

  const start = nearest(points, (point) => Math.abs(point.total_fill_rate - target));
  const slider = html("input", {
    type: "range",
    min: 0,
    max: points.length - 1,
    value: start,
    "aria-label": "Target",
    oninput: () => pick(slider.value),
  });
  const reading = html("p", { class: "lead" });
  const picked = () => points[slider.value];

  const drawing = chart({
    label: `Demand served against stock: from ${percent(points[0].total_fill_rate)} on ${stock(points[0])} to ${percent(points.at(-1).total_fill_rate)} on ${stock(points.at(-1))}.`,
    height: 320,
    across: {
      range: [0, 1.04 * Math.max(points.at(-1).stock_value, own ? own.stock_value : 0)],
      title: isValued ? "Average stock, at cost" : "Average stock, units",
    },
    up: {
      range: [Math.floor(20 * points[0].total_fill_rate) / 20, 1],
      title: "Demand served",
      write: (share) => `${exact(Math.round(1000 * share) / 10)}%`,
    },
    marks: ({ x, y, width, floor }) => {
      const place = (point) => [x(point.stock_value), y(point.total_fill_rate)];
      const [left, top] = place(picked());
      const onclick = ({ offsetX, offsetY }) =>
        pick(nearest(points, (point) => Math.hypot(place(point)[0] - offsetX, place(point)[1] - offsetY)));
      return [
        line(
          [
            [x(0), top],
            [left, top],
            [left, floor],
          ],
          "guide",
        ),
        line(points.map(place), "curve"),
        points.map((point) => svg("circle", { cx: place(point)[0], cy: place(point)[1], r: 3, class: "point" })),
        own && svg("circle", { cx: place(own)[0], cy: place(own)[1], r: 5, class: "present" }),
        own && pointLabel("Your present aim", place(own)[0], place(own)[1], width),
        svg("circle", { cx: left, cy: top, r: 7, class: "chosen" }),
        svg("rect", { width, height: floor, class: "target", onclick }),
      ];
    },
  });

  function pick(index) {
    slider.value = index;
    slider.ariaValueText = `${percent(picked().total_fill_rate)} on ${stock(picked())}`;
    fill(
      reading,
      "Serving ",
      html("b", {}, percent(picked().total_fill_rate)),
      " of all demand takes ",
      html("b", {}, stock(picked())),
      ", on average.",
    );
    if (drawing.clientWidth) drawing.redraw();
  }

  function use() {
    chooseTab("orders");
    change({ total_fill_rate: Math.round(1000 * picked().total_fill_rate) / 1000 });
  }

  pick(start);
  return [
    reading,
    own && html("p", {}, `Your present aim serves ${percent(own.total_fill_rate)} on ${stock(own)}.`),
    muted(
      "Each point is the least stock for that service, with more of it in the items that are cheap and steady. Click the curve, or move the slider.",
    ),
    drawing,
    html("div", { class: "picker" }, slider, button("Use this target", use, { class: null })),
  ];
}
