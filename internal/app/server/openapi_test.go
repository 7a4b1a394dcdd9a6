package server

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/obca/obca/internal/dev/compat"
)

func TestTheRoutesKeepTheirPromise(t *testing.T) {
	var features []string
	for _, o := range new(Server).operations() {
		route := o.method + " " + o.path
		features = append(features, route)
		for _, p := range o.parameters {
			features = append(features, fmt.Sprintf("%s ?%s %s", route, p.Name, p.Schema["type"]))
			words, _ := p.Schema["enum"].([]string)
			for _, word := range words {
				features = append(features, fmt.Sprintf("%s ?%s=%s", route, p.Name, word))
			}
		}
	}
	if err := compat.Compare(filepath.Join("..", "..", "..", "api", "routes.txt"), features); err != nil {
		t.Error(err)
	}
}

func TestTheManualNamesEveryRouteAndParameter(t *testing.T) {
	manual, err := os.ReadFile(filepath.Join("..", "..", "..", "docs", "http-api.md"))
	if err != nil {
		t.Fatal(err)
	}
	for _, o := range new(Server).operations() {
		names := []string{o.method + " " + o.path}
		for _, p := range o.parameters {
			names = append(names, p.Name)
		}
		for _, name := range names {
			if !strings.Contains(string(manual), "`"+name+"`") {
				t.Errorf("%s is missing", name)
			}
		}
	}
}

func TestEachFormOfTrajectoryInTheDocumentIsAccepted(t *testing.T) {
	f := serve(t, Config{})
	for form, trajectory := range exampleTrajectories {
		checked := f.ask(t.Context(), "POST /v1/check", pair(t, exampleScenario, trajectory)).expect(t, 200, `"status":"ok"`)
		if strings.Contains(checked.body, `"estimated":true`) != (form != "whole") {
			t.Errorf("%s: %s", form, checked.body)
		}
	}
}
