"""Risk runs in the store: `runs` starts one, `working` fills it in, `reading` shows it."""
