import pytest

from rtmweb.broker_url import broker_url
from rtmweb.errors import SetupError


@pytest.mark.parametrize("url", ["", "redis://:hunter2@queue/1", "amqps://rtm:hunter2@queue:5671/rtm"])
def test_good_addresses_pass(monkeypatch, url):
    monkeypatch.setenv("RTM_BROKER_URL", url)
    assert broker_url() == url


@pytest.mark.parametrize("url", ["kafka://rtm:hunter2@queue", "redis://rtm:hunter2/x@queue", "redis://", "queue:6379"])
def test_bad_addresses_are_refused_without_being_quoted(monkeypatch, url):
    monkeypatch.setenv("RTM_BROKER_URL", url)
    with pytest.raises(SetupError, match="RTM_BROKER_URL must look like") as refusal:
        broker_url()
    assert "hunter2" not in str(refusal.value)
