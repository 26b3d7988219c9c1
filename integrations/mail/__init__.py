"""Mail: `recipients` says who gets it, `messages` words it, and `sending` sends it."""
