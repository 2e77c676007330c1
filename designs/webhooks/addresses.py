"""Which addresses a webhook may have. Nothing here looks up a name or makes a connection."""

import re
from collections.abc import Sequence
from ipaddress import IPv4Address, IPv6Address, ip_address, ip_network
from urllib.parse import urlsplit

Address = IPv4Address | IPv6Address

NAT64 = ip_network("64:ff9b::/96")
# Where clouds hand out their machines' credentials, apart from the link-local range.
CLOUD_SERVICES = frozenset(map(ip_address, ["100.100.100.200", "168.63.129.16", "192.0.0.192", "fd00:ec2::254"]))
# Some versions of `ipaddress` take these for global.
ALSO_PRIVATE = (ip_network("192.0.0.0/24"), ip_network("fec0::/10"))
HOST_NAME = re.compile(r"([a-z0-9_-]{1,63}\.)*[a-z0-9_-]{1,63}\.?")


def address_refusal(address: Address, *, allow_private: bool) -> str:
    """Why nothing may be sent to the address, or nothing."""
    plain = _unwrapped(address)
    is_special = plain.is_link_local or plain.is_multicast or plain.is_unspecified or plain in CLOUD_SERVICES
    if is_special or (plain.is_reserved and not plain.is_loopback):
        return f"{address} is a link-local or otherwise special address, which no webhook may have."
    if not allow_private and (not plain.is_global or any(plain in network for network in ALSO_PRIVATE)):
        return f"{address} is a private address. An admin can allow that for this webhook's host."
    return ""


def host_refusal(addresses: Sequence[Address], *, allow_private: bool) -> str:
    """A name is refused if any of its addresses is."""
    return next(filter(None, (address_refusal(each, allow_private=allow_private) for each in addresses)), "")


def url_refusal(url: str, *, allow_private: bool) -> str:
    """What can be told from the text alone. A name's addresses are checked at each attempt."""
    if not re.fullmatch("[!-~]+", url):
        return "Write it in ASCII and without spaces: percent-encode the path, and give a name in its xn-- form."
    try:
        parts = urlsplit(url)
        port = parts.port
    except ValueError:
        return "This is not a valid address."
    host = parts.hostname or ""
    if parts.scheme not in ("http", "https") or not host or port == 0:
        return "Give an address such as https://erp.example.com/rtm."
    if parts.username is not None or "#" in url:
        return "Leave out any username, password or fragment. The signature tells the receiver who is calling."
    try:
        address = ip_address("127.0.0.1" if host.rstrip(".").rpartition(".")[2] == "localhost" else host)
    except ValueError:
        return "" if HOST_NAME.fullmatch(host) else "This is not a valid host name."
    return address_refusal(address, allow_private=allow_private)


def _unwrapped(address: Address) -> Address:
    """An IPv6 address that stands for an IPv4 one is judged as that."""
    if isinstance(address, IPv4Address):
        return address
    if address in NAT64:
        return IPv4Address(int(address) & 0xFFFFFFFF)
    return address.ipv4_mapped or address.sixtofour or IPv6Address(int(address))
