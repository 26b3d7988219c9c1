from accounts.models.audit import AuditEvent
from accounts.models.files import StoredFile
from accounts.models.people import Actor, Membership, Organisation, User

__all__ = ["Actor", "AuditEvent", "Membership", "Organisation", "StoredFile", "User"]
