"""The card of measured growth on a finding's page."""

from typing import Any

from django.utils.translation import gettext as _

from fracture.flaw import Flaw
from fracture.result import Result
from presentation.explain.measured import growth_rows, sizing_errors
from presentation.figures.measured import measured_chart
from stayring.web.common.figures import inline_svg


def measured_growth(flaw: Flaw, result: Result) -> dict[str, Any] | None:
    chart = measured_chart(flaw, result)
    if chart is None:
        return None
    description = _("Measured growth beside the model's. The table has the figures.")
    return {
        "rows": growth_rows(flaw, result),
        "chart": inline_svg(chart, description),
        "errors": sizing_errors(),
    }
