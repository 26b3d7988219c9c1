"""Forms to record and correct findings, measurements, repairs and photos."""
