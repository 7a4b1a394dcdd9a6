package e2e

import (
	"cmp"
	"fmt"
	"io"
	"net/http"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/obca/obca/internal/app/server"
	"github.com/obca/obca/scenario"
)

// serve returns a function that asks a new server, by POST if there is a body.
func serve(t *testing.T) func(route, body string) string {
	s, err := server.Listen(server.Config{Address: "127.0.0.1:0"})
	if err != nil {
		t.Fatal(err)
	}
	served := make(chan error, 1)
	go func() { served <- s.Serve(t.Context()) }()
	t.Cleanup(func() {
		if err := <-served; err != nil {
			t.Error(err)
		}
	})
	return func(route, body string) string {
		method := map[bool]string{true: http.MethodGet, false: http.MethodPost}[body == ""]
		request, _ := http.NewRequestWithContext(t.Context(), method, strings.TrimSuffix(s.URL(), "/")+route, strings.NewReader(body))
		response, err := http.DefaultClient.Do(request)
		if err != nil {
			t.Fatal(err)
		}
		answer, err := io.ReadAll(response.Body)
		if err := cmp.Or(err, response.Body.Close()); err != nil {
			t.Fatal(err)
		}
		return string(answer)
	}
}

func decoded(t *testing.T, text string) any {
	value, err := jsonschema.UnmarshalJSON(strings.NewReader(text))
	if err != nil {
		t.Fatalf("%v: %.200s", err, text)
	}
	return value
}

func exampleJSON(name string) string {
	s, _ := scenario.Example(name)
	data, _ := s.MarshalJSON()
	return string(data)
}

func TestRealExchangesFitTheOpenAPIDocument(t *testing.T) {
	ask, compiler := serve(t), jsonschema.NewCompiler()
	described := ask("/openapi.json", "")
	if !strings.Contains(described, `"openapi":"3.1.0"`) || strings.Contains(described, "/editor") {
		t.Error("the document has another version, or names a private route")
	}
	if err := compiler.AddResource("urn:api", decoded(t, described)); err != nil {
		t.Fatal(err)
	}
	room, fleet := exampleJSON("robot-in-a-room"), exampleJSON("warehouse-fleet")
	planned, together := ask("/v1/plan?explain", room), ask("/v1/plan?sample=1", fleet)
	const pair = `{"scenario": %s, "trajectory": %s}`
	checked, replanned := fmt.Sprintf(pair, room, planned), fmt.Sprintf(`{"scenario": %s, "warm_start": %s, "elapsed": 0}`, room, planned)
	for _, c := range []struct {
		operation, part, value string
		fits                   bool
	}{
		{"~1v1~1plan/post", "requestBody", room, true},
		{"~1v1~1plan/post", "requestBody", fleet, true},
		{"~1v1~1plan/post", "requestBody", `{"start": 1}`, false},
		{"~1v1~1plan/post", "responses/200", planned, true},
		{"~1v1~1plan/post", "responses/200", together, true},
		{"~1v1~1plan/post", "responses/200", ask("/v1/plan?duration=0.01", room), true},
		{"~1v1~1plan/post", "responses/200", `{"status": "ok"}`, false},
		{"~1v1~1plan/post", "responses/400", ask("/v1/plan", "{}"), true},
		{"~1v1~1check/post", "requestBody", checked, true},
		{"~1v1~1check/post", "responses/200", ask("/v1/check", checked), true},
		{"~1v1~1check/post", "responses/200", ask("/v1/check", fmt.Sprintf(pair, fleet, together)), true},
		{"~1v1~1replan/post", "requestBody", replanned, true},
		{"~1v1~1replan/post", "responses/200", ask("/v1/replan?sample=0.1", replanned), true},
		{"~1healthz/get", "responses/200", ask("/healthz", ""), true},
	} {
		schema, err := compiler.Compile("urn:api#/paths/" + c.operation + "/" + c.part + "/content/application~1json/schema")
		if err != nil {
			t.Fatal(err)
		}
		if err := schema.Validate(decoded(t, c.value)); (err == nil) != c.fits {
			t.Errorf("%s %s: got %v for %.200s", c.operation, c.part, err, c.value)
		}
	}
}
