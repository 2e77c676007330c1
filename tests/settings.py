"""The product's settings in a throw-away data folder, whatever the developer's environment says."""

import atexit
import os
import shutil
import tempfile

for name in [name for name in os.environ if name == "DATABASE_URL" or name.startswith("RTM_")]:
    del os.environ[name]
os.environ["RTM_DATA"] = tempfile.mkdtemp(prefix="rtm-test-")
atexit.register(shutil.rmtree, os.environ["RTM_DATA"], ignore_errors=True)

from rtmweb.settings import *  # noqa: E402, F403

PASSWORD_HASHERS = ["tests.hashers.CheapHasher"]
WHITENOISE_AUTOREFRESH = True  # or each test client would list all static files
DATABASES["default"]["CONN_MAX_AGE"] = 0  # noqa: F405 (the threads of a live server must not keep connections)
