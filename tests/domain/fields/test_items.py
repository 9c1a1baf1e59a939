import numpy as np
import pytest

from orderbound.fields.items import Items
from orderbound.fields.vocabulary import STOCKED_ITEM


@pytest.mark.parametrize(
    "read",
    [
        lambda items, name: items[name],
        lambda items, name: items.get(name, 0.0),
        lambda items, name: items.has(name),
        lambda items, name: items.mentions(name),
        lambda items, name: name in items,
        lambda items, name: items.without(name),
    ],
)
def test_a_mistyped_field_name_raises_but_an_absent_field_does_not(read):
    items = Items.one({"mean": 3}, STOCKED_ITEM).take(np.array([0]))
    read(items, "lead_time_days")
    with pytest.raises(KeyError, match="lead_time_day"):
        read(items, "lead_time_day")
