"""The cancels that follow a deletion: what a gateway is told, and how many the venue has confirmed."""

from domain.base import Model


class CancelCounts(Model):
    """Of `deleted` orders, only those of gateways that confirm are `confirmed` or `outstanding`."""

    deleted: int = 0
    confirmed: int = 0
    outstanding: int = 0
    # Never confirmed, and no longer awaited.
    lapsed: int = 0
    # Known only from a drop copy, so nothing cancels them.
    observed: int = 0

    def __str__(self) -> str:
        parts = [f"{self.deleted:,} deleted"]
        if self.confirmed or self.outstanding or self.lapsed:
            parts += [f"{self.confirmed:,} confirmed by the venue", f"{self.outstanding:,} outstanding"]
        if self.lapsed:
            parts.append(f"{self.lapsed:,} never confirmed")
        if self.observed:
            parts.append(f"{self.observed:,} from a drop copy NOT cancelled at the venue")
        return ", ".join(parts)


class MemberOrders(Model):
    member: str
    order_ids: list[str]


class Deleted(MemberOrders):
    cause: str


class Deletions(Model):
    """Ask again with `after=next` and this `log_id`."""

    items: list[Deleted]
    next: int
    log_id: str
    # The gateway's working orders, given only when its cursor is from before a restore.
    working: list[MemberOrders] | None = None
