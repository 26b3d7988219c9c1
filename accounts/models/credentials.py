"""Credentials other than passwords: second factors, recovery codes and linked identities."""

from django.db import models

from accounts.models.people import User
from core.encryption import EncryptedTextField


class SecondFactor(models.Model):
    """The key that an account shares with an authenticator app."""

    user = models.OneToOneField(User, models.CASCADE, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    key = EncryptedTextField()
    #: The time step of the last accepted code. No code of that step or an earlier one works again.
    last_step = models.BigIntegerField()
    #: The number of wrong codes since the last right one, from any address.
    failures = models.PositiveIntegerField(default=0)
    failed_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return str(self.user)


class RecoveryCode(models.Model):
    """A code that can be used once in place of the authenticator app, and is then deleted."""

    factor = models.ForeignKey(SecondFactor, models.CASCADE, related_name="recovery_codes")
    digest = models.CharField(max_length=64)

    def __str__(self) -> str:
        return str(self.factor)


class Identity(models.Model):
    """An account's identity at an OpenID Connect provider."""

    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    issuer = models.CharField(max_length=500)
    subject = models.CharField(max_length=255)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["issuer", "subject"], name="one_account_an_identity"),
            models.UniqueConstraint(fields=["issuer", "user"], name="one_identity_an_issuer"),
        ]

    def __str__(self) -> str:
        return f"{self.subject} at {self.issuer}"
