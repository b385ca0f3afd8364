from cli.features.arp.interventions import intervention
from domain.arp.commands import ReleaseMember

release = intervention(ReleaseMember, "Release your stop of a member.")
