"""The client for the parts API, and the rule for what is tried again."""

import time
from collections.abc import Iterator
from email.utils import parsedate_to_datetime
from typing import Any

import requests
import settings
from records import Json
from tenacity import RetryCallState, retry, retry_if_exception, stop_after_attempt, wait_exponential

HEADERS = {"Authorization": f"Bearer {settings.API_KEY}", "Partly-Integration-ID": settings.INTEGRATION_ID}


def call(method: str, /, **body: Any) -> Json:
    url = f"{settings.API_URL}/api/2026-01/{method}"
    response = requests.post(url, json=body, headers=HEADERS, timeout=settings.TIMEOUT_SECONDS)
    response.raise_for_status()
    return response.json()


def items(method: str, /, **body: Any) -> Iterator[Json]:
    cursor = None
    while True:
        page = call(method, page={"cursor": cursor}, **body)
        yield from page["items"]
        if not (cursor := page["pagination"]["next_cursor"]):
            return


def is_passing(error: BaseException) -> bool:
    if isinstance(error, requests.HTTPError):
        return error.response.status_code == 429 or error.response.status_code >= 500
    # A time-out, a dropped connection, or JSON that was cut off.
    return isinstance(error, requests.RequestException)


def pause(state: RetryCallState) -> float:
    error = state.outcome.exception()
    asked = error.response.headers.get("Retry-After", "") if isinstance(error, requests.HTTPError) else ""
    if not asked:
        return wait_exponential(settings.FIRST_PAUSE_SECONDS)(state)
    return int(asked) if asked.isdigit() else max(parsedate_to_datetime(asked).timestamp() - time.time(), 0)


# A call that failed may have taken effect. So this goes on a whole step, which looks before it writes.
retried = retry(retry=retry_if_exception(is_passing), wait=pause, stop=stop_after_attempt(5), reraise=True)
