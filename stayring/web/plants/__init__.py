"""Pages for the register: plants, units, locations, steels and what is known of them."""
