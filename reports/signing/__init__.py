"""Signs reports as PDF/A-3b with their inputs attached, and checks them. Needs no Django."""

import warnings

# pyHanko imports DSA, which nothing here signs with. Users can do nothing about the warning.
warnings.filterwarnings("ignore", message="DSA is deprecated", module="pyhanko")
