// Shop is a repair shop's integration with the parts API. It orders the parts
// of an estimate and books their invoices. VARIANT switches on one of the bugs
// or alternative designs in variants.json.
package main

import (
	_ "embed"
	"encoding/json"
	"fmt"
	"os"
)

//go:embed variants.json
var variantList []byte

var variant = os.Getenv("VARIANT")

func is(name string) bool { return variant == name }

// knownVariant keeps a mistyped name from passing for the correct default.
func knownVariant() bool {
	var variants []struct{ Name string }
	if err := json.Unmarshal(variantList, &variants); err != nil {
		panic(err)
	}
	for _, v := range variants {
		if is(v.Name) {
			return true
		}
	}
	return variant == ""
}

func main() {
	commands := map[string]func() error{"serve": serve, "test": test, "check": check}
	if len(os.Args) != 2 || commands[os.Args[1]] == nil || !knownVariant() {
		fmt.Fprintln(os.Stderr, "usage: [VARIANT=<name in variants.json>] shop serve|test|check")
		os.Exit(2)
	}
	if err := commands[os.Args[1]](); err != nil {
		fmt.Fprintf(os.Stderr, "shop %s: %v\n", os.Args[1], err)
		os.Exit(1)
	}
}
