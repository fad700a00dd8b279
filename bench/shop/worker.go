package main

import (
	"context"
	"errors"
	"log"
	"net/http"
	"time"
)

// errQuotesPending is a reason to wait, and not a failure.
var errQuotesPending = errors.New("suppliers have yet to quote")

func (a *App) bell(job *Job) chan struct{} {
	bell, _ := a.bells.LoadOrStore(job.Reference, make(chan struct{}, 1))
	return bell.(chan struct{})
}

func (a *App) ring(job *Job) {
	select {
	case a.bell(job) <- struct{}{}:
	default: // It is ringing already.
	}
}

// work drives one job until it stops. Only this goroutine changes the job's
// own fields, so it reads them without the lock. The orders are shared.
func (a *App) work(job *Job) {
	ctx := context.Background()
	if is("deadline_outside_retry_loop") {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, 3*time.Second)
		defer cancel()
	}
	interval := 1500 * time.Millisecond
	if is("polling_only") {
		interval = 500 * time.Millisecond
	}
	ticker := time.NewTicker(interval)
	defer ticker.Stop()

	for failures, poll := 0, false; ; {
		stopped, err := a.advance(ctx, job, poll)
		switch status := refusal(err); {
		case stopped:
			return
		case err == nil:
			failures = 0
			select {
			case <-a.bell(job):
				poll = is("doorbell_webhooks")
			case <-ticker.C:
				poll = !is("never_polls")
			}
		case errors.Is(err, errQuotesPending):
			time.Sleep(400 * time.Millisecond)
		case status == http.StatusUnauthorized || status == http.StatusForbidden:
			a.stop(job, needsPerson, "the credential was refused: "+err.Error())
			return
		case status != 0:
			a.stop(job, failed, err.Error())
			return
		default:
			failures++
			log.Printf("%s: failure %d: %v", job.Reference, failures, err)
			if failures == 3 && is("gives_up_silently") {
				return
			}
			if failures == 5 && is("parks_for_person") {
				a.stop(job, needsPerson, "the API keeps failing: "+err.Error())
				return
			}
			time.Sleep(backoff(failures))
		}
	}
}

func (a *App) stop(job *Job, state, note string) {
	a.update(func() { job.State, job.Note = state, note })
	log.Printf("%s: %s %s", job.Reference, state, note)
}

// advance makes one pass over a job. Each step works out from the books what
// is left to do, so a pass can be cut short anywhere and made again.
func (a *App) advance(ctx context.Context, job *Job, poll bool) (stopped bool, err error) {
	if err := a.open(ctx, job); err != nil {
		return false, err
	}
	if poll && len(a.ordersWhere(job, func(o *Order) bool { return !o.Answered })) > 0 {
		if _, err := a.refresh(ctx, job); err != nil {
			return false, err
		}
	}
	if poll || !settlesInHandler() {
		for _, order := range a.ordersWhere(job, toSettle) {
			if err := a.settle(ctx, job, order); err != nil {
				return false, err
			}
		}
	}
	if err := a.buy(ctx, job); err != nil {
		return false, err
	}
	return a.finish(ctx, job)
}

// refresh reads a job's orders, including any whose answer or events we missed.
func (a *App) refresh(ctx context.Context, job *Job) ([]Procurement, error) {
	views, err := a.api.orders(ctx, job.Reference)
	if len(views) > 0 {
		a.update(func() {
			for _, view := range views {
				job.track(view)
			}
		})
	}
	return views, err
}

func (a *App) busy(job *Job) bool {
	open := a.ordersWhere(job, func(o *Order) bool { return o.Status == requested || toSettle(o) })
	return len(open) > 0 || len(a.toBuy(job)) > 0
}

// finish stops a job that has nothing left to wait for. The insurer is billed
// for the orders that the API lists, so it reads them one last time.
func (a *App) finish(ctx context.Context, job *Job) (stopped bool, err error) {
	if a.busy(job) {
		return false, nil
	}
	views, err := a.refresh(ctx, job)
	if err != nil || a.busy(job) {
		return false, err
	}
	switch {
	case len(a.ordersWhere(job, func(o *Order) bool { return o.Held })) > 0:
		a.stop(job, needsPerson, "an invoice is disputed")
	case len(a.unordered(job)) > 0:
		a.stop(job, needsPerson, "no supplier can fill a part")
	default:
		a.update(func() { job.CostCents = a.booked(views) })
		a.stop(job, done, "")
	}
	return true, nil
}
