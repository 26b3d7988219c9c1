from stayring.web.people import (
    account,
    administering,
    invitations,
    resetting,
    second_factor,
    signing_in,
    single_sign_on,
)
from stayring.web.support.routing import page

FORM = "GET POST"

urlpatterns = [
    page("sign-in/", signing_in.sign_in, "sign-in", FORM),
    page("sign-in/code/", signing_in.enter_code, "sign-in-code", FORM),
    # Public: providers keep the second of these addresses.
    page("sign-in/oidc/", single_sign_on.start, "oidc-start"),
    page("sign-in/oidc/return/", single_sign_on.come_back, "oidc-return"),
    page("sign-out/", signing_in.sign_out, "sign-out", "POST"),
    page("password/", resetting.forgotten, "password-forgotten", FORM),
    page("password/<int:pk>/<slug:token>/", resetting.reset, "password-reset", FORM),
    page("account/", account.account, "account"),
    page("account/edit/", account.edit_details, "account-edit", FORM),
    page("account/password/", account.change_password, "account-password", FORM),
    page("account/two-factor/", second_factor.turn_on, "two-factor-on", FORM),
    page("account/two-factor/remove/", second_factor.turn_off, "two-factor-off", FORM),
    page("account/two-factor/codes/", second_factor.new_recovery_codes, "recovery-codes", FORM),
    page("account/oidc/link/", single_sign_on.link, "oidc-link", FORM),
    page("account/oidc/unlink/", single_sign_on.unlink, "oidc-unlink", "POST"),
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
