// One item's stock in the coming periods, with the deliveries that lift it.

import { chart, legend, line } from "../../shared/chart.js";
import { svg } from "../../shared/dom.js";
import { date, number, rough } from "../../shared/format.js";

export function stockChart({ periods, on_hand: now }) {
  const when = (at) => date(periods[at].period_start, { day: "numeric", month: "short" });
  const every = periods.flatMap((one) => [one.stock, one.stock_low, one.stock_high, one.arrivals]);
  const [least, most] = [Math.min(0, now, ...every), 1.08 * Math.max(now, ...every) || 1];

  function marks({ x, y }) {
    // A period's stock is that at its end.
    const path = (field) => [[x(0), y(now)], ...periods.map((one, at) => [x(at + 1), y(one[field])])];
    const delivery = ({ arrivals }, at) =>
      arrivals > 0 &&
      svg(
        "rect",
        { class: "arrival", x: x(at + 0.2), width: x(0.6) - x(0), y: y(arrivals), height: y(0) - y(arrivals) },
        svg("title", {}, `${when(at)}: ${number(arrivals)} arrive`),
      );
    return [
      periods.map(delivery),
      line([...path("stock_high"), ...path("stock_low").reverse()], "band"),
      line(path("stock"), "curve"),
    ];
  }

  const ticks = (room) => periods.map((_, at) => at).filter((at) => at % Math.ceil(periods.length / room) === 0);
  const lowest = Math.min(...periods.map((one) => one.stock));
  return [
    chart({
      label: `Stock over the next ${periods.length} periods. It is ${rough(now)} now, and ${rough(lowest)} at its lowest.`,
      height: 220,
      across: { range: [0, periods.length], ticks, write: when },
      up: { range: [least, most], title: "Stock ahead, units" },
      marks,
    }),
    legend([
      ["curve", "Stock, if sales follow the forecast"],
      ["band", "Four times in five"],
      ["arrival", "Deliveries"],
    ]),
  ];
}
