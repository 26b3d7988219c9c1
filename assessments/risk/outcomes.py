"""Works out a stored run's outcome for a finding and for a unit, without reading the store."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from math import fsum
from operator import attrgetter

from casefile.risk_question import question_from_stored
from casefile.risk_runs import Chance, PlanOutcome, RiskOutcome, StoredQuestion, as_curve
from fracture import risk
from fracture.flaw import Flaw
from fracture.result import Result
from fracture.risk.assumptions import of_inspections
from fracture.schedule.duties import NDT_STARTS

_KIND = attrgetter("grind_now", "method")


def finding_outcome(
    flaw: Flaw,
    result: Result,
    question: StoredQuestion,
    *,
    seed: int,
    starts_since_sized: float,
    starts_per_year: float,
    cracks: int,
    in_full: bool,
) -> RiskOutcome:
    """Work out one crack's part of a run. Only an outcome `in_full` has shares and plans."""
    asked = question_from_stored(
        question, seed=seed, starts_per_year=starts_per_year, cracks=cracks
    )
    curve = asked.curve(flaw, result, starts_since_sized, shares=in_full)
    if curve is None:
        raise ValueError("This result has no fracture figures.")
    interval = asked.longest_interval(flaw, result, starts_since_sized, question.method, NDT_STARTS)
    compared: list[risk.PlanRisk] = []
    # Plans of one kind share a growth, so they are compared together.
    for _kind, plans in groupby(asked.plans if in_full else (), _KIND):
        compared += asked.compare(flaw, result, starts_since_sized, list(plans))
    of_interval = of_inspections(result, asked.detection(question.method))
    of_plans = (text for each in compared for text in each.assumptions)
    return RiskOutcome(
        starts=curve.starts,
        chances=_chances(curve),
        shares=dict(curve.shares),
        plans=tuple(map(_plan_outcome, compared)),
        longest_interval_starts=interval,
        assumptions=tuple(dict.fromkeys([*curve.assumptions, *of_interval, *of_plans])),
    )


def unit_outcome(outcomes: Sequence[RiskOutcome], *, complete: bool) -> RiskOutcome:
    """Combine a unit's cracks. Unless they are `complete`, the unit gets no longest interval."""
    first = outcomes[0]
    chances, assumptions = _any_of([each.chances for each in outcomes])
    of_plans, _same = _any_of([[plan.chance for plan in each.plans] for each in outcomes])
    shortest = min(each.longest_interval_starts or 0 for each in outcomes)
    return RiskOutcome(
        starts=first.starts,
        chances=chances,
        shares=_weighted_shares([each for each in outcomes if each.shares]),
        plans=tuple(
            replace(plan, chance=chance) for plan, chance in zip(first.plans, of_plans, strict=True)
        ),
        longest_interval_starts=shortest if complete and shortest else None,
        assumptions=assumptions,
    )


def _plan_outcome(found: risk.PlanRisk) -> PlanOutcome:
    return PlanOutcome(
        grind_now=found.plan.grind_now,
        method=found.plan.method,
        interval_starts=found.plan.interval_starts,
        starts_per_year=found.plan.starts_per_year or 0.0,
        chance=Chance(found.probability, found.low, found.high, found.failures),
    )


def _chances(curve: risk.FailureCurve) -> tuple[Chance, ...]:
    return tuple(map(Chance, curve.probability, curve.low, curve.high, curve.failures))


def _any_of(rows: Sequence[Sequence[Chance]]) -> tuple[tuple[Chance, ...], tuple[str, ...]]:
    """Combine the cracks' chances, point by point, and return them with their assumptions."""
    curve = risk.unit_curve(as_curve(range(len(row)), row) for row in rows if row)
    return (_chances(curve), curve.assumptions) if curve else ((), ())


def _weighted_shares(outcomes: Sequence[RiskOutcome]) -> dict[str, float]:
    """Average the cracks' shares, weighted by probability, or equally if no sample failed."""
    weights = [each.at_end.probability for each in outcomes]
    weights = weights if any(weights) else [1.0] * len(outcomes)
    pairs = list(zip(weights, outcomes, strict=True))
    return {
        name: fsum(weight * each.shares.get(name, 0) for weight, each in pairs) / fsum(weights)
        for name in risk.VARIABLES
        if any(name in each.shares for each in outcomes)
    }
