from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import LoginView, LogoutView
from django.urls import path

from designs.pages.accounts import admin
from designs.pages.accounts import views as accounts
from designs.pages.accounts.forms import SignInForm

sign_in = LoginView.as_view(template_name="accounts/sign_in.html", authentication_form=SignInForm, next_page="home")

urlpatterns = [
    path("sign-in/", sign_in, name="sign-in"),
    path("sign-out/", login_not_required(LogoutView.as_view(next_page="sign-in")), name="sign-out"),
    path("password/forgotten/", accounts.password_forgotten, name="password-forgotten"),
    path("password/set/<slug:uidb64>/<slug:token>/", accounts.SetPasswordView.as_view(), name="password-set"),
    path("account/", accounts.account, name="account"),
    path("account/password/", accounts.password_change, name="password-change"),
    path("admin/", admin.admin_home, name="admin-home"),
    path("admin/users/", admin.user_list, name="user-list"),
    path("admin/users/new/", admin.user_new, name="user-new"),
    path("admin/users/<int:pk>/", admin.user_detail, name="user-detail"),
    path("admin/users/<int:pk>/activate/", admin.user_set_active, {"active": True}, name="user-activate"),
    path("admin/users/<int:pk>/deactivate/", admin.user_set_active, {"active": False}, name="user-deactivate"),
    path("admin/users/<int:pk>/password-link/", admin.user_password_link, name="user-password-link"),
    path("admin/review-policy/", admin.review_policy, name="review-policy"),
    path("admin/mail/", admin.mail_list, name="mail-list"),
]
