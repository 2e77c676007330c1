"""Django settings. What an operator may change comes from the environment: see docs/operating.md."""

import importlib.util
from datetime import timedelta
from pathlib import Path
from urllib.parse import urlsplit

from designs.api.settings import REST_FRAMEWORK, SPECTACULAR_SETTINGS  # noqa: F401
from rtmweb import environment
from rtmweb.broker_url import broker_url
from rtmweb.data_folder import data_folder

DATA_FOLDER = data_folder()
DEBUG = environment.switch("RTM_DEBUG")
SECRET_KEY = environment.secret_key()

INSTALLED_APPS = [
    "designs",
    "rtmweb",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.postgres",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "axes",
    "django_filters",
    "django_htmx",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "rest_framework",
]
MIDDLEWARE = [
    "rtmweb.middleware.health_check",
    "rtmweb.middleware.known_hosts_only",
    "django.middleware.security.SecurityMiddleware",
    "rtmweb.middleware.content_security_policy",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "rtmweb.middleware.database_outage",
    "designs.pages.once.forms_once",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "designs.pages.middleware.SignInRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "axes.middleware.AxesMiddleware",
    "designs.pages.middleware.ServiceErrorMiddleware",
]
ROOT_URLCONF = "rtmweb.urls"
WSGI_APPLICATION = "rtmweb.wsgi.application"
TIME_ZONE = environment.time_zone()
USE_I18N = False

# Database and queue

DATABASE_URL = environment.database_url()
DATABASES = {"default": environment.database(DATABASE_URL)}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
RTM_BROKER_URL = broker_url()

# Runs: see docs/pipeline.md

RTM_LEASE_SECONDS = max(2, environment.number("RTM_LEASE_SECONDS", 20))
RTM_SWEEP_SECONDS = max(1, environment.number("RTM_SWEEP_SECONDS", 3))
RTM_MAX_ATTEMPTS = max(1, environment.number("RTM_MAX_ATTEMPTS", 3))
RTM_SOLVER_MEMORY_MB = environment.number("RTM_SOLVER_MEMORY_MB", 4096)
RTM_SOLVER_GRACE_SECONDS = environment.number("RTM_SOLVER_GRACE_SECONDS", 60)

# API: see docs/api.md

RTM_API_REQUESTS_PER_MINUTE = environment.number("RTM_API_REQUESTS_PER_MINUTE", 3000)  # 0: no limit
RTM_API_REPORTS_PER_MINUTE = environment.number("RTM_API_REPORTS_PER_MINUTE", 60)
RTM_WEBHOOKS = environment.choice("RTM_WEBHOOKS", ["on", "off"], "on") == "on"

# Pages

_package = Path(__file__).resolve().parent
# A wheel carries the templates inside this package; a checkout has them beside it.
_templates = _package / "templates" if (_package / "templates").is_dir() else _package.parent / "templates"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [_templates],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "designs.pages.accounts.single_sign_on.provider_name",
            ]
        },
    }
]
_plotly = importlib.util.find_spec("plotly")
assert _plotly and _plotly.origin
STATIC_URL = "/static/"
STATICFILES_DIRS = [("plotly", Path(_plotly.origin).parent / "package_data")]
WHITENOISE_USE_FINDERS = True  # so there is no collectstatic step
WHITENOISE_ALLOW_ALL_ORIGINS = False
# A grid of 5,000 operations is one form, and a problem may take 20 MB.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 100_000
DATA_UPLOAD_MAX_MEMORY_SIZE = 32 * 2**20

# Signing in

AUTH_USER_MODEL = "designs.User"
LOGIN_URL = LOGOUT_REDIRECT_URL = "sign-in"
LOGIN_REDIRECT_URL = "home"
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
# By name and address together, so that neither a stranger nor a colleague behind the same proxy can lock a user out.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_DISABLE_ACCESS_LOG = True
AXES_VERBOSE = False
AXES_LOCKOUT_TEMPLATE = "accounts/locked_out.html"
OIDC_ISSUER = environment.openid_issuer()  # empty: no single sign-on
OIDC_CLIENT_ID = environment.text("RTM_OIDC_CLIENT_ID")
OIDC_CLIENT_SECRET = environment.text("RTM_OIDC_CLIENT_SECRET")
OIDC_CLIENT_AUTH = environment.choice("RTM_OIDC_CLIENT_AUTH", ["auto", "basic", "post"], "auto")
OIDC_NAME = environment.text("RTM_OIDC_NAME", "single sign-on")
OIDC_CREATE_USERS = environment.switch("RTM_OIDC_CREATE_USERS")

# Address and TLS

_url = environment.site_url()
SITE_URL = _url or "http://127.0.0.1:8000"  # for links in mail and webhooks
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *environment.words("RTM_ALLOWED_HOSTS")]
if _url:
    ALLOWED_HOSTS.append(str(urlsplit(_url).hostname))
    CSRF_TRUSTED_ORIGINS = [_url]
SESSION_COOKIE_NAME = "rtm_session"  # cookies are shared by every port of a host
TRUSTED_PROXIES = environment.networks("RTM_TRUSTED_PROXY", "127.0.0.1" if _url.startswith("https:") else "")
if _url.startswith("https:"):
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_SSL_HOST = urlsplit(_url).netloc
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

# Mail

EMAIL_HOST = environment.text("RTM_SMTP_HOST")  # empty: no mail is sent
_smtp_security = environment.choice("RTM_SMTP_SECURITY", ["starttls", "tls", "none"], "starttls")
EMAIL_USE_TLS, EMAIL_USE_SSL = _smtp_security == "starttls", _smtp_security == "tls"
EMAIL_PORT = environment.number("RTM_SMTP_PORT", {"starttls": 587, "tls": 465, "none": 25}[_smtp_security])
EMAIL_HOST_USER = environment.text("RTM_SMTP_USER")
EMAIL_HOST_PASSWORD = environment.text("RTM_SMTP_PASSWORD")
EMAIL_TIMEOUT = 20
EMAIL_BACKEND = "designs.mail.smtp.EmailBackend" if EMAIL_HOST else "django.core.mail.backends.dummy.EmailBackend"
DEFAULT_FROM_EMAIL = environment.text("RTM_MAIL_FROM", f"rtm@{urlsplit(SITE_URL).hostname}")

# Logs

_log_level = environment.choice("RTM_LOG_LEVEL", ["debug", "info", "warning", "error"], "warning").upper()
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["stderr"], "level": _log_level},
    "loggers": {
        "django": {"handlers": [], "level": _log_level},
        "django.request": {"level": "ERROR"},
        "authlib": {"level": "WARNING"},  # below that, it logs the secrets of a sign-in
        "waitress.queue": {"level": "ERROR"},
    },
}
