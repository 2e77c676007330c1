"""Whose X-Forwarded headers count. Waitress by itself can trust one address or all, but no range."""

from collections.abc import Iterable, Sequence
from ipaddress import IPv4Network, IPv6Network, ip_address
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from waitress.proxy_headers import proxy_headers_middleware

TRUSTED_HEADERS = {"x-forwarded-for", "x-forwarded-proto"}


def trusting(proxies: Sequence[IPv4Network | IPv6Network], application: WSGIApplication) -> WSGIApplication:
    """The application, with those headers applied for these proxies and removed for everyone else."""
    for_proxies = proxy_headers_middleware(application, trusted_proxy="*", trusted_proxy_headers=TRUSTED_HEADERS)
    for_others = proxy_headers_middleware(application)

    def handle(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        peer = ip_address(environ["REMOTE_ADDR"])
        is_proxy = any(peer in network for network in proxies)
        return (for_proxies if is_proxy else for_others)(environ, start_response)

    return handle
