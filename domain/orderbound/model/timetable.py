"""When each item can be ordered, and when an order arrives. Times are in days from today."""

from dataclasses import dataclass

import numpy as np

from orderbound.arrays import Floats, Ints, Mask, some, taken
from orderbound.fields.date_kinds import EVERY_WEEKDAY
from orderbound.fields.items import Items
from orderbound.model.closures import Closures, Week

ORDER_CALENDAR = ("order_weekdays", "delivery_weekdays", "supplier_closed_dates")


@dataclass(frozen=True)
class Timetable:
    lead_time: Floats
    review: Floats
    """At least a day."""
    by_weekday: Mask
    """Where `order_days` stands in place of the review."""
    order_days: Week
    has_delivery_days: Mask
    delivery_days: Week
    supplier_closed: Closures

    @classmethod
    def of(cls, items: Items) -> "Timetable":
        return cls(
            lead_time=items.get("lead_time_days", 0.0),
            review=np.maximum(items.get("review_days", 1.0), 1.0),
            by_weekday=items.has("order_weekdays"),
            order_days=Week.of(items.get("order_weekdays", float(EVERY_WEEKDAY)), items),
            has_delivery_days=items.has("delivery_weekdays"),
            delivery_days=Week.of(items.get("delivery_weekdays", float(EVERY_WEEKDAY)), items),
            supplier_closed=Closures.of(items, "supplier_closed_dates"),
        )

    def first_order(self) -> Floats:
        return self._first_taken(np.zeros_like(self.review))

    def next_order(self, day: Floats) -> Floats:
        """The chance after the one on that day. Reviews keep to their cycle from today."""
        by_review = (np.floor(day / self.review + 1e-9) + 1) * self.review
        return self._first_taken(np.where(self.by_weekday, np.floor(day) + 1, by_review))

    def arrival(self, order_day: Floats) -> Floats:
        """The lead time stands still while the supplier is closed. Then the order waits for a delivery day."""
        ready = self.supplier_closed.after_open_days(order_day, self.lead_time)
        return np.where(self.has_delivery_days, self.delivery_days.first_from(ready), ready)

    def next_arrival(self, order_day: Floats) -> Floats:
        """Of the first later order that does not come with the same delivery."""
        own, day = self.arrival(order_day), self.next_order(order_day)
        while some(together := self.arrival(day) <= own):
            day = np.where(together, self.next_order(day), day)
        return self.arrival(day)

    def _first_taken(self, day: Floats) -> Floats:
        """An order that falls into a supplier's holiday waits for the first order day after it."""
        while True:
            day = np.where(self.by_weekday, self.order_days.first_from(day), day)
            if np.array_equal(day, open_day := self.supplier_closed.first_open(day)):
                return day
            day = open_day

    def take(self, rows: Ints) -> "Timetable":
        return taken(self, rows)
