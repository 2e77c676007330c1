from django.urls import path

from designs.pages.reviews import views as reviews

urlpatterns = [
    path("reviews/", reviews.review_list, name="review-list"),
    path("reviews/<int:pk>/", reviews.review_detail, name="review-detail"),
    path("reviews/<int:pk>/approve/", reviews.review_approve, name="review-approve"),
    path("reviews/<int:pk>/reject/", reviews.review_reject, name="review-reject"),
    path("reviews/<int:pk>/withdraw/", reviews.review_withdraw, name="review-withdraw"),
    path("reviews/<int:pk>/comment/", reviews.review_comment, name="review-comment"),
    path("variants/<int:pk>/submit/", reviews.review_submit, name="review-submit"),
]
