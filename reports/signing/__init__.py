"""Signs reports as PDF/A-3b with their inputs attached, and checks them. Needs no Django."""
