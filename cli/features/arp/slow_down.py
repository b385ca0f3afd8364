from cli.features.arp.interventions import intervention
from domain.arp.commands import SlowDownMember

slow_down = intervention(SlowDownMember, "Slow an NCM down, by the delay of its level-2 limit.")
