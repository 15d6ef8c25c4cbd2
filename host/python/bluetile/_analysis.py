"""The result of an analysis."""

import html
import json
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bluetile import _native

Floats = NDArray[np.float64]
ClassPair = tuple[str, str]


@dataclass(frozen=True, eq=False)
class Curve:
    """A measure as a function of distance or of frequency: plot `value` against `x`."""

    measure: str
    """Its name among the attributes of an analysis."""
    x: Floats
    """The distances or the frequencies, in your units."""
    value: Floats
    unit: float
    """The hexagonal spacing, or one cycle per mean spacing, in your units."""
    abscissa: str
    """What `x` is: ``"r"`` or ``"frequency"``."""

    @property
    def natural(self) -> Floats:
        """`x` over `unit`, which does not depend on the number of points or on the window."""
        return self.x / self.unit

    def to_csv(self) -> str:
        """The text that ``bluetile analyze --curves`` writes, and ``synth`` reads."""
        natural = "r_in_hexagonal_spacings" if self.abscissa == "r" else "cycles_per_mean_spacing"
        rows = np.column_stack([self.x, self.value, self.natural]).tolist()
        return f"{self.abscissa},value,{natural}\n" + "".join(
            f"{x!r},{value!r},{own:.13g}\n" for x, value, own in rows
        )


@dataclass(frozen=True, eq=False)
class Envelope:
    """An observed curve among those of simulated patterns, and a test of the whole curve."""

    r: Floats
    value: Floats
    """The observed curve."""
    mean: Floats
    low: Floats
    """With `high`, the band of the simulations at each distance alone."""
    high: Floats
    global_low: Floats
    """With `global_high`, the band that the curve leaves where the global test rejects."""
    global_high: Floats
    p_value: float


@dataclass(frozen=True, eq=False)
class Envelopes:
    """The tests against complete randomness, and against random labelling of the classes."""

    simulations: int
    findings: list[str]
    """What the tests found, in plain sentences."""
    ripley_l: Envelope | None
    nearest_neighbour_g: Envelope | None
    empty_space_f: Envelope | None
    class_ripley_l: dict[ClassPair, Envelope]
    random_labelling: dict[ClassPair, Envelope]


class Measures:
    """The measures of a point set, or their means over several, named like the command's JSON keys.

    A measure that does not apply or was not asked for is None, and `notes` says why. The distances
    and the coverage radius are in hexagonal spacings.
    """

    count: float
    sets: int
    dropped: int
    area: float | None
    volume: float | None
    length_unit: str | None
    hexagonal_spacing: float

    min_distance: float | None
    mean_distance: float | None
    coverage_radius: float | None
    bond_order: float | None
    voronoi_area_deviation: float | None
    ccvt_energy: float | None
    irregularity: float | None
    effective_nyquist: float | None
    oscillation: float | None
    low_band_power: float | None
    star_discrepancy: float | None
    l2_star_discrepancy: float | None

    ripley_k: Curve | None
    ripley_l: Curve | None
    nearest_neighbour_g: Curve | None
    empty_space_f: Curve | None
    pcf: Curve | None
    radial_distribution: Curve | None
    irregularity_curve: Curve | None
    radial_power: Curve | None
    anisotropy: Curve | None

    class_pcf: dict[ClassPair, Curve]
    class_ripley_k: dict[ClassPair, Curve]
    class_ripley_l: dict[ClassPair, Curve]
    envelopes: Envelopes | None
    integration_error: list[dict[str, Any]]
    notes: list[str]

    def __init__(self, entries: dict[str, Any]) -> None:
        self.area = self.volume = self.length_unit = None
        for key, value in entries.items():
            if key == "envelopes":
                value = _envelopes(value) if value else None
            elif key.startswith("class_"):
                unit = {"unit": entries["hexagonal_spacing"]}
                value = {tuple(own["classes"]): _curve(key, own | unit) for own in value}
            elif isinstance(value, dict):
                value = _curve(key, value)
            setattr(self, key, value)


class Analysis(Measures):
    """The result of `analyze`. It prints as a table, and a notebook shows its report."""

    files: list[Measures]
    """The measures of each input, if there were several. The other attributes are their means."""

    def __init__(self, report: _native.Report) -> None:
        self._report: _native.Report | str = report
        self._json, self._table = report.json(), report.table()
        entries = self.to_dict()
        self.files = [Measures(own) for own in entries.pop("files", [])]
        super().__init__(entries)

    def to_dict(self) -> dict[str, Any]:
        """What ``bluetile analyze --json`` writes."""
        entries: dict[str, Any] = json.loads(self._json)
        return entries

    def to_html(self) -> str:
        """The report, as one page with its plots."""
        if not isinstance(self._report, str):
            self._report = self._report.html()
        return self._report

    def _repr_html_(self) -> str:
        # A frame keeps the page's styles from the notebook's.
        page = html.escape(self.to_html())
        return f'<iframe srcdoc="{page}" style="width:100%;height:50em;border:0"></iframe>'

    def __repr__(self) -> str:
        return self._table

    def __getstate__(self) -> dict[str, Any]:
        self.to_html()
        return self.__dict__


def _floats(values: list[float | None]) -> Floats:
    return np.array(values, dtype=np.float64)


def _curve(measure: str, own: dict[str, Any]) -> Curve:
    abscissa = "r" if "r" in own else "frequency"
    return Curve(measure, _floats(own[abscissa]), _floats(own["value"]), own["unit"], abscissa)


def _envelope(own: dict[str, Any]) -> Envelope:
    curves = {key.name: _floats(own[key.name]) for key in fields(Envelope) if key.type == Floats}
    return Envelope(p_value=own["p_value"], **curves)


def _envelopes(own: dict[str, Any]) -> Envelopes:
    def single(key: str) -> Envelope | None:
        return _envelope(own[key]) if own[key] else None

    def by_class(key: str) -> dict[ClassPair, Envelope]:
        return {(pair["classes"][0], pair["classes"][1]): _envelope(pair) for pair in own[key]}

    return Envelopes(
        own["simulations"],
        own["findings"],
        single("ripley_l"),
        single("nearest_neighbour_g"),
        single("empty_space_f"),
        by_class("class_ripley_l"),
        by_class("random_labelling"),
    )
