import pytest

from console.shell.event_text import beside_member
from domain.events import EventDraft


@pytest.mark.parametrize(
    ("type", "text", "shown"),
    [
        ("member_halted", "NOVLO is halted: stopped", "Halted: stopped"),
        ("orders_deleted", "3 orders deleted: NOVLO is halted", "3 orders deleted: halted"),
        ("legal_message", "To NOVLO: NOVLO was stopped at noon.", "To the member: stopped at noon."),
        ("legal_message", "To ALPFR: NOVLO exceeded a limit.", "To ALPFR: exceeded a limit."),
        ("member_stopped", "Stopped by ALPFR: NOVLO is late", "Stopped by ALPFR: NOVLO is late"),
        ("member_renamed", "NOVLO", "NOVLO"),
    ],
)
def test_a_row_does_not_repeat_its_member_and_leaves_a_reason_alone(type, text, shown):
    assert beside_member(EventDraft(type=type, member="NOVLO", text=text)) == shown
