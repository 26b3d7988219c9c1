"""Pages for outages, and for fitting duties into them."""
