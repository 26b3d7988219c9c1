"""The fleet, the schedule and a unit's page, with releases, deferrals and counter readings."""
