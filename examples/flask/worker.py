"""The background worker. It orders an estimate's OEM parts, and books each invoice when its order is confirmed."""

import json
import logging
import time

import settings
from database import transaction
from parts_api import Json, call, items, retried


@retried
def open_job(identity: Json, plate: str) -> None:
    call("repairer.jobs.insert", identity=identity, data={"vehicle": {"plate": plate}}, **{"if": {"exists": "ignore"}})


@retried
def add_parts(identity: Json, names: list[str]) -> None:
    present = {part["name"] for part in call("repairer.jobs.parts.list", identity=identity)["items"]}
    if missing := [{"name": name} for name in names if name not in present]:
        call("repairer.jobs.parts.insert", identity=identity, parts=missing)


@retried
def place_order(identity: Json) -> Json:
    for order in items("repairer.procurements.list", identity=identity):
        if order["status"]["type"] != "cancelled":
            return order
    offers = call("repairer.jobs.baskets.latest.get", identity=identity)["offers"]
    offer_ids = [offer["id"] for offer in offers if offer["condition"] == "oem"]
    return call("repairer.procurements.insert", identity=identity, offer_ids=offer_ids)


def order_estimate(estimate: Json) -> None:
    identity = {"external": estimate["reference"]}
    open_job(identity, estimate["plate"])
    add_parts(identity, estimate["parts"])
    order = place_order(identity)
    with transaction() as database:
        database.execute("UPDATE estimates SET order_id = ? WHERE reference = ?", [order["id"], estimate["reference"]])


@retried
def book_invoice(order: Json) -> None:
    invoice = call("repairer.invoices.reconcile", procurement_id=order["id"])
    if invoice["status"]["type"] != "reconciled":
        raise ValueError(f"The invoice differs from the order, so a person must look at it: {invoice['discrepancies']}")
    with transaction() as database:
        database.execute("INSERT OR IGNORE INTO payables VALUES (?, ?)", [order["id"], invoice["total"]])


HANDLERS = {"order_estimate": order_estimate, "book_invoice": book_invoice}

CLAIM = """
UPDATE tasks SET state = 'running' WHERE rowid = (SELECT min(rowid) FROM tasks WHERE state = 'waiting')
RETURNING id, kind, payload
"""


def work() -> None:
    while True:
        with transaction() as database:
            claimed = database.execute(CLAIM).fetchall()
        if not claimed:
            time.sleep(settings.POLL_SECONDS)
            continue
        [(task_id, kind, payload)] = claimed
        try:
            HANDLERS[kind](json.loads(payload))
            state = "done"
        except Exception:
            logging.exception("The task %s failed", task_id)
            state = "failed"
        with transaction() as database:
            database.execute("UPDATE tasks SET state = ? WHERE id = ?", [state, task_id])
