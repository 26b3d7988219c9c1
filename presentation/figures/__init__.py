"""Charts and drawings of flaws, tests and logs, which render as PDF or as SVG."""

from presentation.figures.charpy import charpy_chart
from presentation.figures.growth import growth_chart
from presentation.figures.growth_by_date import dated_chart
from presentation.figures.master_curve import lower_bound_chart, master_curve_chart
from presentation.figures.risk import risk_chart
from presentation.figures.section import wall_section

__all__ = [
    "charpy_chart",
    "dated_chart",
    "growth_chart",
    "lower_bound_chart",
    "master_curve_chart",
    "risk_chart",
    "wall_section",
]
