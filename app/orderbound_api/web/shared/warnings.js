// Each warning's short name, and the page's own text where the service's advice needs a program to follow.

import { inWords, labelOf } from "./words.js";

const WARNINGS = {
  no_demand: ["No sales"],
  short_history: ["Short history", "The item has few periods of sales, so its forecast is rough."],
  mostly_zeros: ["Slow mover", "This item sells in few periods, so its forecast is rough."],
  outlier: [
    "One huge sale",
    "One period's sales dwarf the others. If that will not happen again, take it out of the sales file.",
  ],
  demand_stopped: [
    "Sales stopped",
    "The latest periods had no sales, unlike those before. If the item was out of stock, mark them in a “Sold out” " +
      "column of the sales file. If it is discontinued, mark it so in the item table.",
  ],
  price_below_cost: ["Price below cost", "The price is below the unit cost, so every sale loses money. Check both."],
  orders_nothing: [
    "Not worth stocking",
    "At these costs and in these packs, stock would cost more than the shortages it prevents. To stock the item anyway, choose another aim.",
  ],
  kappa_refuted: [
    "Unusual demand",
    "Demand that varies this much below its largest value is nearly all or nothing, so the guarantee may be too hopeful. Go by the figures for any shape, under “The statistics”.",
  ],
  free_leftovers: [
    "Leftovers gain",
    "A leftover is worth more than it costs, so the costs shown count leftovers as gains. Check its value.",
  ],
  negative_reorder_point: ["Needs no stock", "The aim is met even if you order only after running out."],
  not_in_item_table: ["Not in item table", "The item table has no row for this item, so it is taken to have no stock."],
  family_ignores_range: [
    "Narrow range",
    "The usual shapes of demand reach past the largest demand, so the figures for any shape are the tighter ones.",
  ],
  unobserved_period: [
    "Gaps in sales",
    "Some periods have no quantity, so they count as out of stock or closed. Write 0 where nothing was sold.",
  ],
  dormant: [
    "No longer sells",
    "The item has not sold for so long that it is not stocked. To keep it, give its average demand and standard deviation in the item table.",
  ],
  leap_capped: [
    "Sudden leap",
    "The latest period leaps so far that only part of it counts. If demand will stay there, give its average and standard deviation in the item table.",
  ],
  not_stocked: [
    "Not stocked",
    "The plan does not stock this item, since its stock would serve too little. To keep it, give it a target of its own in the item table.",
  ],
  sell_outs: ["Sold out", "Periods that sold out count as more than they sold."],
  bulk_orders: ["Bulk orders"],
  presumed_sold_out: ["Looks sold out"],
  ceiling_reached: ["Held at its ceiling"],
  years_of_stock: ["Least order lasts years"],
  target_exceeded: ["Above the aim"],
  short_replay: ["Short proof"],
  low_fill_rate_by_value: ["Dear items served less"],
  launch: ["New item", "The periods before the first sale are left out."],
  review_rounded: [
    "Whole periods",
    "The replay can only order once in a whole number of periods, which differs from “Days between orders”. So its stock differs too.",
  ],
  target_doubtful: ["Aim in doubt", "In the recent past orders like these missed this target. See “Proof”."],
  late_arrivals: ["Open order due later"],
  above_all_sales: ["Level set by a few large sales"],
  unknown_effect: ["Event of unknown effect"],
  target_not_met: ["Aim not met"],
  short_life: ["Expires between deliveries"],
  high_waste: ["Much is thrown away"],
  waste_pays: ["Larger order repays its waste"],
  ambiguous_date: ["Check the expiry date"],
  counted_twice: ["Orders counted twice"],
  lead_time_differs: ["Lead time differs"],
  ignored_field: ["Value not used"],
  unusable_stock: ["Expired or damaged stock"],
  blank_stock: ["Stock not filled in"],
  suspect_unit: ["Check the unit"],
  unknown_word: ["State not known"],
  column_ignored: ["Column not read"],
  similar_sku: ["Similar item codes"],
};

export const warningName = (code) => WARNINGS[code]?.[0] ?? labelOf(code);

export const warningText = ({ code, message }) => WARNINGS[code]?.[1] ?? inWords(message);
