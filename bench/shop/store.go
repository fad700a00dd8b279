package main

import (
	"encoding/json"
	"errors"
	"log"
	"os"
	"path/filepath"
	"sync"
)

// The states of a job. Only a working job has a worker.
const (
	working     = "working"
	done        = "done"
	needsPerson = "needs_person"
	failed      = "failed"
)

type Estimate struct {
	Reference string         `json:"reference"`
	Customer  string         `json:"customer"`
	Plate     string         `json:"plate"`
	Parts     []EstimatePart `json:"parts"`
}

type EstimatePart struct {
	Name    string `json:"name"`
	Genuine bool   `json:"genuine"` // The maker's own part is preferred, whatever it costs.
}

type Job struct {
	Estimate
	State     string            `json:"state"`
	Note      string            `json:"note"`
	ID        string            `json:"id"`
	PartIDs   []string          `json:"part_ids"` // In the estimate's order, and nil until added.
	NoOffer   map[string]bool   `json:"no_offer"`
	Orders    map[string]*Order `json:"orders"`
	CostCents int64             `json:"cost_cents"` // What the insurer is billed, once done.
}

type Order struct {
	Procurement
	Answered bool `json:"answered"` // The supplier confirmed or cancelled, so polling can stop.
	Settled  bool `json:"settled"`
	Held     bool `json:"held"` // Its invoice is disputed, and waits for a person.
}

type Entry struct {
	Reference string `json:"reference"`
	OrderID   string `json:"order_id"`
	InvoiceID string `json:"invoice_id"`
	Cents     int64  `json:"cents"`
}

// Books is all that the shop must remember.
type Books struct {
	Jobs   map[string]*Job `json:"jobs"`
	Ledger []Entry         `json:"ledger"`
	Events map[string]bool `json:"events"`
}

// Store keeps the books in one file, so that each change is all or nothing.
type Store struct {
	sync.Mutex
	Books
}

func booksPath() string { return filepath.Join(os.Getenv("RAILS_SANDBOX_RUN_DIR"), "shop.json") }

func loadBooks() (Books, error) {
	books := Books{Jobs: map[string]*Job{}, Events: map[string]bool{}}
	data, err := os.ReadFile(booksPath())
	if errors.Is(err, os.ErrNotExist) {
		return books, nil
	}
	if err == nil {
		err = json.Unmarshal(data, &books)
	}
	return books, err
}

// update makes a change and saves it. A failed save ends the app, since it
// would otherwise act on something that a restart forgets.
func (s *Store) update(change func()) {
	s.Lock()
	defer s.Unlock()
	change()
	if err := s.save(); err != nil {
		log.Fatalf("saving the books: %v", err)
	}
}

func (s *Store) save() error {
	file, err := os.Create(booksPath() + ".new")
	if err != nil {
		return err
	}
	defer file.Close()
	if err := json.NewEncoder(file).Encode(s.Books); err != nil {
		return err
	}
	if err := file.Sync(); err != nil {
		return err
	}
	return os.Rename(file.Name(), booksPath())
}

// ordersWhere gives copies, so that the caller needs no lock.
func (s *Store) ordersWhere(job *Job, match func(*Order) bool) (found []Order) {
	s.Lock()
	defer s.Unlock()
	for _, order := range job.Orders {
		if match(order) {
			found = append(found, *order)
		}
	}
	return found
}

// track stores a view of an order unless it is older than ours. Views come in
// any order, but an answer is final and a dropped line never returns.
func (job *Job) track(view Procurement) {
	answered := view.Status == confirmed || view.Status == cancelled
	if !answered {
		view.Status = requested // A status that we don't know is no answer yet.
	}
	order := job.Orders[view.ID]
	if order == nil {
		order = &Order{}
		job.Orders[view.ID] = order
	}
	if answered || !order.Answered && len(view.DroppedLines) >= len(order.DroppedLines) {
		order.Procurement, order.Answered = view, answered
	}
}
