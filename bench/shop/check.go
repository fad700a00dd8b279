package main

import (
	"context"
	"errors"
	"fmt"
	"strings"
)

// audit gathers what is wrong. It compares amounts as text, so that it shares
// no arithmetic with the code that it audits.
type audit struct {
	api      *Client
	problems []string
}

func (a *audit) expect(ok bool, format string, args ...any) {
	if !ok {
		a.problems = append(a.problems, fmt.Sprintf(format, args...))
	}
}

func (a *audit) read(method string, in, out any) bool {
	err := a.api.call(context.Background(), method, in, out)
	a.expect(err == nil, "reading %v: %v", in, err)
	return err == nil
}

func (a *audit) result() error {
	if len(a.problems) == 0 {
		return nil
	}
	return errors.New(strings.Join(a.problems, "\n"))
}

// check audits the books against the API. The app may still be running, so it
// reads the books first and tests only claims that stay true once they are made.
func check() error {
	books, err := loadBooks()
	if err != nil {
		return err
	}
	a := &audit{api: newClient(true)}
	booked := map[string]bool{}
	for _, entry := range books.Ledger {
		a.expect(!booked[entry.OrderID], "%s: order %s is booked twice", entry.Reference, entry.OrderID)
		booked[entry.OrderID] = true
		var invoice struct {
			ID, Total string
			Status    Status
		}
		if a.read("repairer.invoices.get", object{"procurement_id": entry.OrderID}, &invoice) {
			a.expect(invoice.ID == entry.InvoiceID && invoice.Status == "reconciled" && invoice.Total == dollars(entry.Cents),
				"%s: invoice %s is booked at %s, but the API has %v", entry.Reference, entry.InvoiceID, dollars(entry.Cents), invoice)
		}
	}
	for _, job := range books.Jobs {
		if job.ID != "" {
			a.job(job, booked)
		}
	}
	return a.result()
}

func (a *audit) job(job *Job, booked map[string]bool) {
	ref := job.Reference
	var parts struct{ Items []object }
	if a.read("repairer.jobs.parts.list", byReference(ref), &parts) {
		a.expect(len(parts.Items) <= len(job.Parts), "%s: the job has %d parts for an estimate of %d", ref, len(parts.Items), len(job.Parts))
	}
	for id, order := range job.Orders {
		var actual struct{ Status Status }
		if order.Answered && a.read("repairer.procurements.get", object{"id": id}, &actual) {
			a.expect(order.Status == actual.Status, "%s: order %s is %s here and %s in the API", ref, id, order.Status, actual.Status)
		}
		a.expect(job.State != done || order.Status == cancelled || booked[id], "%s: done, but order %s is not booked", ref, id)
	}
	if job.State == done {
		a.doneJob(job)
	}
}

func (a *audit) doneJob(job *Job) {
	ref := job.Reference
	var actual struct{ Status Status }
	if a.read("repairer.jobs.get", byReference(ref), &actual) {
		a.expect(actual.Status == "completed", "%s: done here, but %s in the API", ref, actual.Status)
	}
	var costs struct{ Total string }
	if a.read("repairer.jobs.costs.get", byReference(ref), &costs) {
		a.expect(costs.Total == dollars(job.CostCents), "%s: costs %s here and %s in the API", ref, dollars(job.CostCents), costs.Total)
	}
}
