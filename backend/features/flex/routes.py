from typing import Annotated

from fastapi import APIRouter, Query
from sqlalchemy import select

from backend.features.flex import store
from backend.features.flex.tables import products
from backend.http.authentication import Operator
from backend.http.workers import in_worker
from domain.base import Items
from domain.flex.views import ListedProduct, PartPage, PartQuery

router = APIRouter(prefix="/v1/flex", tags=["flexible contracts"], dependencies=[in_worker("reports")])


@router.get("/products")
def list_flex_products(context: Operator) -> Items[ListedProduct]:
    with context.reading() as session:
        rows = session.rows(select(products).order_by(products.c.place))
    return Items(items=[ListedProduct(terms=row.terms, codes=sorted(row.codes.values())) for row in rows])


@router.get("/parts")
def list_flex_parts(context: Operator, query: Annotated[PartQuery, Query()]) -> PartPage:
    """Each side of a trade holds its own parts. One that is given up shows to its receiver too."""
    with context.reading() as session:
        return store.listed(session, query)
