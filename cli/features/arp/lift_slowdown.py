from cli.features.arp.interventions import intervention
from domain.arp.commands import LiftSlowdown

lift_slowdown = intervention(LiftSlowdown, "Lift a slowdown that was made by hand.")
