"""Pages for what comes in: tables, operating logs and field sheets."""
