"""A bounded history of risk values, for the sparkline and the time to the next limit.

These are estimates for display, so they are floats. No rule reads them.
"""

import struct
from collections.abc import Mapping
from datetime import datetime
from decimal import Decimal
from functools import cached_property
from operator import mul

from domain.arp.figures import RiskType

KEPT = 30
MIN_GAP_SECONDS = 2
LATEST = 4
WINDOW_SECONDS = 300
HORIZON_SECONDS = 3_600

# Packed, because every figure rewrites it: the time, then one value for each risk type.
_SAMPLE = struct.Struct("<5d")
_ORDER = tuple(RiskType)


def with_sample(packed: bytes, at: datetime, values: Mapping[RiskType, Decimal]) -> bytes:
    """Appends a sample. It replaces one that came too soon, so a fast feed still keeps a long history."""
    size = _SAMPLE.size
    if len(packed) >= 2 * size:
        earlier, newest = (sample[0] for sample in _SAMPLE.iter_unpack(packed[-2 * size :]))
        if newest - earlier < MIN_GAP_SECONDS:
            packed = packed[:-size]
    sample = _SAMPLE.pack(at.timestamp(), *[float(values.get(risk_type, 0)) for risk_type in _ORDER])
    return packed[-(KEPT - 1) * size :] + sample


class Trend:
    def __init__(self, packed: bytes) -> None:
        columns = list(zip(*_SAMPLE.iter_unpack(packed), strict=True)) or [()] * (1 + len(_ORDER))
        self._times: tuple[float, ...] = columns[0]
        self.series: dict[RiskType, tuple[float, ...]] = dict(zip(_ORDER, columns[1:], strict=True))
        self._slopes: dict[RiskType, float] = {}

    def seconds_to(self, risk_type: RiskType, headroom: Decimal) -> int | None:
        if risk_type not in self._slopes:
            self._slopes[risk_type] = self._slope(self.series[risk_type])
        slope = self._slopes[risk_type]
        if headroom < 0 or slope <= 0 or float(headroom) > slope * HORIZON_SECONDS:
            return None
        return round(float(headroom) / slope)

    def _slope(self, values: tuple[float, ...]) -> float:
        """The least-squares slope per second. It is 0 for noise, or once the values have levelled off."""
        times = self._centred_times
        if len(times) < 3:
            return 0
        rises = [value - values[-1] for value in values[-len(times) :]]
        time_spread, covariance = _dot(times, times), _dot(times, rises)
        value_spread = _dot(rises, rises) - sum(rises) ** 2 / len(rises)
        if covariance**2 <= time_spread * value_spread / 2:
            return 0
        slope = covariance / time_spread
        then, rise_then = times[-LATEST:][0] - times[-1], rises[-LATEST:][0]
        return slope if rise_then <= then * slope / 4 else 0

    @cached_property
    def _centred_times(self) -> list[float]:
        """Of the samples within the window, in seconds from their mean."""
        ages = [age for time in self._times if (age := time - self._times[-1]) >= -WINDOW_SECONDS]
        mean = sum(ages) / max(1, len(ages))
        return [age - mean for age in ages]


def _dot(one: list[float], other: list[float]) -> float:
    return float(sum(map(mul, one, other)))
