"""Pages for reports, their reviews and their signatures."""
