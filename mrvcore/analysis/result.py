"""The answer to a request."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from mrvcore.analysis.checks import checks
from mrvcore.analysis.fitting import Fitted, fit_sample
from mrvcore.analysis.request import Request
from mrvcore.analysis.samples import read_samples, read_table
from mrvcore.analysis.strata import Strata, read_strata
from mrvcore.estimation import Estimate, difference
from mrvcore.estimation.theory import MINIMUM_FOR_REGRESSION
from mrvcore.inputs.tables.table import Omission
from mrvcore.standards.rules import RULES, credits
from mrvcore.wording import NAMES, level, rounded

if TYPE_CHECKING:
    from mrvcore.analysis.maps import Maps

ASSUMPTION = (
    "These intervals hold only for a probability sample: points drawn at random from the whole "
    "area, under the design stated. No estimator mends points chosen for convenience."
)


@dataclass(frozen=True, eq=False)
class Analysis:
    request: Request
    parts: list[Fitted]  # the campaigns, or their paired differences; the project's come first
    strata: Strata | None
    maps: Maps | None

    @property
    def project(self) -> list[Fitted]:
        return [part for part in self.parts if not part.sample.is_control]

    @property
    def n(self) -> int:
        """The project's usable samples; when paired, its usable points."""
        return sum(part.n for part in self.project)

    @property
    def area(self) -> float | None:
        known = [
            self.request.area,
            self.strata and self.strata.hectares,
            self.maps and self.maps.area,
        ]
        return next((float(area) for area in known if area), None)

    @cached_property
    def estimates(self) -> dict[str, Estimate]:
        names = [name for name in NAMES if all(name in part.fits for part in self.project)]
        return {name: _combined(self.parts, name) for name in names}

    @property
    def recommended(self) -> str:
        """By the design alone, never by which result looks better."""
        modelled = [part.n for part in self.parts if "regression" in part.fits]
        enough = "regression" in self.estimates and min(modelled) >= MINIMUM_FOR_REGRESSION
        return "regression" if enough else "hte"

    @property
    def summary(self) -> str:
        request, best = self.request, self.estimates[self.recommended]
        margin = best.margin(request.confidence)
        subject = "The change" if request.is_change else "The mean"
        subject = "The effect against the control sites" if request.controls else subject
        return (
            f"{subject} is {rounded(best.mean, best.standard_error)} ± "
            f"{rounded(margin, best.standard_error)} {request.unit} "
            f"with {level(request.confidence)} confidence."
        )

    @property
    def advice(self) -> str:
        if self.recommended == "regression":
            return f"Report the regression estimate: n is {MINIMUM_FOR_REGRESSION} or more."
        if "regression" in self.estimates:
            return f"Report the plain mean: regression needs {MINIMUM_FOR_REGRESSION} samples."
        return "Report the plain mean: no model is fitted."

    @property
    def variance_ratio(self) -> float | None:
        """The gain realised: the regression estimate's variance over the plain mean's."""
        plain = self.estimates["hte"].standard_error
        if "regression" not in self.estimates or self._is_exact("hte"):
            return None
        return (self.estimates["regression"].standard_error / plain) ** 2

    def equivalent_n(self, estimator: str) -> float | None:
        """The simple random samples that would be as precise, with no map and no strata."""
        if self._is_exact(estimator):
            return None
        plain = sum(part.total_variance / part.n for part in self.parts)
        return self.n * plain / self.estimates[estimator].standard_error ** 2

    def _is_exact(self, estimator: str) -> bool:
        size = max(float(part.sample.values.abs().max()) for part in self.parts)
        return self.estimates[estimator].standard_error <= 1e-12 * size

    @property
    def buffer(self) -> float:
        given = self.request.buffer
        return (RULES[self.request.rule].usual_buffer or 0) if given is None else given

    def crediting(self, estimator: str) -> tuple[float, float | None]:
        """For a change in t C/ha: the deduction, and the credits in t CO2e if the area is known."""
        found, rule = self.estimates[estimator], RULES[self.request.rule]
        share = float(rule.deduction(found.mean, found.standard_error, found.df))
        return share, self.area and float(credits(self.area, found.mean, share, self.buffer))

    @property
    def omissions(self) -> list[Omission]:
        return list(dict.fromkeys(o for part in self.parts for o in part.sample.omissions))

    @cached_property
    def warnings(self) -> list[str]:
        found = [*map(str, self.omissions), *(self.strata.warnings if self.strata else [])]
        found += self.maps.warnings if self.maps else []
        for part in self.parts:
            prefix = f"{part.sample.role.capitalize()}: " if len(self.parts) > 1 else ""
            found += [*part.sample.warnings, *part.warnings]
            found += [prefix + text for text in checks(part)]
        stated = self.strata.hectares if self.strata else None
        if self.maps and stated and abs(self.maps.area / stated - 1) > 0.02:
            found.append(
                f"The strata cover {stated:,.1f} ha and the maps {self.maps.area:,.1f} ha. "
                "Areas and means should describe the same land."
            )
        if self.request.controls and self.project[0].terms and not self.request.control_covariates:
            found.append(
                "The control sites use their plain mean, since the covariates' means over the "
                "project do not hold for them. Give their own means to use the map there too."
            )
        return list(dict.fromkeys(found))

    def as_json(self) -> dict[str, Any]:
        estimates: dict[str, Any] = {"hte": None, "regression": None}
        for name, found in self.estimates.items():
            low, high = found.confidence_interval(self.request.confidence)
            estimates[name] = {"mean": found.mean, "se": found.standard_error, "df": found.df}
            estimates[name] |= {"low": low, "high": high, "se_method": found.se_method}
            estimates[name] |= {"equivalent_n": self.equivalent_n(name)}
            estimates[name] |= {"total": self.area and self.area * found.mean}
            if self.request.is_change:
                estimates[name] |= dict(
                    zip(("deduction", "credits"), self.crediting(name), strict=True)
                )
        rasters = self.maps.rasters if self.maps else {}
        return {
            "n": self.n,
            "area": self.area,
            "recommended": self.recommended,
            "warnings": self.warnings,
            "estimates": estimates,
            "rasters": {
                name: {"mean": raster.overall, "uncovered": raster.uncovered}
                for name, raster in rasters.items()
            },
        }


def analyse(request: Request) -> Analysis:
    maps = None
    if request.rasters or request.boundary:
        from mrvcore.analysis.maps import read_maps  # the map libraries are slow to import

        maps = read_maps(request)
    strata = read_strata(request, read_table(request, next(iter(request.campaigns))), maps)
    parts = [fit_sample(request, sample, strata) for sample in read_samples(request, strata, maps)]
    return Analysis(request, parts, strata, maps)


def _combined(parts: list[Fitted], estimator: str) -> Estimate:
    """The signed sum over independent parts."""
    first, *rest = sorted(parts, key=lambda part: -part.sample.sign)
    total: Estimate = first.fit_or_plain(estimator)
    for part in rest:
        fit = part.fit_or_plain(estimator)
        total = difference(total, replace(fit, mean=-part.sample.sign * fit.mean))
    return total
