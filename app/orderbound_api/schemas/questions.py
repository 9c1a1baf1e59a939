"""What the routes for one item or one analysis take, each with an example that works."""

from orderbound.fields import vocabulary as words
from orderbound_api.schemas.examples import BOUNDS, ITEM, MOMENTS, STOCKED_ITEM
from orderbound_api.schemas.fields import Record


class Item(Record, known=words.ORDER_ITEM, example=ITEM):
    """An item needs its demand (a mean with a spread, a history or a forecast), and costs or a target."""


class StockedItem(Record, known=words.STOCKED_ITEM, required=("period", "lead_time_days"), example=STOCKED_ITEM):
    """An item that is kept in stock and reordered with a lead time."""


class CompareQuestion(Record, known=words.COMPARE_QUESTION, example=ITEM):
    """An item, with costs or a critical_ratio."""


class LossQuestion(
    Record,
    known=words.LOSS_QUESTION,
    required=("family", "mean", "quantities"),
    example={"family": "gamma", **MOMENTS, "quantities": [80, 100, 140]},
):
    """A family with its mean and one of std, variance and cv."""


class BoundsQuestion(Record, known=words.BOUNDS_QUESTION, required=("mean", "quantities"), example=BOUNDS):
    """A mean with a spread, a mad or both."""


class ExtremalQuestion(Record, known=words.BOUNDS_QUESTION, required=("mean",), example=BOUNDS):
    """A mean with a spread, a mad or both. Any quantities are where to give the CDF."""


class ParametersQuestion(
    Record, known=words.PARAMETERS_QUESTION, example={"sample": [62, 81, 88, 95, 97, 104, 111, 126, 140, 171]}
):
    """A sample, a family, or moments with a mad."""


class KappaQuestion(Record, known=words.KAPPA_QUESTION, example={"cv": 0.3}):
    """Families, and the cv at which to take them."""


class KappaTableQuestion(Record, known=words.KAPPA_TABLE_QUESTION, example={"families": ["gamma"]}):
    """Families."""
