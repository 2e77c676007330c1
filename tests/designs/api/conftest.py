import pytest

from tests.support.api import Api, add_rows_of_everything


@pytest.fixture(autouse=True)
def webhooks_off(settings):
    settings.RTM_WEBHOOKS = False


@pytest.fixture
def api_of(api_as):
    return lambda user, **token_options: Api(api_as(user, **token_options))


@pytest.fixture
def api(api_of, designer):
    return api_of(designer)


@pytest.fixture
def everything(admin):
    for number in (1, 2):
        add_rows_of_everything(admin, number)
