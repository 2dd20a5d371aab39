"""The part of a result that says how a design fares once it is built."""

from swarmbeam.schema import Table


class Spread(Table):
    """The builds' levels along one cut of one beam, in dB below each build's own peak."""

    beam: str
    cut: str
    angle_deg: list[float]
    low_db: list[float]
    """The 5th percentile."""
    median_db: list[float]
    high_db: list[float]
    """The 95th percentile."""
    mean_db: list[float]
    """The mean power, over the mean power of the peak."""


class Builds(Table):
    count: int
    share_met: float
    share_interval: list[float]
    median_violation_db: float
    spreads: list[Spread]


class InBand(Table):
    """The same phases and amplitudes at another frequency."""

    frequency_ghz: float
    met: bool
    worst_violation_db: float
    squint_deg: float
    """How far the peak has moved, in the beam where it has moved most."""


class HardwareReport(Table):
    unrounded_violation_db: float | None = None
    """Of given weights, before they were rounded to the hardware's steps."""
    builds: Builds | None = None
    band: list[InBand] | None = None

    def facts(self) -> dict[str, str]:
        facts = {}
        if self.unrounded_violation_db is not None:
            facts["Violation before rounding"] = f"{self.unrounded_violation_db:.2f} dB"
        if self.builds:
            low, high = self.builds.share_interval
            facts["Builds that meet the mask"] = (
                f"{self.builds.share_met:.0%} of {self.builds.count:,} ({low:.0%} to {high:.0%})"
            )
        if self.band:
            worst = max(self.band, key=lambda at: at.worst_violation_db)
            missed = f"not met, by {worst.worst_violation_db:.2f} dB at {worst.frequency_ghz:g} GHz"
            facts["Across the band"] = "met" if worst.met else missed
            facts["Beam squint"] = f"up to {max(abs(at.squint_deg) for at in self.band):.2f}°"
        return facts
