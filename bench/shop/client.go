package main

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/httputil"
	"os"
	"strconv"
	"sync"
	"time"
)

// Client calls the parts API as the repairer.
type Client struct {
	http     http.Client
	observer bool // The test and the audit read without disturbing the sandbox.

	mu         sync.Mutex
	quietUntil time.Time // A rate limit is on the credential, so all workers share it.
	failures   int
	openUntil  time.Time
}

func newClient(observer bool) *Client {
	c := &Client{observer: observer}
	if observer || !is("no_client_timeout") {
		c.http.Timeout = time.Second
	}
	return c
}

// APIError is an answer other than 200.
type APIError struct {
	Status int
	Body   string
}

func (e *APIError) Error() string { return fmt.Sprintf("%d %.200s", e.Status, e.Body) }

// refusal gives the status of an error that a repeat would only get again, or else 0.
func refusal(err error) int {
	var e *APIError
	if !errors.As(err, &e) || e.Status/100 != 4 {
		return 0
	}
	if e.Status == 408 || e.Status == 429 {
		if !is("rate_limit_is_permanent") {
			return 0
		}
	}
	return e.Status
}

// backoff doubles from 100 ms to 1.6 s.
func backoff(failures int) time.Duration {
	first := 100 * time.Millisecond
	if is("backoff_without_unit") {
		first = 100
	}
	if failures > 5 {
		failures = 5
	}
	return first << (failures - 1)
}

// call tries three times, so it is only for methods that are safe to repeat.
func (c *Client) call(ctx context.Context, method string, in, out any) error {
	return c.try(ctx, 3, method, in, out)
}

func (c *Client) try(ctx context.Context, tries int, method string, in, out any) error {
	payload, err := json.Marshal(in)
	if err != nil {
		return err
	}
	body := bytes.NewReader(payload)
	for n := 1; ; n++ {
		req, err := http.NewRequestWithContext(ctx, "POST", os.Getenv("RAILS_SANDBOX_URL")+"/api/2026-01/"+method, body)
		if err != nil {
			return err
		}
		req.Header.Set("Authorization", "Bearer "+os.Getenv("RAILS_SANDBOX_REPAIRER_API_KEY"))
		req.Header.Set("Partly-Integration-ID", os.Getenv("RAILS_SANDBOX_REPAIRER_INTEGRATION_ID"))
		req.Header.Set("Content-Type", "application/json")
		if c.observer {
			req.Header.Set("x-partifact-observer", "1")
		}
		if is("trusts_idempotency_key") && method == "repairer.jobs.parts.insert" {
			req.Header.Set("Idempotency-Key", fmt.Sprintf("%x", sha256.Sum256(payload)))
		}
		if err := c.admit(); err != nil {
			return err
		}
		err = c.send(req, out)
		c.count(err)
		if err == nil {
			return nil
		}
		if is("logs_api_key") && !c.observer {
			dump, _ := httputil.DumpRequest(req, false)
			log.Printf("request failed: %v\n%s", err, dump)
		}
		if n == tries || refusal(err) != 0 {
			return fmt.Errorf("%s: %w", method, err)
		}
		time.Sleep(backoff(n))
		if !is("retry_sends_drained_body") {
			body = bytes.NewReader(payload)
		}
	}
}

func (c *Client) send(req *http.Request, out any) error {
	resp, err := c.http.Do(req)
	if err != nil {
		return err
	}
	defer resp.Body.Close()
	if until := retryAfter(resp.Header.Get("Retry-After")); !until.IsZero() {
		c.mu.Lock()
		if until.After(c.quietUntil) {
			c.quietUntil = until
		}
		c.mu.Unlock()
	}
	data, err := io.ReadAll(resp.Body)
	if err != nil {
		return err
	}
	if resp.StatusCode != http.StatusOK {
		return &APIError{resp.StatusCode, string(data)}
	}
	if is("decode_error_shadowed") {
		if err := json.Unmarshal(data, out); err != nil {
			log.Printf("decoding the answer: %v", err)
		}
		return err
	}
	return json.Unmarshal(data, out)
}

// retryAfter reads seconds or a date, and gives the zero time for anything else.
func retryAfter(header string) time.Time {
	if is("retry_after_as_duration") {
		wait, _ := time.ParseDuration(header)
		return time.Now().Add(wait)
	}
	if seconds, err := strconv.Atoi(header); err == nil {
		return time.Now().Add(time.Duration(seconds) * time.Second)
	}
	date, _ := http.ParseTime(header)
	return date
}

// admit waits out a rate limit, which another worker may extend meanwhile.
func (c *Client) admit() error {
	for {
		c.mu.Lock()
		wait, open := time.Until(c.quietUntil), time.Now().Before(c.openUntil)
		c.mu.Unlock()
		if open {
			return errors.New("the circuit breaker is open")
		}
		if wait <= 0 {
			return nil
		}
		time.Sleep(wait)
	}
}

// count feeds the circuit breaker. A refusal shows that the API is up.
func (c *Client) count(err error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if err == nil || refusal(err) != 0 {
		c.failures = 0
	} else if c.failures++; c.failures >= 3 && is("circuit_breaker") {
		c.openUntil = time.Now().Add(4 * time.Second)
	}
}
