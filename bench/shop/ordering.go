package main

import (
	"context"
	"fmt"
	"log"
	"net/http"
)

// open makes the job and its parts in the API, if they aren't there yet.
func (a *App) open(ctx context.Context, job *Job) error {
	if job.ID == "" {
		in := byReference(job.Reference)
		in["if"] = object{"exists": "ignore"}
		in["data"] = object{"job_number": job.Reference + " " + job.Customer, "vehicle": object{"plate": job.Plate}}
		var made struct{ ID string }
		if err := a.api.call(ctx, "repairer.jobs.insert", in, &made); err != nil {
			return err
		}
		a.update(func() { job.ID = made.ID })
	}
	if job.PartIDs != nil {
		return nil
	}
	// A repeat would add the parts again, so look first. One call adds them all or none.
	var parts struct{ Items []struct{ ID string } }
	in, tries := byReference(job.Reference), 1
	if is("trusts_idempotency_key") {
		tries = 3
	} else if err := a.api.call(ctx, "repairer.jobs.parts.list", in, &parts); err != nil {
		return err
	}
	if len(parts.Items) == 0 {
		var lines []object
		for _, part := range job.Parts {
			lines = append(lines, object{"name": part.Name})
		}
		in["parts"] = lines
		if err := a.api.try(ctx, tries, "repairer.jobs.parts.insert", in, &parts); err != nil {
			return err
		}
		if is("trusts_idempotency_key") {
			if err := a.api.call(ctx, "repairer.jobs.parts.list", byReference(job.Reference), &parts); err != nil {
				return err
			}
		}
	}
	a.update(func() {
		job.PartIDs = []string{}
		for _, part := range parts.Items {
			job.PartIDs = append(job.PartIDs, part.ID)
		}
	})
	return nil
}

// unordered gives the parts that are on no live order, and whether each should be genuine.
func (a *App) unordered(job *Job) map[string]bool {
	parts := map[string]bool{}
	for i, id := range job.PartIDs {
		parts[id] = i < len(job.Parts) && job.Parts[i].Genuine
	}
	for _, order := range a.ordersWhere(job, func(o *Order) bool { return o.Status != cancelled }) {
		for _, line := range order.Lines {
			delete(parts, line.PartID)
		}
		if is("dropped_line_ignored") {
			for _, line := range order.DroppedLines {
				delete(parts, line.PartID)
			}
		}
	}
	return parts
}

func (a *App) toBuy(job *Job) map[string]bool {
	parts := a.unordered(job)
	for id := range job.NoOffer {
		delete(parts, id)
	}
	return parts
}

// buy orders the missing parts, with one order for each supplier.
func (a *App) buy(ctx context.Context, job *Job) error {
	if len(a.toBuy(job)) == 0 {
		return nil
	}
	// An earlier order may have gone through although we never saw its answer.
	if _, err := a.refresh(ctx, job); err != nil {
		return err
	}
	wanted := a.toBuy(job)
	if len(wanted) == 0 {
		return nil
	}
	var basket struct {
		Offers  []Offer
		Pending []object `json:"pending_suppliers"`
	}
	if err := a.api.call(ctx, "repairer.jobs.baskets.latest.get", byReference(job.Reference), &basket); err != nil {
		return err
	}
	if len(basket.Pending) > 0 && !is("pending_quotes_ignored") {
		return errQuotesPending
	}
	declined := a.declined(job)
	bySupplier := map[string][]string{}
	for part, genuine := range wanted {
		if offer := bestOffer(basket.Offers, part, genuine, declined); offer != nil {
			bySupplier[offer.SupplierID] = append(bySupplier[offer.SupplierID], offer.ID)
		} else {
			a.update(func() { job.NoOffer[part] = true })
		}
	}
	for _, offers := range bySupplier {
		if err := a.place(ctx, job, offers); err != nil {
			return err
		}
	}
	return nil
}

type source struct{ supplier, part string }

// declined says who has turned down which part, since the basket still offers it.
func (a *App) declined(job *Job) map[source]bool {
	sources := map[source]bool{}
	for _, order := range a.ordersWhere(job, func(o *Order) bool { return o.Status == cancelled }) {
		if order.CancelReason != nil || is("nil_cancel_reason") {
			log.Printf("%s: order %s was cancelled: %q", job.Reference, order.ID, *order.CancelReason)
		}
		for _, line := range order.Lines {
			sources[source{order.SupplierID, line.PartID}] = true
		}
	}
	return sources
}

// bestOffer takes the maker's own part if that is wanted and on offer, or else the cheapest.
func bestOffer(offers []Offer, part string, genuine bool, declined map[source]bool) (best *Offer) {
	for i, offer := range offers {
		if offer.PartID != part || declined[source{offer.SupplierID, part}] {
			continue
		}
		if genuine && offer.Condition == "oem" {
			return &offers[i]
		}
		if best == nil || offer.UnitPrice < best.UnitPrice {
			best = &offers[i]
		}
	}
	return best
}

func (a *App) place(ctx context.Context, job *Job, offers []string) error {
	in, tries := byReference(job.Reference), 1
	in["offer_ids"] = offers
	if is("repeats_order_then_looks") {
		tries = 3
	}
	var view Procurement
	err := a.api.try(ctx, tries, "repairer.procurements.insert", in, &view)
	if refusal(err) == http.StatusUnprocessableEntity {
		// Not wrapped, so that the next pass looks at the orders and the basket again.
		return fmt.Errorf("the offers are taken or gone: %v", err)
	}
	if err == nil {
		a.update(func() { job.track(view) })
	}
	return err
}
