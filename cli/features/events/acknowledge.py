from typing import Annotated

import typer

from cli.shared.sending import sends
from domain.alerts import AcknowledgeAlerts


@sends
def acknowledge(
    seqs: Annotated[
        list[int], typer.Argument(help="From `riskdesk events --unacknowledged`.", show_default=False)
    ],
) -> AcknowledgeAlerts:
    """Acknowledge alerts, by their numbers in the log."""
    return AcknowledgeAlerts(seqs=seqs)
