package main

import (
	"encoding/json"
	"net/http"
	"os"
	"sync"
)

type App struct {
	Store
	api   *Client
	bells sync.Map // For each reference, the channel that wakes its worker.
}

func serve() error {
	books, err := loadBooks()
	if err != nil {
		return err
	}
	app := &App{Store: Store{Books: books}, api: newClient(false)}
	for _, job := range books.Jobs {
		if job.State == working && !is("no_resume_at_start") {
			go app.work(job)
		}
	}
	http.HandleFunc("/estimates", app.takeEstimate)
	http.HandleFunc("/resume", app.resume)
	http.HandleFunc("/books", app.showBooks)
	http.HandleFunc("/webhooks", app.receive)
	return http.ListenAndServe("127.0.0.1:"+os.Getenv("PORT"), nil)
}

// takeEstimate is safe to repeat: a known reference changes nothing.
func (a *App) takeEstimate(w http.ResponseWriter, r *http.Request) {
	var e Estimate
	err := json.NewDecoder(r.Body).Decode(&e)
	if err != nil || e.Reference == "" || e.Plate == "" || len(e.Parts) == 0 {
		http.Error(w, "an estimate needs a reference, a plate and parts", http.StatusBadRequest)
		return
	}
	a.update(func() {
		if a.Jobs[e.Reference] == nil {
			job := &Job{Estimate: e, State: working, NoOffer: map[string]bool{}, Orders: map[string]*Order{}}
			a.Jobs[e.Reference] = job
			go a.work(job)
		}
	})
	w.WriteHeader(http.StatusAccepted)
}

// resume is for a person who has dealt with whatever stopped a job.
func (a *App) resume(w http.ResponseWriter, r *http.Request) {
	reference := r.PostFormValue("reference")
	a.update(func() {
		job := a.Jobs[reference]
		if job == nil || job.State == working || job.State == done {
			http.Error(w, "no stopped job has this reference", http.StatusConflict)
			return
		}
		job.State, job.Note, job.NoOffer = working, "", map[string]bool{}
		for _, order := range job.Orders {
			order.Held = false
		}
		go a.work(job)
	})
}

func (a *App) showBooks(w http.ResponseWriter, _ *http.Request) {
	a.Lock()
	data, _ := json.Marshal(a.Books)
	a.Unlock()
	w.Header().Set("Content-Type", "application/json")
	w.Write(data)
}
