"""A small OpenID Connect provider on loopback, which signs in whoever `claims` describes."""

import base64
import hashlib
import json
import secrets
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, unquote_plus, urlencode, urlsplit

from joserfc import jwt
from joserfc.jwk import ECKey

CLIENT_ID, CLIENT_SECRET = "urn:rtm", "synthetic+secret %41:ü"


def new_key():
    return ECKey.generate_key("P-256", {"kid": "one"})


class Provider(ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), Endpoints)
        self.issuer = f"http://127.0.0.1:{self.server_port}"
        self.published_key = self.signing_key = new_key()
        self.claims = {"sub": "4711", "preferred_username": "newcomer", "email": "newcomer@example.com"}
        self.claims["email_verified"] = True
        self.user_info = None  # Then it answers that with an error.
        self.authentication = "client_secret_basic"
        self.grants = {}
        threading.Thread(target=self.serve_forever, args=[0.01], daemon=True).start()

    def stop(self):
        self.shutdown()
        self.server_close()

    def metadata(self):
        endpoints = {"authorization_endpoint": "authorize", "token_endpoint": "token", "jwks_uri": "keys"}
        endpoints["userinfo_endpoint"] = "userinfo"
        return {name: f"{self.issuer}/{path}" for name, path in endpoints.items()} | {
            "issuer": self.issuer,
            "id_token_signing_alg_values_supported": ["ES256"],
            "token_endpoint_auth_methods_supported": ["private_key_jwt", self.authentication],
        }

    def authorize(self, query):
        """Where the browser is sent back to."""
        code = secrets.token_hex()
        self.grants[code] = query
        return f"{query['redirect_uri']}?{urlencode({'code': code, 'state': query['state']})}"

    def token(self, form, authorization):
        grant = self.grants.pop(form.get("code"), None)
        challenge = base64.urlsafe_b64encode(hashlib.sha256(form["code_verifier"].encode()).digest()).rstrip(b"=")
        if self.authentication == "client_secret_basic":
            halves = base64.b64decode((authorization or "").removeprefix("Basic ")).decode().split(":")
            credentials = [unquote_plus(half) for half in halves]
        else:
            credentials = [form.get("client_id"), form.get("client_secret")]
        if not grant or grant["code_challenge"] != challenge.decode() or credentials != [CLIENT_ID, CLIENT_SECRET]:
            return 400, {"error": "invalid_grant"}
        now = int(time.time())
        claims = {"iss": self.issuer, "aud": CLIENT_ID, "iat": now, "exp": now + 60, "nonce": grant["nonce"]}
        id_token = jwt.encode({"alg": "ES256", "kid": "one"}, claims | self.claims, self.signing_key)
        return 200, {"access_token": secrets.token_hex(), "token_type": "Bearer", "id_token": id_token}


class Endpoints(BaseHTTPRequestHandler):
    def do_GET(self):
        url = urlsplit(self.path)
        if url.path == "/authorize":
            self.answer(302, {}, Location=self.server.authorize(dict(parse_qsl(url.query))))
        elif url.path == "/userinfo":
            self.answer(200 if self.server.user_info else 500, self.server.user_info)
        elif url.path == "/keys":
            self.answer(200, {"keys": [self.server.published_key.as_dict(private=False)]})
        else:
            self.answer(200, self.server.metadata())

    def do_POST(self):
        form = dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode()))
        self.answer(*self.server.token(form, self.headers["Authorization"]))

    def answer(self, status, body, **headers):
        self.send_response(status)
        for name, value in {"Content-Type": "application/json", **headers}.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(json.dumps(body).encode())

    def log_message(self, *arguments):
        pass
