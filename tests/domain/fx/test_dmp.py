import pytest

from domain.errors import Conflict
from domain.fx.dmp import MAX_OFFERS, MAX_OFFERS_OF_MEMBER, Dmp, Offer
from tests.domain.fx.efforts import at


@pytest.mark.parametrize(("member", "count"), [("BERZH", MAX_OFFERS_OF_MEMBER), ("ALPFR", MAX_OFFERS)])
def test_a_full_case_takes_no_further_offer_but_lets_one_be_replaced(member, count):
    first = Offer(member="BERZH", account="0", contract="AUD/USD", side="long", quantity=1, price=1)
    others = [first.model_copy(update={"member": member, "account": str(each)}) for each in range(1, count)]
    times = {"opened_at": at(0, 9), "ends_at": at(0, 17)}
    case = Dmp(
        id="DMP-1", defaulter="ORBAM", notice="", seed=1, positions={}, offers=[first, *others], **times
    )
    assert case.offer(first.key, 2, first.price, still_open=5).quantity == 2
    with pytest.raises(Conflict, match=f"holds {count:,} offers"):
        case.offer(("BERZH", "NEW", "AUD/USD"), 1, first.price, still_open=5)
