"""The verdict of `verify`: a cracked analysis, held to the checks of a truss that it cannot stand in for."""

from collections.abc import Iterator
from dataclasses import dataclass

from pipelines.advice.phrases import describe
from pipelines.case.units import Units
from pipelines.commands.cracked import Loaded
from pipelines.errors import listed
from stm.capacity.prestress import factor_with_prestress
from stm.checks.check import Check
from stm.checks.cracked.doubtful_kinds import doubtful_kinds
from stm.checks.cracked.limits import (
    LIMITS,
    check_narrow_bearings,
    check_spreading,
    check_stirrups,
    check_web_crushing,
    cracked_check,
    grows_with_the_loads,
)
from stm.checks.cracked.own_rules import is_an_own_rule, without_own_rules
from stm.checks.kinds import Kind
from stm.checks.verdict import Verdict
from stm.domain.places import WHOLE, Place


@dataclass(frozen=True, eq=False)
class Limited(Verdict):
    """Its `checks` are those that `verify` answers to. Its members keep their ratios in the `truss_alone`."""

    truss_alone: Verdict

    def ratio_of(self, name: str) -> float:
        return self.truss_alone.ratio_of(name)


@dataclass(frozen=True, eq=False)
class Shown:
    """What `verify` has shown of one load case."""

    verdict: Limited
    load_factor: float
    governing: str
    warnings: tuple[str, ...]


def within_limits(assessed: Verdict, loaded: Loaded, designed: Verdict | None, units: Units) -> Shown:
    """`assessed` has the code's checks of a truss. Bars that were `designed` keep the checks of their design."""
    model, coded, peak = assessed.model, without_own_rules(assessed), loaded.response.peak.factor
    analysis = cracked_check(WHOLE, Kind.PEAK_LOAD, Place("{}", loaded.cause), model.problem.total_load, peak)
    limits, kinds, shears = list(check_spreading(model, peak)), [], []
    if model.basis.code.nominal:
        limits += check_narrow_bearings(model)
    else:
        limits += [check for limit in LIMITS for check in limit(model)]
        kinds, shears = list(doubtful_kinds(model)), [*check_web_crushing(model), *check_stirrups(model)]
    truss_shows_more = coded.ok and any(check.ratio * min(peak, coded.load_factor) > 1 for check in shears)
    answers_to_the_code = bool(kinds) or truss_shows_more
    if not truss_shows_more:
        limits += shears
    factors = [(peak, analysis)]
    factors += [(c.capacity / c.demand, c) for c in limits if c.ratio and _sets_the_factor(c, assessed)]
    if answers_to_the_code:
        factors.append((factor_with_prestress(coded), coded.governing))
    factor, check = min(factors, key=lambda pair: pair[0])
    checks = [analysis, *limits]
    if designed is not None:
        checks += [each for each in designed.checks if each not in limits and not is_an_own_rule(each)]
    elif answers_to_the_code:
        checks += [each for each in coded.checks if each not in limits]
    verdict = Limited(model, tuple(checks), assessed)
    governing = loaded.cause
    if check is not analysis:
        governing = f"{describe(check, units)}, clause {check.clause}; the cracked analysis alone reaches {peak:.3f}"
    return Shown(verdict, factor, governing, tuple(_warnings(kinds, coded, verdict, units)))


def _sets_the_factor(check: Check, assessed: Verdict) -> bool:
    return check.is_of_strength and (grows_with_the_loads(check, assessed.model.problem) or not check.ok)


def _warnings(kinds: list[str], coded: Verdict, verdict: Limited, units: Units) -> Iterator[str]:
    if kinds:
        yield f"A cracked analysis is not safe for a member {listed(kinds)}, so the code's checks must pass too."
    if verdict.ok and (set_aside := [describe(check, units) for check in coded.checks if not check.ok]):
        yield f"The cracked analysis stands in for these checks of the truss, which fail: {listed(set_aside)}."
