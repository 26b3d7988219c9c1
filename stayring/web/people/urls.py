from stayring.web.people import account, administering, invitations, resetting, signing_in
from stayring.web.support.routing import page

FORM = "GET POST"

urlpatterns = [
    page("sign-in/", signing_in.sign_in, "sign-in", FORM),
    page("sign-out/", signing_in.sign_out, "sign-out", "POST"),
    page("password/", resetting.forgotten, "password-forgotten", FORM),
    page("password/<int:pk>/<slug:token>/", resetting.reset, "password-reset", FORM),
    page("account/", account.account, "account"),
    page("account/edit/", account.edit_details, "account-edit", FORM),
    page("account/password/", account.change_password, "account-password", FORM),
    page("account/tokens/new/", account.new_token, "token-new", FORM),
    page("account/tokens/<slug:key>/revoke/", account.revoke_token, "token-revoke", "POST"),
    page("people/", administering.people, "people"),
    page("people/<int:pk>/unlock/", administering.unlock, "unlock", "POST"),
    page("organisations/new/", administering.new_organisation, "organisation-new", FORM),
    page("organisations/<int:pk>/people/", administering.people, "organisation-people"),
    page("organisations/<int:pk>/invite/", invitations.invite, "invite", FORM),
    page("join/<slug:secret>/", invitations.accept, "invitation", FORM),
    page(
        "invitations/<int:pk>/revoke/", administering.revoke_invitation, "invitation-revoke", FORM
    ),
    page(
        "memberships/<int:pk>/revoke/", administering.revoke_membership, "membership-revoke", FORM
    ),
    page("grants/<int:pk>/revoke/", administering.revoke_grant, "grant-revoke", FORM),
]
