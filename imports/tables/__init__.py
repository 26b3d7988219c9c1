"""The steps of a table's import, which `imports.services.import_table` takes in this order.

1. `checking` turns the rows into a `Draft` in memory, through `units`, `inspections`, `starts` or
`findings`. Rows of findings also pass through `locations`, `measurements` and `conditions`.

2. `storing` writes the draft in bulk, with an `undo_log`.

3. `existing_findings`, `closed_history` and `preview` deal with the verdicts that result.
"""
