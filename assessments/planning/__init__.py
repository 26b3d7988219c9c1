"""Each unit's duties and status, with its releases, deferrals and outage plan."""
