package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"time"
)

// test takes two estimates from the front desk to the ledger.
func test() error {
	sandbox, app := os.Getenv("RAILS_SANDBOX_URL"), os.Getenv("RAILS_SANDBOX_APP_URL")
	deadline := time.Now().Add(8 * time.Second)
	subscription := object{"integration_id": os.Getenv("RAILS_SANDBOX_REPAIRER_INTEGRATION_ID"), "url": app + "/webhooks"}
	if err := request("POST", sandbox+"/__webhooks/subscribe", subscription, nil); err != nil {
		return err
	}
	if err := request("POST", sandbox+"/__sandbox/autopilot.set", object{"supplier": object{"confirms_after_seconds": 0}}, nil); err != nil {
		return err
	}

	run := fmt.Sprintf("EST-%d", time.Now().UnixNano())
	estimates := []Estimate{
		{run + "-A", "Hēmi Pōtae", "LTR482", []EstimatePart{{"Front bumper cover", false}, {"Grille", false}, {"Headlamp – left", true}}},
		{run + "-B", "Zoë Müller", "MQD317", []EstimatePart{{"Bonnet", false}, {"RH front guard", false}, {"Radiator", true}}},
	}
	for _, estimate := range estimates {
		if err := eventually(deadline, func() error { return request("POST", app+"/estimates", estimate, nil) }); err != nil {
			return err
		}
	}
	var books Books
	err := eventually(deadline, func() error {
		books = Books{}
		if err := request("GET", app+"/books", nil, &books); err != nil {
			return err
		}
		for _, estimate := range estimates {
			if job := books.Jobs[estimate.Reference]; job == nil || job.State == working {
				return fmt.Errorf("%s did not finish in time", estimate.Reference)
			}
		}
		return nil
	})
	if err != nil {
		return err
	}

	a := &audit{api: newClient(true)}
	for _, estimate := range estimates {
		ref, job := estimate.Reference, books.Jobs[estimate.Reference]
		a.expect(job.State == done, "%s: %s, %s", ref, job.State, job.Note)
		a.expect(job.Customer == estimate.Customer, "%s: the customer is %q", ref, job.Customer)
		lines, cents := 0, int64(0)
		for _, order := range job.Orders {
			if order.Status == confirmed {
				lines += len(order.Lines)
			}
		}
		for _, entry := range books.Ledger {
			if entry.Reference == ref {
				cents += entry.Cents
			}
		}
		a.expect(lines == len(estimate.Parts), "%s: %d of %d parts are confirmed", ref, lines, len(estimate.Parts))
		a.expect(cents > 0 && cents == job.CostCents, "%s: costs %d cents, with %d in the ledger", ref, job.CostCents, cents)
		if job.State == done {
			a.doneJob(job)
		}
	}
	return a.result()
}

func eventually(deadline time.Time, attempt func() error) error {
	for {
		if err := attempt(); err == nil || time.Now().After(deadline) {
			return err
		}
		time.Sleep(25 * time.Millisecond)
	}
}

func request(verb, url string, in, out any) error {
	var body bytes.Buffer
	if in != nil {
		if err := json.NewEncoder(&body).Encode(in); err != nil {
			return err
		}
	}
	req, err := http.NewRequest(verb, url, &body)
	if err != nil {
		return err
	}
	req.Header.Set("Content-Type", "application/json")
	resp, err := (&http.Client{Timeout: 2 * time.Second}).Do(req)
	if err != nil {
		return err
	}
	defer resp.Body.Close()
	if resp.StatusCode/100 != 2 {
		return fmt.Errorf("%s %s: %s", verb, url, resp.Status)
	}
	if out == nil {
		return nil
	}
	return json.NewDecoder(resp.Body).Decode(out)
}
