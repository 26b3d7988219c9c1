"""One module for each section of the report. Each gives a list of flowables."""
