"""Reports from draft to issue, their reviews and signatures, and the audit bundle.

`services` takes a report through its steps, `reviews` adds to its thread, and `selectors` reads.
`freezing` takes its data from `dossiers`, and `rendering` turns them into a signed PDF.
"""
