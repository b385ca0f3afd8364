from cli.features.arp.interventions import intervention_on_several
from domain.arp.commands import StopMember
from domain.arp.several import StopMembers

stop = intervention_on_several(
    StopMember, StopMembers, "Stop a member. Its open orders and quotes are deleted for good."
)
