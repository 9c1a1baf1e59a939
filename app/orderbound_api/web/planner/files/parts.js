// The kinds of file, by the names of their parts in a request, and the fields of their columns.
// One that `lasts` is kept from week to week. One that `isRare` stays out of sight until it is used.

const OF_ORDERS = [
  ...["sku", "location", "quantity", "received", "cancelled", "due_date", "revised_date"],
  ...["status", "closed", "unit", "unit_factor"],
];
const TIMING = ["lead_time_days", "lead_time_std_days", "review_days", "order_weekdays", "delivery_weekdays"];

export const PARTS = {
  sales: {
    title: "Sales",
    holds: "Item, date and quantity sold",
    fields: [
      ...["sku", "location", "date", "quantity", "stockout", "closing_stock", "promotion"],
      ...["status", "document_type", "charge"],
    ],
  },
  items: {
    title: "Item table",
    holds: "Stock, cost, lead time, supplier",
    fields: [
      ...["sku", "location", "description", "supplier", "supplied_by", "replaced_by", "discontinued"],
      ...["on_hand", "on_order", "reserved", "batch", "expiry_date", "condition", "unusable", "shelf_life_days"],
      ...["unit_cost", "price", "pack_size", "min_order", "max_order", "lot_size", ...TIMING],
      ...["fill_rate", "service_level", "mean", "std"],
    ],
  },
  open_orders: { title: "Open orders", holds: "Item, quantity and due date", fields: OF_ORDERS },
  suppliers: {
    title: "Suppliers",
    holds: "Minimum orders and order days",
    fields: ["supplier", "min_order_value", "min_order_units", "max_order_units", ...TIMING],
    lasts: true,
  },
  events: {
    title: "Events",
    holds: "Promotions and holidays, by date",
    fields: ["name", "start", "end", "sku", "location", "uplift"],
    lasts: true,
    isRare: true,
  },
  customer_orders: {
    title: "Customers' orders",
    holds: "What you have promised, and for when",
    fields: OF_ORDERS,
    isRare: true,
  },
  past_orders: {
    title: "Past purchases",
    holds: "Dates ordered and received, for lead times",
    fields: ["supplier", "sku", "order_date", "received_date", "status"],
    lasts: true,
    isRare: true,
  },
  components: {
    title: "Kits",
    holds: "What goes into each kit",
    fields: ["sku", "component", "quantity"],
    lasts: true,
    isRare: true,
  },
};
