"""The wording of TSLs, shared by events, panes and verbs."""

from collections.abc import Mapping

from domain.money import counted
from domain.tsl.edits import (
    Capacity,
    Definition,
    Edit,
    Layer,
    OldLimit,
    Phase,
    Product,
    Subject,
    Trader,
    TslType,
    UserGroup,
)
from domain.tsl.views import ChangeKind, GapKind

TYPE_NAMES: Mapping[TslType, str] = {"on_book": "on-book", "tes": "TES", "calendar_spread": "calendar spread"}
LAYER_NAMES: Mapping[Layer, str] = {
    "exchange": "exchange",
    "clearer": "clearer",
    "user_group": "user group",
    "exception": "exception",
    "capacity": "no capacity",
    "none": "nothing",
}
_CHANGE_NAMES: Mapping[ChangeKind, str] = {
    "unlimited": "become unlimited",
    "blocked": "become blocked",
    "rise": "rise",
    "fall": "fall",
}
_SUBJECT_NOUNS: Mapping[Subject, str] = {
    "products": "product",
    "users": "trader",
    "capacity": "capacity assignment",
    "user_groups": "user group",
    "limits": "definition",
    "old_limits": "old limit",
    "phase": "change of regime",
}
GAP_WORDS: Mapping[GapKind, str] = {
    "blank_now_allowed": "were blocked by a blank and would now be allowed",
    "unlimited": "would become unlimited",
    "blocked": "would become blocked",
    "rise": "would rise",
    "fall": "would fall",
}


def limit_words(limit: int | None) -> str:
    return "no limit" if limit is None else f"{limit:,}" if limit else "blocked (0)"


def definition_words(definition: Definition) -> str:
    """`NOVLO's exception for TRD001 in FESX, on-book`."""
    _, participant, group, user_group, user, product, tsl_type, _ = definition
    whose = {
        "exchange": f"the exchange's TSL in {group}",
        "clearer": f"the clearer's TSL for {participant} in {group}",
        "user_group": f"{participant}'s TSL for {user_group} in {group}",
        "exception": f"{participant}'s exception for {user} in {product}",
    }
    return f"{whose[definition.layer]}, {TYPE_NAMES[tsl_type]}"


def old_limit_words(old: OldLimit) -> str:
    whose = f"{old.user} of {old.participant}" if old.user else old.participant
    place = old.product or old.assignment_group
    return f"the maximum order quantity of {whose} in {place}, {TYPE_NAMES[old.tsl_type]}"


def _old_value(old: Edit | None) -> str:
    if not isinstance(old, OldLimit) or old.removed:
        return "not set"
    return "blank" if old.limit is None else f"{old.limit:,}"


def edit_words(before: Edit | None, after: Edit) -> str:
    match after:
        case Definition():
            was = f"{before.limit:,}" if isinstance(before, Definition) else "not set"
            name = definition_words(after)
            now = "not set" if after.limit is None else f"{after.limit:,}"
            return f"{name[0].upper()}{name[1:]}: {was} → {now}"
        case Capacity():
            state = "assigned" if after.assigned else "de-assigned"
            return f"Capacity of {after.participant} for {after.product} {state}"
        case UserGroup():
            state = "deleted" if not after.exists else "is now empty" if before == after else "added"
            return f"User group {after.user_group} of {after.participant} {state}"
        case OldLimit():
            return f"T{old_limit_words(after)[1:]}: {_old_value(before)} → {_old_value(after)}"
        case Phase(migrating=True):
            return "The migration phase has started: the older regime decides orders, and TSLs do not"
        case Phase():
            return "The migration phase has ended: TSLs alone decide orders"
        case Product():
            return _changed(f"Product {after.product}", before, after)
        case Trader():
            return _changed(f"Trader {after.user} of {after.participant}", before, after)


def _changed(name: str, before: Edit | None, after: Product | Trader) -> str:
    old = before._asdict() if before else {}
    parts = []
    for field, value in after._asdict().items():
        if field in ("participant", "user", "product") or value == old.get(field):
            continue
        if field == "enabled":
            parts.append("enabled" if value else "disabled")
        else:
            was = f"{old[field] or 'none'} → " if before else ""
            parts.append(f"{field.replace('_', ' ')} {was}{value or 'none'}")
    return f"{name}{'' if before else ' added'}: {', '.join(parts)}"


def edit_count_words(counts: Mapping[Subject, int]) -> str:
    return ", ".join(counted(n, _SUBJECT_NOUNS[subject]) for subject, n in counts.items() if n) or "nothing"


def change_count_words(counts: Mapping[ChangeKind, int]) -> str:
    if not any(counts.values()):
        return "No effective limit changes"
    return "Effective limits: " + ", ".join(f"{n:,} {_CHANGE_NAMES[kind]}" for kind, n in counts.items() if n)


def gap_count_words(counts: Mapping[GapKind, int]) -> str:
    if not any(counts.values()):
        return "Every effective limit is the same in both regimes"
    words = {**GAP_WORDS, "blank_now_allowed": "would open where a blank blocks"}
    return "Limits under TSLs: " + ", ".join(f"{n:,} {words[kind]}" for kind, n in counts.items() if n)
