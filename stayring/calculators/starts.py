"""Starts counted from an operating log."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from heapq import nlargest
from typing import TYPE_CHECKING

from casefile.fields import Field, FieldType
from casefile.logs import SeriesStarts, count_starts, moment
from casefile.translation import gettext
from casefile.translation import gettext_noop as _
from stayring.calculators.declaring import (
    Answer,
    Calculator,
    FileInput,
    Input,
    OpenFile,
    Output,
    number,
    optional,
)
from tabular.dates import DateOrder
from tabular.faults import InputError
from tabular.logs import Assumed, Skip
from tabular.numbers import DecimalMark
from tabular.text import quoted

if TYPE_CHECKING:
    from reportlab.graphics.shapes import Drawing

_NAMES_SHOWN, _GAPS_SHOWN = 5, 20
_SKIPS = {
    Skip.BLANK: _("Blank cells skipped: %(count)s, in %(names)s."),
    Skip.TEXT: _("Cells with text for a value skipped: %(count)s, in %(names)s."),
    Skip.QUALITY: _("Samples of poor quality skipped: %(count)s, in %(names)s."),
    Skip.TIME: _("Cells with no readable time skipped: %(count)s, in %(names)s."),
    Skip.REPEATED: _("Repeated samples counted once: %(count)s, in %(names)s."),
    Skip.CONFLICTING: _(
        "Samples that give an earlier time another value skipped: %(count)s, in %(names)s. "
        "Check that each series is one unit's."
    ),
}
_ASSUMED = {
    Assumed.DAY_FIRST: _("The dates could be read both ways. The day is first."),
    Assumed.MONTH_FIRST: _("The dates could be read both ways. The month is first."),
    Assumed.DECIMAL_COMMA: _("A comma in a number is its decimal mark."),
    Assumed.SECONDS: _("Times are in seconds."),
    Assumed.ROW_ORDER: _("The log has no times. Its rows are a second apart, in order."),
    Assumed.AUTUMN_HOUR: _("The clocks went back in autumn. Both hours are counted."),
    Assumed.COMMONEST_QUALITY: _("The commonest quality code means good."),
}


def _starts(
    *,
    log: OpenFile,
    threshold: float | None = None,
    column: str | None = None,
    date_order: DateOrder | None = None,
    decimal: DecimalMark | None = None,
) -> Answer:
    try:
        series = count_starts(
            log.stream,
            threshold=threshold,
            columns=[column] if column else None,
            progress=log.progress,
            date_order=date_order,
            decimal=decimal,
        )
    except InputError as error:
        raise InputError(replace(fault, file=log.name) for fault in error.faults) from None
    assumed = {each for one in series for each in one.assumed}
    assumptions = [gettext(text) for each, text in _ASSUMED.items() if each in assumed]
    if threshold is None:
        assumptions.insert(0, gettext("A unit runs above 5% of its series' largest magnitude."))
    logged = [each for each in series if each.covered]
    return Answer(
        values={"series": list(map(_row, series)), "gaps": _longest_gaps(series)},
        notes=[*_left_out(series), *_doubts(series)],
        assumptions=assumptions,
        plot=partial(_chart, logged) if logged else None,
    )


def _row(series: SeriesStarts) -> dict[str, object]:
    return {
        "name": series.name,
        "starts": series.starts,
        "threshold": series.threshold,
        "samples": series.samples,
        "skipped": sum(series.skipped.values()),
        "gaps": len(series.gaps),
    }


def _longest_gaps(series: Sequence[SeriesStarts]) -> list[dict[str, object]]:
    gaps = ((end - start, start, each) for each in series for start, end in each.gaps)
    return [
        {
            "name": each.name,
            "from": f"{moment(start):%Y-%m-%d %H:%M:%S}" if each.dated else f"{start:.12g} s",
            "hours": length_s / 3600,
        }
        for length_s, start, each in nlargest(_GAPS_SHOWN, gaps, key=lambda gap: gap[0])
    ]


def _left_out(series: Sequence[SeriesStarts]) -> Iterator[str]:
    for why, text in _SKIPS.items():
        if struck := [each for each in series if why in each.skipped]:
            count = sum(each.skipped[why] for each in struck)
            yield gettext(text) % {"count": f"{count:,}", "names": _names(struck)}
    if broken := [each for each in series if each.gaps]:
        yield gettext("There are gaps in %s. Starts within them are not counted.") % _names(broken)


def _doubts(series: Sequence[SeriesStarts]) -> Iterator[str]:
    if not series:
        yield gettext("The log has no samples.")
    if empty := [each for each in series if not each.samples]:
        yield gettext("No usable samples in %s, which does not mean no starts.") % _names(empty)
    if idle := [each for each in series if each.samples and each.peak <= each.threshold]:
        yield gettext("Never above the threshold: %s.") % _names(idle)
    if restless := [each for each in series if each.least > each.threshold]:
        yield gettext("Never stopped, or the threshold is below the idle reading: %s.") % _names(
            restless
        )


def _names(series: Sequence[SeriesStarts]) -> str:
    names = ", ".join(quoted(each.name) for each in series[:_NAMES_SHOWN])
    if len(series) <= _NAMES_SHOWN:
        return names
    return gettext("%(names)s and %(more)d more") % {
        "names": names,
        "more": len(series) - _NAMES_SHOWN,
    }


def _chart(series: Sequence[SeriesStarts]) -> "Drawing":
    from presentation.figures.starts import starts_chart

    return starts_chart(series)


def _choice(name: str, label: str, choices: type[DateOrder | DecimalMark]) -> Field:
    found = _("found from the log")
    return Field(name, label, FieldType.CHOICE, choices=choices, when_empty=found)


_INPUTS = (
    FileInput(
        "log",
        _("Operating log"),
        help=_("Power, speed or status: a column a unit, or time, tag and value."),
        example=(
            "Time,G1,G2\n2025-06-17 00:00,0,41\n2025-06-17 04:00,52,40\n2025-06-17 08:00,0,Bad\n"
            "2025-06-17 12:00,55,42\n2025-06-17 16:00,54,0\n2025-06-17 20:00,0,39\n"
        ),
    ),
    optional(
        number(
            "threshold",
            _("Running above"),
            "",
            0,
            1e15,
            when_empty=_("5% of each series' largest magnitude"),
            help=_("In the log's own unit."),
        ),
        "--threshold",
    ),
    optional(Field("column", _("Column or tag"), when_empty=_("all")), "--column"),
    Input(
        _choice("date_order", _("Order of dates"), DateOrder),
        "--date-order",
        required=False,
        choice_labels={"dmy": _("Day first"), "mdy": _("Month first")},
    ),
    optional(_choice("decimal", _("Decimal mark"), DecimalMark), "--decimal"),
)
_NAME = Output("name", _("Series"), type=str)
_OUTPUTS = (
    Output(
        "series",
        _("Starts"),
        type=list,
        source=_("Ours: a running sample after a stopped one, or after a reversal"),
        columns=(
            _NAME,
            Output("starts", _("Starts"), type=int),
            Output("threshold", _("Threshold")),
            Output("samples", _("Samples"), type=int),
            Output("skipped", _("Skipped"), type=int),
            Output("gaps", _("Gaps"), type=int),
        ),
    ),
    Output(
        "gaps",
        _("The longest gaps"),
        type=list,
        columns=(
            _NAME,
            Output("from", _("From"), type=str),
            Output("hours", _("Length"), "h"),
        ),
    ),
)

CALCULATORS = (
    Calculator(
        group="count",
        name="starts",
        title=_("Starts from an operating log"),
        summary=_("Each unit's starts, from a log of power, speed or status."),
        inputs=_INPUTS,
        outputs=_OUTPUTS,
        run=_starts,
        has_plot=True,
    ),
)
