"""A few dozen members in a calm market. In the `shift` scenario, two of them breach their limits."""

from backend.demo import cast, margins
from backend.demo.market import Market
from backend.demo.seeding import Seeding
from domain.arp.state import Member

CROWD = [
    ("CASZH", "Castanea Privatbank", None, "CHF"),
    ("DUNLO", "Dunmarrow Clearing", None, "EUR"),
    ("ELVPA", "Elvarine Titres", None, "EUR"),
    ("BRIAM", "Brisling Options", "ALPFR", "EUR"),
    ("CORDU", "Corvid Lane Trading", "ALPFR", "EUR"),
    ("FENLO", "Fenwhistle Futures", "ALPFR", "EUR"),
    ("GALMI", "Galaverna Derivati", "ALPFR", "EUR"),
    ("HELFR", "Hellmoor Handel", "ALPFR", "EUR"),
    ("IBELU", "Ibex Ridge Funds", "ALPFR", "EUR"),
    ("JUNST", "Juniper Sound", "ALPFR", "EUR"),
    ("LUMPA", "Lumiverre Arbitrage", "ALPFR", "EUR"),
    ("MISMA", "Mistral Quay", "ALPFR", "EUR"),
    ("PELVI", "Pellucid Quant", "ALPFR", "EUR"),
    ("QUAAM", "Quarrel & Tern", "BERZH", "EUR"),
    ("RAVLO", "Ravelin Row", "BERZH", "EUR"),
    ("SABFR", "Sablewick Handel", "BERZH", "EUR"),
    ("TAMDU", "Tamarisk Point", "BERZH", "EUR"),
    ("UMBMI", "Umbriel Mercati", "BERZH", "EUR"),
    ("VELZH", "Velmatt Partner", "CASZH", "CHF"),
    ("WISGE", "Wisterlac Gestion", "CASZH", "CHF"),
    ("XANZU", "Xanthic Alpha", "CASZH", "CHF"),
    ("YARLO", "Yarrowgate", "DUNLO", "EUR"),
    ("ZEPDU", "Zephyr Weir", "DUNLO", "EUR"),
    ("ASHLO", "Ashlar Tide", "DUNLO", "EUR"),
    ("BOLAM", "Bollard Spread", "DUNLO", "EUR"),
    ("CIRPA", "Cirrus Marais", "ELVPA", "EUR"),
    ("DOLBR", "Dolmen Bleu", "ELVPA", "EUR"),
    ("ESKMA", "Esker Meseta", "ELVPA", "EUR"),
]
EVERYONE = [id for id, *_ in cast.FIRMS + CROWD]


def trouble(seed: int, member: str, second: int) -> tuple[float, float]:
    """NOVLO's margin climbs through all three levels, and ORBAM's losses into a slowdown."""
    tmr, cash = margins.calm(seed, member, second)
    if member == "NOVLO":
        tmr = _climb(second, now=0.72, peak=1.0428, after=42) + (tmr - 0.35) * 0.01
    elif member == "ORBAM":
        cash = _climb(second, now=0.62, peak=0.84, after=26) + (cash - 0.3) * 0.02
    return tmr, cash


def _climb(second: int, *, now: float, peak: float, after: int) -> float:
    """A slow drift in the hour before the demo opens, and a steep rise from shortly before."""
    drift = now - 0.08 + 0.3 * min(second, 0) / 3_600
    return min(max(now + (peak - now) * second / after, drift), peak)


def seed_crowd(seeding: Seeding) -> None:
    cast.admit(seeding.tx, [Member(*firm) for firm in CROWD])
    margins.seed_limits(seeding)
    margins.seed_figures(seeding, margins.calm, EVERYONE)


def seed_trouble(seeding: Seeding) -> None:
    margins.seed_figures(seeding, trouble, ["NOVLO", "ORBAM"])


async def post_calm_figures(market: Market) -> None:
    await market.post("/v1/figures", margins.batch(margins.calm, market.seed, EVERYONE, market.second))


async def post_troubled_figures(market: Market) -> None:
    await market.post("/v1/figures", margins.batch(trouble, market.seed, EVERYONE, market.second))
