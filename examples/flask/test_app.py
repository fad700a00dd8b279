"""One end-to-end test. Run it with: npx rails-sandbox exec --app 'python app.py' --worker 'python worker.py' -- pytest"""

import os
import time
import uuid

import pytest
import requests

# With fresh references it can run again against the same app, as the drill's `recovery` needs.
RUN = uuid.uuid4()
ESTIMATES = [
    {"reference": f"EST-1 {RUN}", "plate": "LTR482", "parts": ["Front bumper cover", "LH headlight"]},
    {"reference": f"EST-2 {RUN}", "plate": "MQD317", "parts": ["Front bumper cover"]},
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

    def books():
        return requests.get(f"{app}/books", timeout=DEADLINE_SECONDS).json()

    def payable():
        amounts = books()["payable"]
        return [amounts.get(estimate["reference"]) for estimate in ESTIMATES]

    def failed_tasks():
        return books()["tasks"].get("failed", 0)

    failed_before = failed_tasks()
    for estimate in ESTIMATES:
        post(f"{app}/estimates", **estimate)

    deadline = time.monotonic() + DEADLINE_SECONDS
    while None in payable() and failed_tasks() == failed_before and time.monotonic() < deadline:
        time.sleep(0.1)
    post(f"{sandbox}/__sandbox/events.wait", idle=True)
    assert payable() == ["1099.00", "606.00"]
    assert failed_tasks() == failed_before
