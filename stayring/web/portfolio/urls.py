from stayring.web.portfolio import audit, positions
from stayring.web.support.routing import page

urlpatterns = [
    page("portfolio/", positions.portfolio_page, "portfolio"),
    page("portfolio.csv", positions.portfolio_csv, "portfolio-export"),
    page("audit/", audit.audit_page, "audit"),
    page("audit/bundle.zip", audit.bundle_download, "audit-bundle"),
]
