"""Everything that comes in: tables, operating logs and field sheets.

`services` imports a file, `undo` takes an import back, and `selectors` reads. `tables`,
`field_sheets` and `logs` each understand one kind of file, and `uploads` holds a file while someone
previews it in a browser.
"""
