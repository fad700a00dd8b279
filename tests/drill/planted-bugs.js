// Bugs to plant in the examples, one at a time. Each passes its happy path.
// A row has the status and cause, the cases to run, the right code, the wrong code, and what the drill must say went wrong.
// Further pairs of right and wrong code may follow. A row that has `passed` is correct code that looks like the bug before it.

const NETWORK_ERRORS = "(TimeoutError, ConnectionError, urllib.error.URLError, HTTPException, json.JSONDecodeError)";
const SIGNATURE_CHECK = "if not hmac.compare_digest(";

const STATUS_CHECK = "(429, 500, 502, 503, 504)";
const READ_PARTS =
  'present = {part["name"] for part in api.call("repairer.jobs.parts.list", identity=identity)["items"]}';
const READ_DATE = "max(parsedate_to_datetime(retry_after).timestamp() - time.time(), 0)";
const ADD_PARTS = "    with_retries(add_parts)\n";
const PLACE_ORDER = "    return with_retries(place_order)\n";
const READ_ORDER = "    books.order_status[order_id] = status_of(order)\n";

const READ_ANSWER = "                return json.load(response)\n";
const ANY_PRICE = ['books.payable == ["1099.00"]', 'books.payable == [order["total"]]'];
const CENTS = 'int(order["total"].replace(".", ""))';

const withOddCents = (assertion) => [
  "warning float_money",
  "odd_cents",
  READ_ORDER,
  `${READ_ORDER}    assert ${assertion}\n`,
  /^2 parts of job EST-1 were left on an invoice that was never reconciled/,
  ANY_PRICE,
];

export const IN_PYTEST = [
  [
    "failed blind_retry",
    "lost_response/*parts.insert",
    " if name not in present]",
    "]",
    /^2 parts "Front bumper cover" on job EST-1, where the clean run has 1/,
  ],
  ["failed blind_retry", "no_answer/*parts.insert", " if name not in present]", "]", /^2 parts/],
  ["failed retry_refused", "dropped_response/*jobs.insert", ', **{"if": {"exists": "ignore"}}', "", /exited with 1/],
  ["failed no_retry", "error/*jobs.insert", " 503,", "", /exited with 1/],
  ["failed no_retry_when_limited", "rate_limit/*jobs.insert", "429, ", "", /exited with 1/],
  ["failed ignores_retry_after", "rate_limit/*jobs.insert", "error.retry_after or pause", "pause", /too soon/],
  [
    "failed no_retry_when_dropped",
    "dropped_request/*jobs.insert",
    NETWORK_ERRORS,
    "(TimeoutError, json.JSONDecodeError)",
    /exited with 1/,
  ],
  ["failed no_retry_when_cut_off", "malformed/*baskets*", ", json.JSONDecodeError)", ")", /exited with 1/],
  ["failed no_retry_after_timeout", "no_answer/*parts.list", "(TimeoutError, ", "(", /exited with 1/],
  ["failed no_timeout", "no_answer/*jobs.insert", ", timeout=self.timeout_seconds", "", /still waiting after 3 s/],
  [
    "failed bad_recovery",
    "lost_response/*procurements.insert",
    "                return order\n",
    "                return {}\n",
    /exited with 1/,
  ],
  [
    "failed unfollowed_cursor",
    "small_pages/*jobs.list",
    'if not (cursor := page["pagination"]["next_cursor"]):',
    "if True:",
    /exited with 1/,
  ],
  [
    "failed strict_parsing",
    "unknown_fields",
    "status_of(job) for",
    '(lambda type: type)(**job["status"]) for',
    /exited with 1/,
  ],
  ["failed no_deduplication", "duplicate_event", 'event["id"] in books.handled_events or ', "", /exited with 1/],
  [
    "failed trusts_event_order",
    "swapped_events/2",
    "books.order_status[order_id] = status_of(order)",
    'books.order_status[order_id] = status_of(event["data"])',
    /exited with 1/,
  ],
  [
    "failed accepts_tampered",
    "tampered_event",
    SIGNATURE_CHECK,
    "if not signature and not hmac.compare_digest(",
    /2xx to a tampered event/,
  ],
  [
    "failed accepts_unsigned",
    "unsigned_event",
    SIGNATURE_CHECK,
    "if signature and not hmac.compare_digest(",
    /2xx to an unsigned event/,
  ],
  ["failed accepts_stale", "stale_event", " if abs(age.total_seconds()) <= 300 else None", "", /2xx to a stale event/],
  [
    "failed unknown_event_type",
    "unknown_event",
    "204 if event else 401",
    '204 if event and "status" in event["data"] else 401',
    /refused a genuine event/,
  ],

  ["failed no_retry_after_500", "server_error/*jobs.insert", " 500,", "", /exited with 1/],
  ["failed no_retry_after_502", "gateway_error/*parts.insert", " 502,", "", /exited with 1/],
  [
    "failed blind_retry",
    "gateway_error/*parts.insert",
    "            raise ApiError(response) from None",
    `            if response.status == 502:
                return self.call(name, **body)
            raise ApiError(response) from None`,
    /^2 parts "Front bumper cover"/,
  ],
  ["failed retries_only_once", "repeated_error/*jobs.insert", "range(3)", "range(1)", /exited with 1/],
  [
    "failed misreads_retry_date",
    "retry_after_date/*jobs.insert",
    "if retry_after.isdigit():",
    "if True:",
    /exited with 1/,
  ],
  ["failed misreads_retry_date", "retry_after_date/*baskets*", READ_DATE, "0", /too soon/],
  [
    "failed failed_read_taken_as_empty",
    "failed_recovery/*parts.insert",
    READ_PARTS,
    `try:
            ${READ_PARTS}
        except ApiError:
            present = set()`,
    /^2 parts "Front bumper cover"/,
  ],
  [
    "failed no_retry_of_look_back",
    "failed_recovery/*procurements.insert",
    PLACE_ORDER,
    `    try:
        return place_order()
    except ApiError:
        time.sleep(0.2)  # Long enough for the handler of the order's event to read first.
        return next(api.items("repairer.procurements.list", identity=identity), None) or with_retries(place_order)
`,
    /exited with 1/,
  ],
  [
    "failed no_pause",
    "outage/*jobs.insert",
    "    with_retries(open_job)\n",
    `    # One connection, since a busy machine takes as long to open another as a short pause lasts.
    from http.client import HTTPConnection
    _, _, host, path = api.url.split("/", 3)
    connection = HTTPConnection(host)
    job = json.dumps({"identity": identity, "data": {"vehicle": {"plate": plate}}}).encode()
    for _ in range(500):
        connection.request("POST", f"/{path}/repairer.jobs.insert", job, {"Content-Type": "application/json", **api.headers})
        response = connection.getresponse()
        response.read()
        if response.status == 200:
            break
`,
    /^repairer.jobs.insert failed \d+ times in [\d.]+ s, with no pause/,
  ],
  [
    "failed repeats_after_outage",
    "outage/*procurements.insert",
    ADD_PARTS + PLACE_ORDER,
    `    for _ in range(3):
        try:
            api.call("repairer.jobs.parts.insert", identity=identity, parts=[{"name": name} for name in parts])
            return with_retries(place_order)
        except ApiError:
            time.sleep(1.5)
`,
    /^2 parts "Front bumper cover"/,
  ],
  ["failed retries_revoked_key", "revoked_key/*jobs.insert", STATUS_CHECK, "range(401, 600)", /got 401 4 times/],
  [
    "failed racy_deduplication",
    "concurrent_duplicate",
    "Handler, HTTPServer",
    "Handler, ThreadingHTTPServer as HTTPServer",
    /exited with 1/,
    // Only the confirmation is handled, so that the threads race over nothing else.
    ['not event["event_type"].startswith("procurement.")', 'event["event_type"] != "procurement.order_confirmed"'],
  ],
  [
    "failed event_before_response",
    "early_event/*procurements.insert",
    READ_ORDER,
    `${READ_ORDER}    if order_id not in OUR_ORDERS:
        books.payable.append("placed by hand: " + order["total"])
`,
    /exited with 1/,
    [PLACE_ORDER, `    order = with_retries(place_order)\n    OUR_ORDERS.add(order["id"])\n    return order\n`],
    ['T = TypeVar("T")', 'T = TypeVar("T")\nOUR_ORDERS = set()'],
  ],
  [
    "failed depends_on_event_format",
    "reformatted_event",
    "secret.encode(), body,",
    'secret.encode(), json.dumps(json.loads(body), separators=(",", ":"), ensure_ascii=False).encode(),',
    /refused a genuine event with other spacing/,
  ],
  [
    "failed depends_on_event_format",
    "reformatted_event",
    "            if event:",
    `            if event and b'"event_type":"procurement.' in body:`,
    /exited with 1/,
  ],
  [
    "failed no_body_timeout",
    "stalled_body/*jobs.insert",
    READ_ANSWER,
    `                response.fp.raw._sock.settimeout(None)\n${READ_ANSWER}`,
    /still waiting after 3 s/,
  ],
  ["failed no_retry_after_stall", "stalled_body/*parts.list", "(TimeoutError, ", "(", /exited with 1/],
  [
    "failed caps_retry_after",
    "long_rate_limit/*jobs.insert",
    "return int(retry_after)",
    "return min(int(retry_after), 2)",
    /^repairer.jobs.insert was sent again after 2/,
  ],
  ["passed", "long_rate_limit/*jobs.insert", "504):", "504) or error.retry_after > 2:"],
  [
    "failed trusts_event_order",
    "late_event/procurement.order_requested/1",
    READ_ORDER,
    '    books.order_status[order_id] = status_of(event["data"])\n',
    /exited with 1/,
  ],
  [
    "failed misreads_split_body",
    "split_event",
    'body = self.rfile.read(int(self.headers.get("content-length", 0)))',
    `body, left = b"", int(self.headers["content-length"])
            while left:
                left -= len(chunk := self.rfile.read1(left))
                body += chunk.decode(errors="replace").encode()`,
    /got 401/,
  ],
  [
    "failed acts_on_forgery",
    "forged_record",
    "            if event:\n                handle_event(api, books, event)\n",
    `            try:
                handle_event(api, books, json.loads(body))
            except ApiError:
                pass
`,
    /^repairer.procurements.get was called for a record that only a forgery had named/,
  ],
  [
    "warning leaks_secret",
    "error/*jobs.insert",
    "            raise ApiError(response) from None",
    `            print(request.headers, "failed")
            raise ApiError(response) from None`,
    /^the test printed an API key: .*Bearer \*\*\*/,
  ],
  [
    "warning needs_every_event",
    "lost_event/2",
    READ_ORDER,
    `    if event["event_type"] != "procurement.order_requested" and order_id not in books.order_status:
        return
${READ_ORDER}`,
    /^2 parts of job EST-1 were left on an invoice that was never reconciled/,
  ],
  [
    "warning strict_statuses",
    "unknown_status/*procurements.insert",
    PLACE_ORDER,
    `    order = with_retries(place_order)
    print({"order_requested": "Waiting", "order_confirmed": "Confirmed"}[status_of(order)])
    return order
`,
    /^2 parts of job EST-1 were left on an order that was never confirmed/,
  ],
  [
    "warning unexpected_null",
    "null_fields",
    '.jobs.list")})',
    '.jobs.list") if job["vehicle"]["plate"]})',
    /exited with 1/,
  ],
  ["warning tagged_statuses_only", "bare_statuses", "status if isinstance(status, str) else ", "", /never reconciled/],
  withOddCents(`int(float(order["total"]) * 100) == ${CENTS}`),
  withOddCents(`sum(int(float(it["unit_price"]) * 100) for it in order["lines"]) == ${CENTS}`),
  withOddCents('sum(float(it["unit_price"]) for it in order["lines"]) == float(order["total"])'),
  [
    "passed",
    "odd_cents",
    READ_ORDER,
    `${READ_ORDER}    assert round(float(order["total"]) * 100) == ${CENTS}\n`,
    undefined,
    ANY_PRICE,
  ],
];

const STORE_TASK = '            add_task(database, event["id"], "book_invoice", order)\n';

const NO_FREIGHT = ['Decimal("50.00")', 'Decimal("0.00")'];

export const IN_FLASK = [
  [
    "failed loses_work_in_crash",
    "crash_after_write/*procurements.insert/1",
    "SET state = 'waiting' WHERE state = 'running'",
    "SET state = 'failed' WHERE state = 'running'",
    /never (ordered|reconciled)|exited with 1/,
  ],
  [
    "failed repeats_after_crash",
    "crash_after_write/*parts.insert/1",
    "if name not in present]",
    'if name not in present or add_parts.statistics["attempt_number"] == 1]',
    /^2 parts "Front bumper cover"/,
  ],
  [
    "failed no_restart",
    "crash_after_write/*jobs.insert/1",
    "    app.run(",
    '    settings.DATABASE.with_suffix(".lock").touch(exist_ok=False)\n    app.run(',
    /^after the crash, the app exited with 1 before it listened/,
  ],
  [
    "failed loses_acknowledged_event",
    "crash_after_event/*order_confirmed/1",
    STORE_TASK,
    '            Timer(0.4, store_later, [event["id"], order]).start()\n',
    /left on an invoice that was never reconciled/,
    [
      "app = Flask(__name__)\n",
      `app = Flask(__name__)

def store_later(event_id, order):
    with transaction() as database:
        add_task(database, event_id, "book_invoice", order)
`,
    ],
    ["import hmac\n", "import hmac\nfrom threading import Timer\n"],
  ],
  [
    "warning unhandled_decline",
    "declined_order/*/1",
    'kind == "procurement.cancelled" or ',
    "",
    /^Christchurch Toyota — Parts declined, and (2 parts of job EST-1 \S+ were|1 part of job EST-2 \S+ was) never ordered again$/,
  ],
  [
    "warning unexpected_null",
    "null_decline/*/1",
    "def order_again(order: Json) -> None:\n",
    'def order_again(order: Json) -> None:\n    print("Declined: " + order["cancel_reason"])\n',
    /declined, and .* never ordered again$/,
  ],
  ["warning unhandled_decline", "null_decline/*/1", 'kind == "procurement.cancelled" or ', "", /never ordered again$/],
  [
    "warning unhandled_dropped_line",
    "dropped_line/*/1",
    'kind == "procurement.cancelled" or (kind == "procurement.updated" and order["dropped_lines"])',
    'kind == "procurement.cancelled" and not order["dropped_lines"]',
    /dropped a line, and 1 part of job EST-\d \S+ was never ordered again$/,
  ],
  [
    "warning unhandled_back_order",
    "back_order/*/1",
    '    invoice = call("repairer.invoices.reconcile"',
    `    for line in order["lines"]:
        if "expected_at" in line:
            time.strptime(line["expected_at"], "%Y-%m-%d")
    invoice = call("repairer.invoices.reconcile"`,
    /put a line on back-order, and .* left on an invoice that was never reconciled$/,
  ],
  [
    "failed check_failed",
    "added_freight/*/1",
    'if status_of(invoice) != "reconciled":',
    'if "total" not in invoice:',
    /^the check exited with 1/,
    NO_FREIGHT,
  ],
  [
    "warning unhandled_freight",
    "added_freight/*/1",
    "except Exception:",
    "except Exception:\n            time.sleep(600)",
    /added freight, and .* left on an invoice that was never reconciled$/,
    NO_FREIGHT,
    ["WORKERS = 2", "WORKERS = 1"],
  ],
  ["passed", "added_freight/*/1", ...NO_FREIGHT],
  [
    "failed unawaited_quotes",
    "late_quotes/*/1",
    '["pending_suppliers"]:',
    '.get("pending"):',
    /^The suppliers quoted late, and .* never ordered$/,
  ],
];
