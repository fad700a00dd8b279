"""A repairer's integration: it orders a job's OEM parts, and books each invoice when its order is confirmed."""

import base64
import hmac
import json
import time
import urllib.error
import urllib.request
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from datetime import datetime, timezone
from email.utils import parsedate_to_datetime
from http.client import HTTPException
from http.server import BaseHTTPRequestHandler, HTTPServer
from typing import Any, TypeVar

Json = dict[str, Any]
T = TypeVar("T")


def seconds_to_wait(retry_after: str) -> float:
    """The header holds either seconds or a date."""
    if retry_after.isdigit():
        return int(retry_after)
    return max(parsedate_to_datetime(retry_after).timestamp() - time.time(), 0)


def status_of(record: Json) -> str:
    """The real API may send a status as a plain string."""
    status = record["status"]
    return status if isinstance(status, str) else status["type"]


class ApiError(Exception):
    def __init__(self, response: urllib.error.HTTPError) -> None:
        self.status = response.status
        self.retry_after = seconds_to_wait(response.headers.get("retry-after", "0"))
        # The body is kept as text, since a gateway's is not JSON.
        super().__init__(f"{self.status} {response.read(200)!r}: {response.headers.get('x-partifact-hint')}")


@dataclass
class Api:
    url: str
    headers: dict[str, str] = field(default_factory=dict, repr=False)
    timeout_seconds: float = 20

    @classmethod
    def with_credential(cls, base_url: str, api_key: str, integration_id: str) -> "Api":
        return cls(f"{base_url}/api/2026-01", {"Authorization": f"Bearer {api_key}", "Partly-Integration-ID": integration_id})

    def call(self, name: str, /, **body: Any) -> Json:
        # Cloudflare can refuse urllib's own User-Agent, with its error 1010.
        headers = {"Content-Type": "application/json", "User-Agent": "example-repairer/1.0", **self.headers}
        request = urllib.request.Request(f"{self.url}/{name}", json.dumps(body).encode(), headers)
        try:
            with urllib.request.urlopen(request, timeout=self.timeout_seconds) as response:
                return json.load(response)
        except urllib.error.HTTPError as response:
            raise ApiError(response) from None

    def items(self, name: str, /, **body: Any) -> Iterator[Json]:
        cursor = None
        while True:
            page = self.call(name, page={"cursor": cursor}, **body)
            yield from page["items"]
            if not (cursor := page["pagination"]["next_cursor"]):
                return


def with_retries(step: Callable[[], T]) -> T:
    """Each step looks before it writes, so running it again after a lost response does nothing twice."""
    for attempt in range(3):
        pause = 0.05 * 2**attempt
        try:
            return step()
        except ApiError as error:
            if error.status not in (429, 500, 502, 503, 504):
                raise
            time.sleep(error.retry_after or pause)
        except (TimeoutError, ConnectionError, urllib.error.URLError, HTTPException, json.JSONDecodeError):
            time.sleep(pause)
    return step()


def order_parts(api: Api, reference: str, plate: str, parts: list[str]) -> Json:
    identity = {"external": reference}

    def open_job() -> None:
        api.call("repairer.jobs.insert", identity=identity, data={"vehicle": {"plate": plate}}, **{"if": {"exists": "ignore"}})

    def add_parts() -> None:
        present = {part["name"] for part in api.call("repairer.jobs.parts.list", identity=identity)["items"]}
        if missing := [{"name": name} for name in parts if name not in present]:
            api.call("repairer.jobs.parts.insert", identity=identity, parts=missing)

    def place_order() -> Json:
        for order in api.items("repairer.procurements.list", identity=identity):
            if status_of(order) != "cancelled":
                return order
        offers = api.call("repairer.jobs.baskets.latest.get", identity=identity)["offers"]
        offer_ids = [offer["id"] for offer in offers if offer["condition"] == "oem"]
        return api.call("repairer.procurements.insert", identity=identity, offer_ids=offer_ids)

    with_retries(open_job)
    with_retries(add_parts)
    return with_retries(place_order)


def job_board(api: Api) -> dict[str, str]:
    """The status of each job, by its reference."""
    return with_retries(lambda: {job["external_id"]: status_of(job) for job in api.items("repairer.jobs.list")})


@dataclass
class Books:
    """What the shop keeps of its own."""

    order_status: dict[str, str] = field(default_factory=dict)
    payable: list[str] = field(default_factory=list)
    handled_events: set[str] = field(default_factory=set)


def handle_event(api: Api, books: Books, event: Json) -> None:
    if event["id"] in books.handled_events or not event["event_type"].startswith("procurement."):
        return
    order_id = event["data"]["id"]
    # Events may come in any order, so each is only a cue to read the order.
    order = with_retries(lambda: api.call("repairer.procurements.get", id=order_id))
    books.order_status[order_id] = status_of(order)
    if event["event_type"] == "procurement.order_confirmed":
        books.payable.append(with_retries(lambda: api.call("repairer.invoices.reconcile", procurement_id=order_id))["total"])
    books.handled_events.add(event["id"])


def verified_event(body: bytes, signature: str, secret: str) -> Json | None:
    if not hmac.compare_digest(signature.encode(), base64.b64encode(hmac.digest(secret.encode(), body, "sha256"))):
        return None
    event = json.loads(body)
    age = datetime.now(timezone.utc) - datetime.fromisoformat(event["timestamp"].replace("Z", "+00:00"))
    return event if abs(age.total_seconds()) <= 300 else None


def webhook_server(api: Api, secret: str, books: Books) -> HTTPServer:
    class Consumer(BaseHTTPRequestHandler):
        def do_POST(self) -> None:
            body = self.rfile.read(int(self.headers.get("content-length", 0)))
            event = verified_event(body, self.headers.get("partly-hmac-sha256", ""), secret)
            if event:
                handle_event(api, books, event)
            self.send_response(204 if event else 401)
            self.end_headers()

        def log_message(self, *_: Any) -> None:
            """Keeps the tests' output short."""

    # It handles one event at a time. With threads, handle_event would need a lock.
    return HTTPServer(("127.0.0.1", 0), Consumer)
