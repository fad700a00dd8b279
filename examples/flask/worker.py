"""The worker process. It orders an estimate's parts, OEM if it can, and books each invoice when its order is confirmed."""

import json
import logging
import time
from decimal import Decimal
from threading import Thread

import settings
from database import prepare, transaction
from parts_api import call, items, retried
from records import Json, status_of


@retried
def open_job(identity: Json, plate: str) -> Json:
    return call("repairer.jobs.insert", identity=identity, data={"vehicle": {"plate": plate}}, **{"if": {"exists": "ignore"}})


@retried
def add_parts(identity: Json, names: list[str]) -> None:
    present = {part["name"] for part in call("repairer.jobs.parts.list", identity=identity)["items"]}
    if missing := [{"name": name} for name in names if name not in present]:
        call("repairer.jobs.parts.insert", identity=identity, parts=missing)


def all_offers(identity: Json) -> list[Json]:
    """The basket has offers only for the parts that are not on an order yet."""
    while (basket := call("repairer.jobs.baskets.latest.get", identity=identity))["pending_suppliers"]:
        time.sleep(settings.POLL_SECONDS)
    return basket["offers"]


@retried
def place_orders(identity: Json) -> None:
    declined = {order["supplier_id"] for order in items("repairer.procurements.list", identity=identity) if status_of(order) == "cancelled"}
    offers = [offer for offer in all_offers(identity) if offer["supplier_id"] not in declined]
    # The best offer for a part comes last, and replaces the others.
    offers.sort(key=lambda offer: (offer["condition"] == "oem", -Decimal(offer["unit_price"])))
    best = {offer["part_id"]: offer for offer in offers}.values()
    for supplier_id in sorted({offer["supplier_id"] for offer in best}):
        call("repairer.procurements.insert", identity=identity, offer_ids=[it["id"] for it in best if it["supplier_id"] == supplier_id])


def order_estimate(estimate: Json) -> None:
    identity = {"external": estimate["reference"]}
    job = open_job(identity, estimate["plate"])
    with transaction() as database:
        database.execute("UPDATE estimates SET job_id = ? WHERE reference = ?", [job["id"], estimate["reference"]])
    add_parts(identity, estimate["parts"])
    place_orders(identity)


def order_again(order: Json) -> None:
    place_orders({"id": order["job_id"]})


@retried
def book_invoice(order: Json) -> None:
    invoice = call("repairer.invoices.reconcile", procurement_id=order["id"])
    differences = [difference["kind"] for difference in invoice["discrepancies"]]
    if differences == ["freight"] and Decimal(invoice["freight"]) <= settings.FREIGHT_LIMIT:
        invoice = call("repairer.invoices.accept", procurement_id=order["id"], total=invoice["total"], revision=invoice["revision"])
    if status_of(invoice) != "reconciled":
        raise ValueError(f"The invoice differs from the order, so a person must look at it: {invoice['discrepancies']}")
    with transaction() as database:
        database.execute("INSERT OR IGNORE INTO payables VALUES (?, ?, ?)", [order["id"], order["job_id"], invoice["total"]])


HANDLERS = {"order_estimate": order_estimate, "order_again": order_again, "book_invoice": book_invoice}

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


if __name__ == "__main__":
    prepare()
    with transaction() as database:
        # Whatever a crash cut off is done again.
        database.execute("UPDATE tasks SET state = 'waiting' WHERE state = 'running'")
    threads = [Thread(target=work) for _ in range(settings.WORKERS)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
