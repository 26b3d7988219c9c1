"""What every Django app builds on: base models, errors, jobs, bulk writes and encryption."""
