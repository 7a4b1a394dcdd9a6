package server

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"reflect"
	"sync"

	"github.com/obca/obca"
	"github.com/obca/obca/internal/app/service"
	"github.com/obca/obca/scenario"
)

// operation is a documented route. The router and the OpenAPI document both come from these.
type operation struct {
	method, path, id, summary string
	public                    bool // it needs no token
	parameters                []service.Parameter
	body                      object // the schema for each media type
	answer                    reflect.Type
	files                     bool // it may answer with a table or a picture instead
	handler                   http.Handler
}

func (s *Server) operations() []operation {
	return []operation{{
		method: http.MethodPost, path: "/v1/plan", id: "plan",
		summary:    "Plan a trajectory. A plan that fails is still a result, with the status failed",
		parameters: planParameters(), body: scenarioBody(), answer: reflect.TypeFor[result](), files: true, handler: s.queued(s.plan),
	}, {
		method: http.MethodPost, path: "/v1/replan", id: "replan",
		summary:    "Plan from what is left of an earlier result. If that fails, the result has a verified way to brake",
		parameters: planParameters(), body: replanBody(), answer: reflect.TypeFor[result](), files: true, handler: s.queued(s.replan),
	}, {
		method: http.MethodPost, path: "/v1/check", id: "check",
		summary: "Verify anyone's trajectory against a scenario",
		body:    checkBody(), answer: reflect.TypeFor[service.Report](), handler: s.queued(check),
	}, {
		method: http.MethodGet, path: "/healthz", id: "health", public: true,
		summary: "Tell that the server is up, however busy it is",
		answer:  reflect.TypeFor[health](), handler: document(func() (health, error) { return health{"ok"}, nil }),
	}, {
		method: http.MethodGet, path: "/openapi.json", id: "openapi", public: true,
		summary: "Get this document",
		answer:  reflect.TypeFor[object](), handler: document(s.openAPI),
	}}
}

type result = service.Result

type health struct {
	Status string `json:"status"`
}

func planParameters() []service.Parameter {
	return append(service.PlanParameters(), service.OutputParameters()...)
}

// question is a request for a plan. With a last result it is a replan.
type question struct {
	service.Options
	scene   *scenario.Scenario
	last    *obca.Result
	elapsed float64
}

// readQuestion reads the options. The context of a job already has the server's own time limit.
func (s *Server) readQuestion(query url.Values) (*question, error) {
	q := &question{Options: service.Options{Timeout: s.config.Timeout, Format: "json"}}
	return q, q.Read(query, planParameters())
}

func (s *Server) plan(ctx context.Context, query url.Values, body []byte) (any, error) {
	q, err := s.readQuestion(query)
	if err != nil {
		return nil, err
	}
	if q.scene, err = scenario.Parse(body, ""); err != nil {
		return nil, err
	}
	return s.answer(ctx, q)
}

func (s *Server) replan(ctx context.Context, query url.Values, body []byte) (any, error) {
	q, err := s.readQuestion(query)
	if err != nil {
		return nil, err
	}
	var given struct {
		Scenario  json.RawMessage
		WarmStart json.RawMessage `json:"warm_start"`
		Elapsed   float64
	}
	if q.scene, err = readEnvelope(body, &given, &given.Scenario, "scenario, warm_start and elapsed"); err != nil {
		return nil, err
	}
	if q.last, err = service.ReadWarmStart(given.WarmStart, q.scene); err != nil {
		return nil, err
	}
	q.elapsed = given.Elapsed
	return s.answer(ctx, q)
}

func (s *Server) answer(ctx context.Context, q *question) (any, error) {
	r, err := s.solve(ctx, q)
	if err != nil || q.Format == "json" {
		return r, err
	}
	var content bytes.Buffer
	err = service.WriteResult(&content, q.Format, q.scene, r.Result, q.Sample)
	return labelled{file{fileTypes[q.Format], content.Bytes()}, r.Status, r.Reason}, err
}

// labelled is a table or a picture of a plan, whose status and reason go in headers.
type labelled struct {
	file
	status obca.Status
	reason obca.Reason
}

var fileTypes = map[string]string{"csv": "text/csv", "tpcap": "text/csv", "svg": "image/svg+xml", "png": "image/png", "gif": "image/gif"}

func (s *Server) planScenario(ctx context.Context, query url.Values, body []byte) (*scenario.Scenario, result, error) {
	q, err := s.readQuestion(query)
	if err != nil {
		return nil, result{}, err
	}
	if q.scene, err = scenario.Parse(body, ""); err != nil {
		return nil, result{}, err
	}
	r, err := s.solve(ctx, q)
	return q.scene, r, err
}

func (s *Server) solve(ctx context.Context, q *question) (result, error) {
	p, _ := s.planners.pool.Get().(*service.Planner)
	if p == nil {
		p = new(service.Planner)
	}
	q.Workers = s.queue.workers()
	r, err := p.Plan(ctx, q.scene, q.Options, q.last, q.elapsed)
	s.planners.pool.Put(p) // not deferred: one that has panicked is dropped
	return r, err
}

// planners reuses a Planner's memory and compiled map while the options stay
// the same, as they do during a drag. An idle server gives the memory back.
type planners struct{ pool sync.Pool }

func check(ctx context.Context, query url.Values, body []byte) (any, error) {
	if err := new(service.Options).Read(query, nil); err != nil {
		return nil, err
	}
	scene, trajectory, err := readPair(body)
	if err != nil {
		return nil, err
	}
	if !bytes.HasPrefix(trajectory, []byte("{")) {
		return nil, errors.New("trajectory: expected an object with t and states, such as a result")
	}
	return service.Check(ctx, scene, trajectory, "trajectory")
}

// readPair reads a body that has a scenario and a trajectory.
func readPair(body []byte) (*scenario.Scenario, []byte, error) {
	var pair struct{ Scenario, Trajectory json.RawMessage }
	s, err := readEnvelope(body, &pair, &pair.Scenario, "scenario and trajectory")
	return s, pair.Trajectory, err
}

// readEnvelope decodes a body into a struct, one of whose fields is a scenario: an object, or a file's text.
func readEnvelope(body []byte, into any, field *json.RawMessage, keys string) (*scenario.Scenario, error) {
	decoder := json.NewDecoder(bytes.NewReader(body))
	decoder.DisallowUnknownFields()
	expected := "expected one JSON object with the keys " + keys
	if err := decoder.Decode(into); err != nil {
		return nil, fmt.Errorf("%s: %w", expected, err)
	}
	if *field == nil || decoder.More() {
		return nil, errors.New(expected)
	}
	source := []byte(*field)
	if quoted := ""; json.Unmarshal(source, &quoted) == nil {
		source = []byte(quoted)
	}
	return scenario.Parse(source, "scenario")
}
