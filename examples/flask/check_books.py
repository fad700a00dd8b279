"""What must hold after any trouble, finished or not. The drill runs it with: --check 'python check_books.py'"""

from database import transaction
from parts_api import call
from records import status_of

with transaction() as database:
    entries = database.execute("SELECT order_id, total FROM payables").fetchall()

order_ids = [order_id for order_id, _ in entries]
for order_id, total in entries:
    invoice = call("repairer.invoices.get", procurement_id=order_id)
    assert status_of(invoice) == "reconciled", f"order {order_id} is booked, but its invoice is {status_of(invoice)}"
    assert total == invoice["total"], f"order {order_id} is booked at {total}, but its invoice is for {invoice['total']}"
    assert order_ids.count(order_id) == 1, f"order {order_id} is booked twice"
