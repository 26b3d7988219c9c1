"""The series and chunks that the log reader hands over."""

from collections import Counter
from dataclasses import dataclass, field
from enum import StrEnum

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


class Skip(StrEnum):
    """Why a sample was left out."""

    BLANK = "blank"
    #: The cell holds text, such as "Bad" or "I/O Timeout".
    TEXT = "text"
    QUALITY = "quality"
    #: The sample's row has no time that can be read.
    TIME = "time"
    #: An earlier stretch of the log has the same time and value.
    REPEATED = "repeated"
    #: An earlier stretch has the same time and another value.
    CONFLICTING = "conflicting"


#: An array holds each cell's fault as its index in this tuple.
FAULTS = (None, *Skip)


class Assumed(StrEnum):
    """What the file left open, and how it was taken."""

    DAY_FIRST = "day_first"
    MONTH_FIRST = "month_first"
    DECIMAL_COMMA = "decimal_comma"
    SECONDS = "seconds"
    ROW_ORDER = "row_order"
    AUTUMN_HOUR = "autumn_hour"
    COMMONEST_QUALITY = "commonest_quality"


@dataclass(slots=True, eq=False)
class Series:
    name: str
    #: Whether times count from 1970: in UTC if the log gives a zone, else by the log's own clock.
    dated: bool
    #: The largest magnitude in the whole log, known from the first chunk on.
    peak: float = 0.0
    #: These counts are complete once the series' last chunk has been read.
    skipped: Counter[Skip] = field(default_factory=Counter)
    assumed: set[Assumed] = field(default_factory=set)


@dataclass(frozen=True, slots=True)
class Chunk:
    """Usable samples of one series, oldest first. Times are in seconds."""

    series: Series
    times: Floats
    values: Floats

    @property
    def name(self) -> str:
        return self.series.name
