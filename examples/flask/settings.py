"""What the app takes from its environment."""

import os
from decimal import Decimal
from pathlib import Path

PORT = int(os.environ.get("PORT", "5000"))
DATABASE = Path(os.environ.get("RAILS_SANDBOX_RUN_DIR", ".")) / "shop.sqlite"

API_URL = os.environ["RAILS_SANDBOX_URL"]
API_KEY = os.environ["RAILS_SANDBOX_REPAIRER_API_KEY"]
INTEGRATION_ID = os.environ["RAILS_SANDBOX_REPAIRER_INTEGRATION_ID"]
WEBHOOK_SECRET = os.environ["RAILS_SANDBOX_REPAIRER_WEBHOOK_SECRET"]

# A drill leaves each call unanswered once. This and a pause must fit well within the test's own deadline.
TIMEOUT_SECONDS = float(os.environ.get("TIMEOUT_SECONDS", "3"))
FIRST_PAUSE_SECONDS = 0.5
POLL_SECONDS = 0.2
WORKERS = 2
FREIGHT_LIMIT = Decimal("50.00")
