"""The rule alone. Nothing here looks up a name or makes a connection."""

from ipaddress import ip_address

import pytest

from designs.webhooks.addresses import address_refusal, host_refusal, url_refusal

PUBLIC = ["93.184.215.14", "2606:2800:21f:cb07::1", "::ffff:93.184.215.14", "64:ff9b::5db8:d70e"]
PRIVATE = [
    "127.0.0.1", "127.9.9.9", "10.0.0.1", "172.31.0.1", "192.168.1.1", "100.64.0.1", "192.0.0.8", "0.1.2.3", "::1",
    "fd12::1", "fec0::1", "::ffff:10.0.0.1", "64:ff9b::a00:1", "2002:a00:1::",
]  # fmt: skip
SPECIAL = [
    "169.254.169.254", "::ffff:169.254.169.254", "fd00:ec2::254", "fd00:ec2::254%1", "100.100.100.200", "fe80::1",
    "0.0.0.0", "::", "224.0.0.1", "ff02::1", "255.255.255.255", "::10.0.0.1",
]  # fmt: skip


@pytest.mark.parametrize(
    ("addresses", "refused"), [(PUBLIC, [False, False]), (PRIVATE, [True, False]), (SPECIAL, [True, True])]
)
def test_private_addresses_need_leave_and_special_ones_never_get_it(addresses, refused):
    for text in addresses:
        assert [bool(address_refusal(ip_address(text), allow_private=leave)) for leave in (False, True)] == refused, (
            text
        )


def test_one_private_address_refuses_a_name():
    addresses = [ip_address(PUBLIC[0]), ip_address("10.0.0.1")]
    assert "10.0.0.1 is a private address" in host_refusal(addresses, allow_private=False)
    assert host_refusal(addresses, allow_private=True) == ""


def test_what_the_text_alone_refuses():
    for url in [
        "ftp://erp.example.com/", "erp.example.com", "https://", "https://user:word@erp.example.com/", "http://[::1",
        "https://erp.example.com:0/", "https://erp.example.com:99999/", "https://erp.example.com/a\r\nb: c",
        "https://erp.example.com/#top", "https://bücher.example/", "https://a..example/", "https://a\\b.example/",
        "http://localhost:8000/", "http://app.localhost./", "http://[::1]/", "http://10.0.0.1/",
    ]:  # fmt: skip
        assert url_refusal(url, allow_private=False), url
    assert url_refusal("https://ERP.example.com:8443/rtm?key=1", allow_private=False) == ""
    assert url_refusal("http://10.0.0.1/", allow_private=True) == ""
