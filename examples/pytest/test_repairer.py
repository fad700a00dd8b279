from queue import Queue
from threading import Thread

import pytest
from repairer import order_parts, webhook_server

ESTIMATE = {"reference": "EST-1", "plate": "LTR482", "parts": ["Front bumper cover", "LH headlight"]}
INTEGRATION = "0c000000-0000-4000-8000-000000000001"


@pytest.fixture
def invoices(world):
    """Subscribes our webhook server, and gathers the invoices that it reconciles."""
    credentials = world.control.call("credentials.list")["items"]
    secret = next(it["webhook_secret"] for it in credentials if it["integration_id"] == INTEGRATION)
    reconciled = Queue()
    with webhook_server(world.repairer, secret, reconciled.put) as server:
        Thread(target=server.serve_forever).start()
        try:
            world.webhooks.call("subscribe", integration_id=INTEGRATION, url=f"http://127.0.0.1:{server.server_port}")
            yield reconciled
        finally:
            server.shutdown()


def test_a_confirmed_order_is_reconciled(world, invoices):
    order = order_parts(world.repairer, **ESTIMATE)
    world.supplier.call("supplier.procurements.confirm", id=order["id"])
    invoice = invoices.get(timeout=30)
    assert (invoice["status"]["type"], invoice["total"]) == ("reconciled", "1099.00")


@pytest.mark.parametrize("method", ["repairer.jobs.insert", "repairer.jobs.parts.insert", "repairer.procurements.insert"])
def test_a_lost_response_does_nothing_twice(world, method):
    world.control.call("faults.insert", method=method, effect={"type": "lost_response"}, times=1)
    assert order_parts(world.repairer, **ESTIMATE)["total"] == "1099.00"
    counts = world.control.call("world.get")["counts"]
    assert (counts["jobs"], counts["procurements"], counts["faults"]) == (2, 1, 0)
    assert [it for it in world.control.call("report.get")["findings"] if it["severity"] != "info"] == []


def test_forged_webhooks_are_refused(world, invoices):
    checks = world.control.call("webhooks.probe", integration_id=INTEGRATION)["checks"]
    assert [check for check in checks if not check["passed"]] == []
    assert invoices.empty()
