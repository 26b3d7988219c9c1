from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from rest_framework.test import APIClient

from plants.models import Unit

TABLE = b"plant,unit,turbine\nNew,G1,francis\nNew,G2,waterwheel\n"


def test_a_file_is_previewed_imported_listed_downloaded_and_undone(cast):
    client = APIClient()
    client.force_authenticate(cast.administrator)
    imports, units = reverse("api:imports-list"), Unit.objects.live().filter(plant__name="New")

    def post(**options):
        body = {"file": SimpleUploadedFile("units.csv", TABLE), "kind": "units", **options}
        return client.post(imports, body, format="multipart")

    assert post().status_code == 400
    preview = post(skip_bad=True, preview=True).json()
    assert [row["outcome"] for row in preview["rows"]] == ["skipped", "created"]
    assert (preview["id"], units.count()) == (None, 0)

    done = post(skip_bad=True, rename=["G1=Agg. 1"]).json()
    assert "New,G2,waterwheel,3," in done["skipped_file"]
    assert units.get().name == "Agg. 1"
    [listed] = client.get(imports).json()["results"]
    assert (listed["id"], listed["created"], listed["skipped"]) == (done["id"], 1, 1)
    assert client.get(f"{imports}{done['id']}/file/").getvalue() == TABLE
    undone = client.post(f"{imports}{done['id']}/undo/", {"reason": "A slip"}, format="json")
    assert undone.json()["void_reason"] == "A slip"
    assert not units.exists()
