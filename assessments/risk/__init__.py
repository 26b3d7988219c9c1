"""Risk runs in the store: `services` starts one, `working` fills it in, `selectors` reads it."""
