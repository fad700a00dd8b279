"""One end-to-end test. Run it with: npx rails-sandbox exec --app 'python app.py' -- pytest"""

import os
import time

import pytest
import requests

ESTIMATES = [
    {"reference": "EST-1", "plate": "LTR482", "parts": ["Front bumper cover", "LH headlight"]},
    {"reference": "EST-2", "plate": "MQD317", "parts": ["Front bumper cover"]},
]
DEADLINE_SECONDS = 10


def setting(name):
    return os.environ.get(f"RAILS_SANDBOX_{name}") or pytest.exit(__doc__, pytest.ExitCode.USAGE_ERROR)


def post(url, /, **body):
    requests.post(url, json=body, timeout=DEADLINE_SECONDS).raise_for_status()


def test_two_estimates_become_two_payable_invoices():
    app, sandbox = setting("APP_URL"), setting("URL")
    post(f"{sandbox}/__webhooks/subscribe", integration_id=setting("REPAIRER_INTEGRATION_ID"), url=f"{app}/webhooks")
    post(f"{sandbox}/__sandbox/autopilot.set", supplier={"confirms_after_seconds": 0})

    for estimate in ESTIMATES:
        post(f"{app}/estimates", **estimate)

    def books():
        return requests.get(f"{app}/books", timeout=DEADLINE_SECONDS).json()

    deadline = time.monotonic() + DEADLINE_SECONDS
    while (tasks := books()["tasks"]).get("done", 0) < 4 and "failed" not in tasks and time.monotonic() < deadline:
        time.sleep(0.1)
    post(f"{sandbox}/__sandbox/events.wait", idle=True)
    assert books() == {"payable": {"EST-1": "1099.00", "EST-2": "606.00"}, "tasks": {"done": 4}}
