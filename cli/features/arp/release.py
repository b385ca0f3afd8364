from cli.features.arp.interventions import intervention_on_several
from domain.arp.commands import ReleaseMember
from domain.arp.several import ReleaseMembers

release = intervention_on_several(ReleaseMember, ReleaseMembers, "Release your stop of a member.")
