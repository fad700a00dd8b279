package main

import (
	"context"
	"fmt"
	"net/http"
)

// Freight up to this much costs less than the phone call to dispute it.
const smallFreight Cents = 5000

func toSettle(o *Order) bool { return o.Status == confirmed && !o.Settled && !o.Held }

// settle reconciles a confirmed order's invoice, and books it or holds it.
func (a *App) settle(ctx context.Context, job *Job, order Order) (err error) {
	if is("settled_before_booking") {
		a.update(func() { job.Orders[order.ID].Settled = true })
		defer a.update(func() { job.Orders[order.ID].Settled = err == nil && !job.Orders[order.ID].Held })
	}
	var invoice Invoice
	in := object{"procurement_id": order.ID}
	if err := a.api.call(ctx, "repairer.invoices.reconcile", in, &invoice); err != nil {
		return err
	}
	if invoice.Status == "disputed" && onlySmallFreight(invoice) {
		in["total"], in["revision"] = invoice.Total, invoice.Revision
		err := a.api.call(ctx, "repairer.invoices.accept", in, &invoice)
		if refusal(err) == http.StatusConflict {
			// Not wrapped, so that the next pass reconciles the new revision.
			return fmt.Errorf("the invoice has changed: %v", err)
		}
		if err != nil {
			return err
		}
	}
	switch invoice.Status {
	case "reconciled":
		a.book(job, order, invoice)
	case "disputed":
		a.update(func() { job.Orders[order.ID].Held = !job.Orders[order.ID].Settled })
	default:
		return fmt.Errorf("the invoice of order %s has the status %q", order.ID, invoice.Status)
	}
	return nil
}

func onlySmallFreight(invoice Invoice) bool {
	return len(invoice.Discrepancies) == 1 && invoice.Discrepancies[0].Kind == "freight" && invoice.Freight <= smallFreight
}

// book checks and writes under one lock, so an invoice can't be booked twice.
func (a *App) book(job *Job, order Order, invoice Invoice) {
	amount := invoice.Total
	if is("books_order_total") {
		amount = order.Total
	}
	a.update(func() {
		job.Orders[order.ID].Settled, job.Orders[order.ID].Held = true, false
		for _, entry := range a.Ledger {
			if entry.OrderID == order.ID && !is("check_then_book_race") {
				return
			}
		}
		a.Ledger = append(a.Ledger, Entry{job.Reference, order.ID, invoice.ID, int64(amount)})
	})
}

// booked adds up what the ledger has for these orders.
func (b *Books) booked(orders []Procurement) (cents int64) {
	for _, order := range orders {
		for _, entry := range b.Ledger {
			if entry.OrderID == order.ID {
				cents += entry.Cents
			}
		}
	}
	return cents
}
