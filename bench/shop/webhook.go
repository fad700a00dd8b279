package main

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"io"
	"log"
	"net/http"
	"os"
	"strings"
	"time"
)

type Event struct {
	ID        string
	Type      string `json:"event_type"`
	Timestamp time.Time
	Data      json.RawMessage
}

func signed(body []byte, signature string) bool {
	if signature == "" && is("unsigned_event_accepted") {
		return true
	}
	mac := hmac.New(sha256.New, []byte(os.Getenv("RAILS_SANDBOX_REPAIRER_WEBHOOK_SECRET")))
	mac.Write(body)
	return hmac.Equal([]byte(signature), []byte(base64.StdEncoding.EncodeToString(mac.Sum(nil))))
}

// settlesInHandler says whether invoices are booked before an event is answered.
func settlesInHandler() bool { return is("synchronous_webhooks") || is("check_then_book_race") }

func (a *App) receive(w http.ResponseWriter, r *http.Request) {
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, 1<<20))
	if is("polling_only") {
		return
	}
	if err != nil || !signed(body, r.Header.Get("partly-hmac-sha256")) {
		http.Error(w, "bad signature", http.StatusUnauthorized)
		if !is("no_return_after_refusal") {
			return
		}
	}
	var event Event
	if json.Unmarshal(body, &event) != nil || time.Since(event.Timestamp).Abs() > 5*time.Minute {
		http.Error(w, "unreadable or stale event", http.StatusBadRequest)
		return
	}
	// Other events are acknowledged, or they would come again and again.
	var view Procurement
	if !strings.HasPrefix(event.Type, "procurement.") || json.Unmarshal(event.Data, &view) != nil {
		return
	}
	job := a.jobByID(view.JobID)
	if job == nil || a.seen(event.ID) {
		return
	}
	if is("doorbell_webhooks") {
		a.ring(job)
		return
	}
	a.update(func() {
		job.track(view)
		// An order_requested event only echoes our own call.
		if is("late_event_overwrites") && event.Type != "procurement.order_requested" {
			job.Orders[view.ID].Procurement = view
		}
		if !settlesInHandler() {
			a.Events[event.ID] = true
		}
	})
	defer a.ring(job)
	if settlesInHandler() && view.Status == confirmed {
		for _, order := range a.ordersWhere(job, func(o *Order) bool { return o.ID == view.ID && toSettle(o) }) {
			if err := a.settle(r.Context(), job, order); err != nil {
				log.Printf("%s: %v", job.Reference, err)
				http.Error(w, "send it again later", http.StatusServiceUnavailable)
				return
			}
		}
		a.update(func() { a.Events[event.ID] = true })
	}
}

func (a *App) seen(id string) bool {
	a.Lock()
	seen := a.Events[id]
	if seen && is("lock_kept_on_duplicate") {
		return true
	}
	a.Unlock()
	return seen
}

// jobByID goes by the job, since an event can come before its order's answer does.
func (a *App) jobByID(id string) *Job {
	a.Lock()
	defer a.Unlock()
	for _, job := range a.Jobs {
		if id != "" && job.ID == id {
			return job
		}
	}
	return nil
}
