package main

import (
	"context"
	"encoding/json"
	"fmt"
	"strconv"
	"strings"
)

type object = map[string]any

const (
	requested = "order_requested"
	confirmed = "order_confirmed"
	cancelled = "cancelled"
)

// Status reads both forms that the API may send: {"type": "x"} and "x".
type Status string

func (s *Status) UnmarshalJSON(data []byte) error {
	var tagged struct{ Type string }
	if json.Unmarshal(data, &tagged) == nil {
		*s = Status(tagged.Type)
		return nil
	}
	return json.Unmarshal(data, (*string)(s))
}

// Cents reads the API's decimal strings, such as "19.99".
type Cents int64

func (c *Cents) UnmarshalText(text []byte) error {
	if is("float_cents_truncated") {
		dollars, err := strconv.ParseFloat(string(text), 64)
		*c = Cents(dollars * 100)
		return err
	}
	whole, fraction, _ := strings.Cut(string(text), ".")
	if whole == "" || len(fraction) > 2 {
		return fmt.Errorf("%q is not an amount of money", text)
	}
	cents, err := strconv.ParseInt(whole+(fraction + "00")[:2], 10, 64)
	*c = Cents(cents)
	return err
}

func (c Cents) MarshalText() ([]byte, error) { return []byte(dollars(int64(c))), nil }

func dollars(cents int64) string { return fmt.Sprintf("%d.%02d", cents/100, cents%100) }

type Line struct {
	PartID string `json:"part_id"`
}

type Procurement struct {
	ID           string  `json:"id"`
	JobID        string  `json:"job_id"`
	SupplierID   string  `json:"supplier_id"`
	Status       Status  `json:"status"`
	Lines        []Line  `json:"lines"`
	DroppedLines []Line  `json:"dropped_lines"`
	Total        Cents   `json:"total"`
	CancelReason *string `json:"cancel_reason"`
}

type Offer struct {
	ID, Condition string
	PartID        string `json:"part_id"`
	SupplierID    string `json:"supplier_id"`
	UnitPrice     Cents  `json:"unit_price"`
}

type Invoice struct {
	ID             string
	Status         Status
	Total, Freight Cents
	Revision       int
	Discrepancies  []struct{ Kind string }
}

func byReference(reference string) object {
	return object{"identity": object{"external": reference}}
}

// orders lists all the orders of a job.
func (c *Client) orders(ctx context.Context, reference string) ([]Procurement, error) {
	var all []Procurement
	query := byReference(reference)
	for {
		var page struct {
			Items      []Procurement
			Pagination struct {
				Next string `json:"next_cursor"`
			}
		}
		if err := c.call(ctx, "repairer.procurements.list", query, &page); err != nil {
			return nil, err
		}
		all = append(all, page.Items...)
		if page.Pagination.Next == "" || is("first_page_only") {
			return all, nil
		}
		query["page"] = object{"cursor": page.Pagination.Next}
	}
}
