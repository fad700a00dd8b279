import os
import uuid
from types import SimpleNamespace

import pytest
from repairer import Api


class World(SimpleNamespace):
    def __repr__(self):
        """pytest prints a failed test's arguments, and this one holds a secret."""
        return "World(…)"


def setting(name):
    variable = f"RAILS_SANDBOX_{name}"
    if not os.environ.get(variable):
        pytest.exit(f"{variable} is not set. Run the tests with: npx rails-sandbox exec -- pytest", pytest.ExitCode.USAGE_ERROR)
    return os.environ[variable]


@pytest.fixture
def world():
    """A tenant of its own for each test."""
    url = f"{setting('URL')}/t/{uuid.uuid4()}"
    repairer = Api.with_credential(url, setting("REPAIRER_API_KEY"), setting("REPAIRER_INTEGRATION_ID"))
    # A drill leaves each call unanswered once, and waits for this time-out.
    repairer.timeout_seconds = 1
    return World(
        repairer=repairer,
        supplier=Api.with_credential(url, setting("SUPPLIER_API_KEY"), setting("SUPPLIER_INTEGRATION_ID")),
        control=Api(f"{url}/__sandbox"),
        webhooks=Api(f"{url}/__webhooks"),
        integration_id=setting("REPAIRER_INTEGRATION_ID"),
        webhook_secret=setting("REPAIRER_WEBHOOK_SECRET"),
    )
