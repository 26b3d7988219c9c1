"""Pages to start and read risk runs."""
