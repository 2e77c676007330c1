from django.urls import path

from designs.pages.accounts import single_sign_on

urlpatterns = [
    path("sign-in/provider/", single_sign_on.start, name="provider-start"),
    path("sign-in/provider/return/", single_sign_on.come_back, name="provider-return"),
    path("sign-in/provider/connect/", single_sign_on.connect, name="provider-connect"),
]
