import pytest
from django.core.exceptions import PermissionDenied

from accounts import services
from accounts.files import store_file
from tabular.faults import InputError


def test_only_a_superuser_adds_an_organisation(cast):
    with pytest.raises(PermissionDenied):
        services.create_organisation(actor=cast.administrator, name="Third")

    cast.planner.is_superuser = True
    third = services.create_organisation(actor=cast.planner, name="Third")
    assert third.memberships.get().user == cast.planner


def test_an_account_lists_all_of_its_faults(cast):
    with pytest.raises(InputError) as refused:
        services.create_user(
            actor=cast.administrator, organisation=cast.owner, username="planner", password="short"
        )

    assert {fault.column for fault in refused.value.faults} == {"username", "password"}


@pytest.mark.parametrize("who", ["engineer", "outsider"])
def test_only_its_administrator_gives_roles(cast, who):
    actor = getattr(cast, who)
    with pytest.raises(PermissionDenied):
        services.add_member(actor=actor, organisation=cast.owner, user=actor, role="administrator")


def test_the_last_administrator_stays(cast):
    membership = cast.administrator.memberships.get()
    with pytest.raises(InputError, match="last administrator"):
        services.void_membership(actor=cast.administrator, membership=membership, reason="Leaving")


def test_the_same_content_is_stored_once_under_a_plain_name(cast):
    first, second = (
        store_file(
            actor=cast.inspector,
            organisation_id=cast.owner.pk,
            name=name,
            content=b"id\n1\n",
            content_type="text/csv",
        )
        for name in ("C:\\reports\\june.csv", "../ju\r\nly.csv")
    )

    assert (first.name, second.name) == ("june.csv", "july.csv")
    assert first.content.name == second.content.name
    assert second.read() == b"id\n1\n"
