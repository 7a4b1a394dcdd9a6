package server

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/obca/obca/internal/dev/compat"
	"github.com/obca/obca/scenario"
)

func TestRealExchangesFitTheOpenAPIDocument(t *testing.T) {
	f := serve(t, Config{})
	described := f.ask(t.Context(), "GET /openapi.json", "").expect(t, 200, `"openapi":"3.1.0"`)
	if strings.Contains(described.body, "/editor") {
		t.Error("the document names a private route")
	}
	compiler := jsonschema.NewCompiler()
	if err := compiler.AddResource("urn:api", decoded[any](t, described)); err != nil {
		t.Fatal(err)
	}
	s, _ := scenario.Example("robot-in-a-room")
	mapped, _ := s.MarshalJSON()
	planned := f.ask(t.Context(), "POST /v1/plan?explain", shortHop)
	checked := pair(t, shortHop, planned.body)
	for _, c := range []struct {
		operation, part string
		value           answer
		fits            bool
	}{
		{"~1v1~1plan/post", "requestBody", answer{body: string(mapped)}, true},
		{"~1v1~1plan/post", "requestBody", answer{body: `{"start": 1}`}, false},
		{"~1v1~1plan/post", "responses/200", planned, true},
		{"~1v1~1plan/post", "responses/200", f.ask(t.Context(), "POST /v1/plan?duration=0.01", shortHop), true},
		{"~1v1~1plan/post", "responses/200", answer{body: `{"status": "ok"}`}, false},
		{"~1v1~1plan/post", "responses/400", f.ask(t.Context(), "POST /v1/plan", "{}"), true},
		{"~1v1~1check/post", "requestBody", answer{body: checked}, true},
		{"~1v1~1check/post", "responses/200", f.ask(t.Context(), "POST /v1/check", checked), true},
		{"~1v1~1replan/post", "requestBody", answer{body: replan(shortHop, planned.body, 0)}, true},
		{"~1v1~1replan/post", "responses/200", f.ask(t.Context(), "POST /v1/replan?sample=0.1", replan(shortHop, planned.body, 0)), true},
		{"~1healthz/get", "responses/200", f.ask(t.Context(), "GET /healthz", ""), true},
	} {
		schema, err := compiler.Compile("urn:api#/paths/" + c.operation + "/" + c.part + "/content/application~1json/schema")
		if err != nil {
			t.Fatal(err)
		}
		if err := schema.Validate(decoded[any](t, c.value)); (err == nil) != c.fits {
			t.Errorf("%s %s: got %v for %.200s", c.operation, c.part, err, c.value.body)
		}
	}
}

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
