"""The values taken when an input is unstated. A result names each one that it used."""

from math import sqrt

YOUNGS_MODULUS_MPA = 210_000.0
#: 1 MPa√m in N/mm^1.5. Toughness is given in the first unit, and growth is worked in the second.
MPA_ROOT_M = sqrt(1000.0)

BENDING_MPA = 0.0
#: The tensile strength is at least this many times the yield.
TENSILE_OVER_YIELD = 1.15
#: The default CTOD is at the low end for ductile fine-grain steel.
CTOD_MM = 0.5
#: 27 J at +20 °C is the minimum of JR, the poorest sub-grade that promises any toughness. An old
#: casting can be poorer still. Stored results and test priorities rest on this value.
POOR_T27J_C = 20.0
#: The lowest metal temperature.
TEMPERATURE_C = 0.0
PARIS_C = 1e-12
PARIS_M = 3.0
GEOMETRY_FACTOR = 0.707
STARTS_PER_YEAR = 1000.0
