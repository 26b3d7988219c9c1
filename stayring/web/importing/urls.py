from stayring.web.importing import records, staging
from stayring.web.support.routing import page

urlpatterns = [
    page("imports/", records.imports, "imports"),
    page("imports/new/", staging.new_upload, "import-new", "GET POST"),
    page("imports/<int:pk>/", records.one_import, "import"),
    page("imports/<int:pk>/original/", records.original, "import-original"),
    page("imports/<int:pk>/skipped/", records.skipped, "import-skipped"),
    page("imports/<int:pk>/undo/", records.undo, "import-undo", "GET POST"),
    page("uploads/<int:pk>/", staging.preview, "upload", "GET POST"),
    page("uploads/<int:pk>/columns/", staging.columns, "upload-columns", "GET POST"),
    page("uploads/<int:pk>/mapping/", staging.use_mapping, "upload-mapping", "POST"),
    page("uploads/<int:pk>/names/", staging.names, "upload-names", "GET POST"),
    page("uploads/<int:pk>/check/", staging.check_again, "upload-check", "POST"),
    page("uploads/<int:pk>/discard/", staging.discard, "upload-discard", "POST"),
]
