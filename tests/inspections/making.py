from datetime import date

#: A made-up NDT record that lacks nothing.
NDT = {
    "inspector": "Demo inspector",
    "method": ("MT", "UT"),
    "procedure": "NDT-7",
    "instrument": "Yoke 12",
    "calibrated_on": date(2025, 1, 10),
    "painted": False,
    "certificate": "ISO 9712 no. 1",
    "certificate_level": 2,
    "certificate_expires": date(2028, 1, 1),
}
