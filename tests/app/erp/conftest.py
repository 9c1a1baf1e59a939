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


@pytest.fixture(params=["tryton", "odoo"])
def shop(request):
    """With its trade, but no rules and no purchases."""
    filled = request.getfixturevalue(f"filled_{request.param}")
    filled.clear()
    return filled
