"""Pages for certificates and test series of toughness."""
