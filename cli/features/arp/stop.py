from cli.features.arp.interventions import intervention
from domain.arp.commands import StopMember

stop = intervention(StopMember, "Stop a member. Its open orders and quotes are deleted for good.")
