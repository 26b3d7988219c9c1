"""Results as plain JSON types. Users script against these keys: add to them, never rename."""

import math
from dataclasses import asdict
from typing import Any

from casefile import explain
from casefile.dossier import Entry
from casefile.explain.evidence import evidence_json
from casefile.explain.measured import growth_json
from fracture.schedule import Duty, Plan
from fracture.vocabulary import Kind, State


def finding_json(
    entry: Entry, *, starts_per_year: float | None = None, with_working: bool = False
) -> dict[str, Any]:
    """One measurement and its result. Figures are not rounded; what does not apply is None."""
    flaw, result = entry.flaw, entry.result
    rate = entry.result_in_years.starts_per_year if starts_per_year is None else starts_per_year
    cycles, fad = result.remaining_cycles, result.fad
    # str() is several times quicker than an enum's .value, and this runs for every row.
    finding = {
        "id": entry.id,
        "plant": entry.plant,
        "unit": entry.unit,
        "location": entry.location,
        "inspected": flaw.inspected.isoformat(),
        "zone": str(flaw.zone),
        "kind": str(flaw.kind or Kind.CRACK),
        "state": str(flaw.state or State.FOUND),
        "verdict": str(result.verdict),
        "guideline_verdict": str(result.guideline_verdict),
        "rule": str(result.rule),
        "raised_by": list(map(str, result.raised_by)),
        "reason": explain.reason(flaw, result),
        "notes": list(map(str, result.notes)),
        "assumptions": explain.assumptions(flaw, result, entry.origins),
        "thickness_mm": flaw.thickness_mm,
        "length_mm": result.length_mm,
        "depth_mm": result.depth_mm,
        "depth_assumed": result.depth_assumed,
        "merged_with": list(result.merged_with),
        "max_grind_depth_mm": result.max_grind_depth_mm,
        "max_grind_length_mm": result.max_grind_length_mm,
        "kmat": fad.kmat if fad and result.kmat is None else result.kmat,
        "evidence": evidence_json(flaw),
        "tolerable_size_mm": result.tolerable_size_mm,
        "critical": result.critical,
        "critical_depth_mm": result.critical_depth_mm,
        "limit_depth_mm": result.limit_depth_mm,
        "cycles_simple": result.cycles_simple,
        "cycles_shape": result.cycles_shape,
        "lr": fad and fad.lr,
        "kr": fad and fad.kr,
        "reserve_factor": fad and fad.reserve_factor,
        "critical_depth_fad_mm": fad and fad.critical_depth_mm,
        "cycles_fad": fad and fad.cycles,
        "remaining_cycles": cycles,
        "required_cycles": result.required_cycles,
        "starts_per_year": rate,
        "remaining_years": _years(cycles, rate),
        "leak_before_break": result.leak_before_break,
        "may_leave_in_place": result.may_leave_in_place,
        "leave_in_place_starts": result.leave_in_place_starts,
        "measured_growth": growth_json(flaw, result),
        "growth_factor": result.growth_factor,
        "latest": entry.latest,
        "stale": entry.stale,
        "source": entry.source,
    }
    if with_working:
        finding["inputs"] = [asdict(line) for line in explain.inputs(flaw, result, entry.origins)]
        finding["working"] = [asdict(step) for step in explain.working(flaw, result)]
        finding["advice"] = explain.advice(flaw, result)
    return finding


def unit_json(plant: str, unit: str, plan: Plan) -> dict[str, Any]:
    inspection = plan.next_inspection
    return {
        "plant": plant,
        "unit": unit,
        "status": plan.status.value,
        "next_inspection": inspection.due.isoformat(),
        "governed_by": inspection.governed_by.value,
        "overdue": inspection.overdue,
        "basis": explain.duty_basis(inspection),
        "starts_per_year": plan.rate.per_year,
        "rate_source": plan.rate.source.value,
        "causes": [explain.cause_text(cause) for cause in plan.causes],
    }


def duty_json(plant: str, unit: str, duty: Duty) -> dict[str, Any]:
    return {
        "plant": plant,
        "unit": unit,
        "duty": duty.kind.value,
        "due": duty.due.isoformat(),
        "governed_by": duty.governed_by.value,
        "overdue": duty.overdue,
        "finding": duty.finding,
        "work": duty.work.value if duty.work else None,
        "since": duty.since.isoformat() if duty.since else None,
        "task": explain.duty_text(duty),
        "basis": explain.duty_basis(duty),
        "deferred_to": duty.deferred.until.isoformat() if duty.deferred else None,
        "locations_not_covered": duty.uncovered.count if duty.uncovered else 0,
    }


def _years(cycles: float | None, starts_per_year: float) -> float | None:
    """None where the cycles never run out: the flaw does not grow, or the unit never starts."""
    if not cycles:
        return cycles
    years = cycles / starts_per_year if starts_per_year else math.inf
    return years if math.isfinite(years) else None
