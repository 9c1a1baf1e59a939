"""The two yardsticks: the floor, which only echoes an item, and the peer, which is stockpyl's normal rule."""

from fastapi import FastAPI
from pydantic import BaseModel
from stockpyl.newsvendor import newsvendor_normal

app = FastAPI()


class Item(BaseModel):
    sku: str
    mean: float
    std: float
    unit_cost: float
    price: float


class Order(BaseModel):
    sku: str
    order_quantity: float
    cost: float


def order_for(item: Item) -> Order:
    quantity, cost = newsvendor_normal(item.unit_cost, item.price - item.unit_cost, item.mean, item.std)
    return Order(sku=item.sku, order_quantity=quantity, cost=cost)


@app.post("/floor")
async def floor(item: Item) -> Item:
    return item


@app.post("/peer")
async def peer(item: Item) -> Order:
    return order_for(item)


@app.post("/peer/batch")
async def peer_batch(items: list[Item]) -> list[Order]:
    return [order_for(item) for item in items]
