"""Dates as the reports write them, which no reader can take for another day."""

DATE_FORMAT = "Y-m-d"
DATETIME_FORMAT = "Y-m-d H:i"
