"""A repair shop's web process. It only writes tasks down, and leaves every call of the parts API to worker.py."""

import base64
import hmac
import json
import sqlite3
from datetime import datetime, timezone
from decimal import Decimal

import settings
from database import prepare, transaction
from flask import Flask, abort, request
from records import Json, status_of

app = Flask(__name__)


def add_task(database: sqlite3.Connection, task_id: str, kind: str, payload: Json) -> None:
    """A task with a known id is not added again, so an estimate or an event that comes twice is handled once."""
    database.execute("INSERT OR IGNORE INTO tasks (id, kind, payload) VALUES (?, ?, ?)", [task_id, kind, json.dumps(payload)])


@app.post("/estimates")
def add_estimate() -> tuple[Json, int]:
    estimate = {field: request.json.get(field) or abort(400, f"{field} is missing") for field in ("reference", "plate", "parts")}
    with transaction() as database:
        database.execute("INSERT OR IGNORE INTO estimates (reference) VALUES (?)", [estimate["reference"]])
        add_task(database, f"estimate {estimate['reference']}", "order_estimate", estimate)
    return estimate, 202


@app.get("/books")
def books() -> Json:
    with transaction() as database:
        invoices = database.execute("SELECT reference, total FROM estimates JOIN payables USING (job_id)").fetchall()
        tasks = database.execute("SELECT state, count(*) FROM tasks GROUP BY state").fetchall()
    payable: dict[str, Decimal] = {}
    for reference, total in invoices:
        payable[reference] = payable.get(reference, 0) + Decimal(total)
    return {"payable": payable, "tasks": dict(tasks)}


def verified_event() -> Json:
    expected = base64.b64encode(hmac.digest(settings.WEBHOOK_SECRET.encode(), request.get_data(), "sha256"))
    if not hmac.compare_digest(request.headers.get("partly-hmac-sha256", "").encode(), expected):
        abort(401)
    age = datetime.now(timezone.utc) - datetime.fromisoformat(request.json["timestamp"].replace("Z", "+00:00"))
    return request.json if abs(age.total_seconds()) <= 300 else abort(401)


@app.post("/webhooks")
def receive_event() -> tuple[str, int]:
    event = verified_event()
    kind, order = event["event_type"], event["data"]
    with transaction() as database:
        if kind == "procurement.order_confirmed":
            add_task(database, event["id"], "book_invoice", order)
        if kind == "procurement.cancelled" or (kind == "procurement.updated" and order["dropped_lines"]):
            # Dropping the last line fires both events, and they get one task.
            add_task(database, f"{order['id']} {status_of(order)} {len(order['dropped_lines'])}", "order_again", order)
    return "", 204


prepare()

if __name__ == "__main__":
    app.run(port=settings.PORT)
