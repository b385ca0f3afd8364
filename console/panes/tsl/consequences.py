"""What a draft would do to the effective limits, for the requester and the second user alike."""

from collections.abc import Sequence

from console.dialogs.consequences import describe_consequences, describes
from console.panes.tsl.draft import counts_text
from domain.commands import Consequences
from domain.tsl.wording import edit_count_words
from widgets.details import Block, Pair
from widgets.text import Span


@describes("apply_tsl_draft")
def describe_draft(consequences: Consequences) -> Sequence[Block]:
    result = consequences.result
    return [
        Pair("Changes", edit_count_words(result["edits"])),
        Pair("Effect", counts_text(result["changes"])),
        Pair("Rows", Span(f":draft {result['draft']}", "key")),
        *describe_consequences(consequences),
    ]
