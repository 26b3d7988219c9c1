from stayring.web.fieldsheet import views
from stayring.web.support.routing import page

urlpatterns = [
    page("units/<int:pk>/field-sheet.pdf", views.pdf, "field-sheet-pdf"),
    page("units/<int:pk>/field-sheet.xlsx", views.xlsx, "field-sheet-xlsx"),
]
