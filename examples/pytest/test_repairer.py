from threading import Thread

import pytest
from repairer import Books, job_board, order_parts, webhook_server

ESTIMATE = {"reference": "EST-1", "plate": "LTR482", "parts": ["Front bumper cover", "LH headlight"]}


@pytest.fixture
def books(world):
    """Subscribes our webhook server, which keeps these books."""
    kept = Books()
    with webhook_server(world.repairer, world.webhook_secret, kept) as server:
        Thread(target=server.serve_forever, args=[0.01]).start()
        try:
            world.webhooks.call("subscribe", integration_id=world.integration_id, url=f"http://127.0.0.1:{server.server_port}")
            yield kept
        finally:
            server.shutdown()


def test_happy_path(world, books):
    order = order_parts(world.repairer, **ESTIMATE)
    world.supplier.call("supplier.procurements.confirm", id=order["id"])
    world.control.call("events.wait", idle=True)
    assert books.payable == ["1099.00"]
    assert books.order_status == {order["id"]: "order_confirmed"}
    assert job_board(world.repairer).get("EST-1") == "completed"


def test_a_lost_response_adds_no_part_twice(world):
    world.control.call("faults.insert", method="repairer.jobs.parts.insert", effect={"type": "lost_response"}, times=1)
    assert order_parts(world.repairer, **ESTIMATE)["total"] == "1099.00"
    assert [it for it in world.control.call("report.get")["findings"] if it["severity"] == "error"] == []


def test_forged_webhooks_are_refused(world, books):
    checks = world.control.call("webhooks.probe", integration_id=world.integration_id)["checks"]
    assert [check for check in checks if not check["passed"]] == []
