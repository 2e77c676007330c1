from django.contrib.auth.hashers import PBKDF2PasswordHasher


class CheapHasher(PBKDF2PasswordHasher):
    """The real algorithm with one round, so that a server with the real settings accepts these passwords too."""

    iterations = 1
