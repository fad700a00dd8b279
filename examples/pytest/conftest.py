import json
import os
import shlex
import signal
import subprocess
import uuid
from types import SimpleNamespace

import pytest
from repairer import Api


@pytest.fixture(scope="session")
def sandbox():
    command = shlex.split(os.environ.get("RAILS_SANDBOX_COMMAND", "npx --no rails-sandbox"))
    # In a session of its own, so that the signal reaches the server behind npx too.
    with subprocess.Popen([*command, "serve", "--port", "0", "--json"], stdout=subprocess.PIPE, start_new_session=True) as server:
        yield json.loads(server.stdout.readline())
        os.killpg(server.pid, signal.SIGTERM)


@pytest.fixture
def world(sandbox):
    url = f"{sandbox['url']}/t/{uuid.uuid4()}"
    sides = {side: Api.with_credential(url, **credential) for side, credential in sandbox["credentials"].items()}
    return SimpleNamespace(control=Api(f"{url}/__sandbox"), webhooks=Api(f"{url}/__webhooks"), **sides)
