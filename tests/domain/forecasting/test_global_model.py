import pickle

import numpy as np
import pytest

import orderbound
from orderbound.fields.items import Items
from orderbound.fields.vocabulary import STOCKED_ITEM
from orderbound.forecasting.models import FittedModels
from orderbound.forecasting.pooling.regression import TrainingSet, fit_chance
from orderbound.forecasting.survey import Survey


def lumpy(random, size=300):
    return np.round(random.lognormal(random.normal(2, 1, (size, 1)), 1, (size, 52))) * (random.random((size, 52)) < 0.8)


def test_a_fitted_model_is_small_and_forecasts_any_part_of_its_pool_alike(random):
    records = [{"history": row.tolist(), "pool": True, "fill_rate": 0.95} for row in lumpy(random)]
    items, some = (Items.from_records(part, STOCKED_ITEM) for part in (records, records[:7]))
    models = FittedModels.fit(Survey.of(items, 4))
    stored = pickle.dumps(models)
    assert len(stored) < 10_000
    with np.errstate(all="ignore"):
        whole, part = models.forecast(items, ~items.nowhere)[0], pickle.loads(stored).forecast(some, ~some.nowhere)[0]
    assert (part.mean == whole.mean[:7]).all()
    assert (part.variance == whole.variance[:7]).all()


def test_a_large_pool_learns_the_same_from_its_parts_in_any_order(random):
    table = np.round(lumpy(random, 7000) / 8)
    records = [{"history": row.tolist(), "pool": True, "sku": f"A{number}"} for number, row in enumerate(table)]
    whole = Survey.of(Items.from_records(records, STOCKED_ITEM))
    late, early = (Survey.of(Items.from_records(part, STOCKED_ITEM)) for part in (records[:3000:-1], records[:3001]))
    assert whole.pools[1].sample.size < len(table)
    assert pickle.dumps(FittedModels.fit(late.joined(early))) == pickle.dumps(FittedModels.fit(whole))


def test_items_that_are_alike_take_only_their_share_of_a_sample(random):
    records = [{"history": row.tolist(), "pool": True} for row in (*np.ones((6000, 52)), *lumpy(random, 6000))]
    sample = Survey.of(Items.from_records(records, STOCKED_ITEM)).pools[1].sample
    assert np.mean([(history == 1).all() for history in sample["history"]]) == pytest.approx(0.5, abs=0.03)


def test_one_huge_steady_item_hardly_moves_the_others(random):
    table, asked = lumpy(random), {"period": "week", "lead_time_days": 14, "review_days": 7, "fill_rate": 0.95}
    alone, beside = (
        orderbound.replenishments({"history": [*table, *more]}, pool=True, **asked)
        .columns["order_quantity"][:300]
        .sum()
        for more in ([], [random.poisson(20_000, 52)])
    )
    assert beside == pytest.approx(alone, rel=0.03)


def test_a_correction_counts_only_as_far_as_it_held_from_one_stretch_to_the_next(random):
    origins, feature = np.repeat(np.arange(5), 2000), random.normal(0, 1, (10_000, 1))

    def coefficient(effects):
        happened = random.random((10_000, 1)) < 1 / (1 + np.exp(-feature * np.array(effects)[origins, None]))
        return fit_chance(TrainingSet([feature], np.ones((10_000, 1)), origins, 1.0), happened * 1.0, 0 * feature)[0]

    assert coefficient([0.3] * 5) == pytest.approx(0.3, abs=0.05)
    assert abs(coefficient([0, 0, 2, 0, 0])) < 0.1
