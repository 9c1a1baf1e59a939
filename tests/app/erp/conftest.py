import pytest

from app.erp.odoo_shop import odoo_shop
from app.erp.trade import fill
from app.erp.tryton_shop import tryton_shop


@pytest.fixture(scope="package")
def filled_tryton(tmp_path_factory):
    with tryton_shop(tmp_path_factory.mktemp("tryton")) as shop:
        fill(shop)
        yield shop


@pytest.fixture(scope="package")
def filled_odoo():
    with odoo_shop() as shop:
        fill(shop)
        yield shop


def _borrowed(filled):
    """With its trade, but no rules and no purchases. What a test adds is archived, so that no other test sees it."""
    known = dict(filled.products)
    yield filled
    filled.clear()
    filled.archive([number for sku, number in filled.products.items() if sku not in known])
    filled.products = known


@pytest.fixture
def tryton(filled_tryton):
    yield from _borrowed(filled_tryton)


@pytest.fixture
def odoo(filled_odoo):
    yield from _borrowed(filled_odoo)


@pytest.fixture(params=["tryton", "odoo"])
def shop(request):
    return request.getfixturevalue(request.param)
