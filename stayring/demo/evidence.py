"""Made-up evidence of toughness: a Charpy certificate, a Charpy curve and a KJc series."""

from accounts.models import User
from fracture.toughness_evidence import EvidenceKind
from plants.models import Location, Steel
from plants.services.material_tests import add_evidence

_CERTIFICATE_J = (168, 181, 175)
_CURVE_J = {-80: 7, -60: 16, -50: 31, -40: 52, -20: 108, 0: 149, 20: 166, 40: 171, 60: 169}
_KJC = (96, 118, 131, 104, 142, 87, 125, 111)


def add_toughness_evidence(engineer: User) -> None:
    for steel in Steel.objects.filter(name="S355N"):
        add_evidence(
            actor=engineer,
            steel=steel,
            kind=EvidenceKind.CHARPY_CERTIFICATE,
            name="Mill certificate DEMO-31 (made up)",
            rows=[{"temperature_c": -40, "energy_j": energy} for energy in _CERTIFICATE_J],
        )
    for steel in Steel.objects.filter(name="S275"):
        add_evidence(
            actor=engineer,
            steel=steel,
            kind=EvidenceKind.CHARPY_CURVE,
            name="Charpy series DEMO-32 (made up)",
            rows=[{"temperature_c": at, "energy_j": energy} for at, energy in _CURVE_J.items()],
        )
    cracked = Location.objects.filter(steel__name="S355N", findings__isnull=False)
    if location := cracked.first():
        specimen = {"temperature_c": -90, "thickness_mm": 25, "ligament_mm": 25}
        add_evidence(
            actor=engineer,
            locations=[location],
            kind=EvidenceKind.KJC,
            name="KJc series DEMO-33 (made up)",
            rows=[{**specimen, "kjc": kjc} for kjc in _KJC],
            options={"yield_mpa": 450},
        )
