"""A repairer's integration: it orders a job's OEM parts, and reconciles each invoice when its order is confirmed."""

import base64
import hmac
import json
import time
import urllib.error
import urllib.request
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime, timezone
from http.server import BaseHTTPRequestHandler, HTTPServer
from typing import Any

Json = dict[str, Any]


class ApiError(Exception):
    def __init__(self, response: urllib.error.HTTPError) -> None:
        body = json.load(response)
        # One method sends its errors as bare strings.
        self.type: str = body if isinstance(body, str) else body.get("type")
        self.retry_after = int(response.headers.get("retry-after", 0))
        super().__init__(f"{self.type}: {response.headers.get('x-partifact-hint')}")


@dataclass
class Api:
    url: str
    headers: dict[str, str] = field(default_factory=dict)

    @classmethod
    def with_credential(cls, base_url: str, api_key: str, integration_id: str) -> "Api":
        return cls(f"{base_url}/api/2026-01", {"Authorization": f"Bearer {api_key}", "Partly-Integration-ID": integration_id})

    def call(self, name: str, /, **body: Any) -> Json:
        headers = {"Content-Type": "application/json", **self.headers}
        try:
            with urllib.request.urlopen(urllib.request.Request(f"{self.url}/{name}", json.dumps(body).encode(), headers)) as response:
                return json.load(response)
        except urllib.error.HTTPError as response:
            raise ApiError(response) from None


def with_retries(step: Callable[[], Any]) -> Any:
    """Each step looks before it writes, so running it again after a lost response does nothing twice."""
    for attempt in range(3):
        try:
            return step()
        except ApiError as error:
            if error.type not in ("rate_limited", "internal", "unavailable"):
                raise
            time.sleep(error.retry_after or 0.1 * 2**attempt)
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
        for order in api.call("repairer.procurements.list", identity=identity)["items"]:
            if order["status"]["type"] != "cancelled":
                return order
        offers = api.call("repairer.jobs.baskets.latest.get", identity=identity)["offers"]
        offer_ids = [offer["id"] for offer in offers if offer["condition"] == "oem"]
        return api.call("repairer.procurements.insert", identity=identity, offer_ids=offer_ids)

    with_retries(open_job)
    with_retries(add_parts)
    return with_retries(place_order)


def verified_event(body: bytes, signature: str, secret: str) -> Json | None:
    if not hmac.compare_digest(signature.encode(), base64.b64encode(hmac.digest(secret.encode(), body, "sha256"))):
        return None
    event = json.loads(body)
    age = datetime.now(timezone.utc) - datetime.fromisoformat(event["timestamp"].replace("Z", "+00:00"))
    return event if abs(age.total_seconds()) <= 300 else None


def webhook_server(api: Api, secret: str, on_invoice: Callable[[Json], None]) -> HTTPServer:
    handled: set[str] = set()

    class Consumer(BaseHTTPRequestHandler):
        def do_POST(self) -> None:
            body = self.rfile.read(int(self.headers.get("content-length", 0)))
            event = verified_event(body, self.headers.get("partly-hmac-sha256", ""), secret)
            if event and event["event_type"] == "procurement.order_confirmed" and event["id"] not in handled:
                on_invoice(api.call("repairer.invoices.reconcile", procurement_id=event["data"]["id"]))
                handled.add(event["id"])
            self.send_response(204 if event else 401)
            self.end_headers()

    return HTTPServer(("127.0.0.1", 0), Consumer)
