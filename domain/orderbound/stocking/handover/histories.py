"""Add the sales of kits and replaced items to those of the item that takes over."""

from dataclasses import dataclass

import numpy as np

from orderbound.arrays import Floats, Mask, present
from orderbound.fields.items import Items
from orderbound.stocking.handover.links import Link

# Kits' sales are taken to be within a component's if that explains its swings this many times better (as a
# likelihood ratio). Chance, or a shared season, seldom does while also leaving no period negative.
_LIKELIER = 20
# Below this share of a component's sales, counting its kits twice would hardly change an order.
_NOTABLE_SHARE = 0.1


@dataclass(frozen=True)
class Past:
    """Padded at the start to a common length. `promotion` goes on into the coming periods."""

    sales: Floats
    sold_out: Mask
    promotion: Floats

    @classmethod
    def of(cls, items: Items, row: int, length: int, coming: int) -> "Past":
        sales, flags, promotion = (items[name][row] for name in ("history", "sold_out", "promotion"))
        sales = np.empty(0) if sales is None else sales
        past, start = (
            cls(np.full(length, np.nan), np.zeros(length, bool), np.zeros(length + coming)),
            length - len(sales),
        )
        past.sales[start:] = np.where(sales > items["bulk_above"][row], np.nan, sales)
        if flags is not None:
            past.sold_out[start:] = flags
        if promotion is not None:
            past.promotion[start : start + len(promotion)] = np.nan_to_num(promotion)
        return past

    @property
    def begun(self) -> Mask:
        return np.logical_or.accumulate(present(self.sales))

    def after(self, old: "Past") -> "Past":
        """With a predecessor's sales. Its sell-outs and promotions count until this item's first sale."""
        took_over = np.logical_or.accumulate(self.sales > 0)
        gap = np.where(took_over, np.isnan(self.sales), np.isnan(old.sales) & (old.begun | ~self.begun))
        promoted = np.append(took_over, np.ones(len(self.promotion) - len(took_over), bool))
        return Past(
            np.where(gap, np.nan, np.nan_to_num(self.sales) + np.nan_to_num(old.sales)),
            np.where(took_over, self.sold_out, old.sold_out),
            np.where(promoted, self.promotion, old.promotion),
        )

    def with_kit(self, kit: "Past", units: float, *, included: bool) -> "Past":
        """A kit's promotions count by its share of the units, and its sell-outs if that share is most."""
        # A gap in the kit's sales must not hide the component's own, so it is filled with the kit's usual sales.
        usual = np.nanmean(kit.sales) if kit.begun.any() else 0.0
        usual = np.round(usual) if (np.nan_to_num(kit.sales) % 1 == 0).all() else usual
        in_kits = units * np.where(present(kit.sales), kit.sales, usual * kit.begun)
        total = np.nan_to_num(self.sales) + (0.0 if included else in_kits)
        gap = np.isnan(self.sales) & (self.begun | np.isnan(kit.sales))
        share = min(in_kits.sum() / (total.sum() or 1.0), 1.0)
        return Past(
            np.where(gap, np.nan, total),
            self.sold_out | (kit.sold_out & (share > 0.5)),
            (1 - share) * self.promotion + share * kit.promotion,
        )


def pasts_of(items: Items, rows: list[int]) -> list[Past]:
    def length(name: str, row: int) -> int:
        values = items[name][row]
        return 0 if values is None else len(values)

    longest = max(length("history", row) for row in rows)
    coming = max(max(length("promotion", row) - length("history", row), 0) for row in rows)
    return [Past.of(items, row, longest, coming) for row in rows]


def summed(own: Past, others: list[Past], links: list[Link], *, included: bool) -> Past:
    for past, link in zip(others, links, strict=True):
        own = own if link.is_kit else own.after(past)
    for past, link in zip(others, links, strict=True):
        own = own.with_kit(past, link.units, included=included) if link.is_kit else own
    return own


def may_include_kits(own: Past, others: list[Past], links: list[Link]) -> tuple[bool, bool]:
    """Whether the component's sales leave room for a notable part of them to be its kits', and whether they show it."""
    in_kits = sum(link.units * past.sales for past, link in zip(others, links, strict=True) if link.is_kit)
    seen = present(own.sales + in_kits)
    sales, in_kits = own.sales[seen], (in_kits + 0 * own.sales)[seen]
    if not (in_kits.sum() > _NOTABLE_SHARE * sales.sum() and (sales >= in_kits * (1 - 1e-9)).all()):
        return False, False
    rest = sales - in_kits
    return True, bool(np.allclose(rest, 0) or sales.var() > rest.var() * _LIKELIER ** (2 / len(sales)) + 1e-12)
