"""The refusal of a request whose fields are missing or malformed."""

from domain.errors import Invalid

MAX_PROBLEMS_LISTED = 20


def invalid_shape(problems: list[tuple[str, str]]) -> Invalid:
    listed = problems[:MAX_PROBLEMS_LISTED]
    more = f"; and {len(problems) - len(listed):,} more" if len(problems) > len(listed) else ""
    message = "; ".join(f"{field} {rule}".strip() for field, rule in listed) + more + "."
    errors = [{"field": field, "rule": rule} for field, rule in listed]
    return Invalid("invalid_request", message, field=listed[0][0], errors=errors)
