from cli.features.arp.interventions import intervention
from domain.arp.commands import LiftSlowdown

app = intervention(LiftSlowdown, "Lift a slowdown that was made by hand.")
