"""What a regulator checks: units on past days, eased results, and changes of the method."""
