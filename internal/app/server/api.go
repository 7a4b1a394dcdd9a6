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
	"github.com/obca/obca/internal/format/trajfile"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/scenario"
)

// operation is a documented route. The router and the OpenAPI document both come from these.
type operation struct {
	method, path, id, summary string
	public                    bool // it needs no token
	parameters                []parameter
	body                      object // the schema for each media type
	answer                    reflect.Type
	handler                   http.Handler
}

func (s *Server) operations() []operation {
	return []operation{{
		method: http.MethodPost, path: "/v1/plan", id: "plan",
		summary:    "Plan a trajectory. A plan that fails is still a result, with the status failed",
		parameters: planParameters(), body: scenarioBody(), answer: reflect.TypeFor[result](), handler: s.queued(s.plan),
	}, {
		method: http.MethodPost, path: "/v1/check", id: "check",
		summary: "Verify anyone's trajectory against a scenario",
		body:    checkBody(), answer: reflect.TypeFor[report](), handler: s.queued(check),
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

type result struct {
	*obca.Result
	Warnings []string `json:"warnings,omitempty"`
}

type report struct {
	*obca.Report
	Warnings []string `json:"warnings,omitempty"`
}

type health struct {
	Status string `json:"status"`
}

func (s *Server) plan(ctx context.Context, query url.Values, body []byte) (any, error) {
	_, r, err := s.planScenario(ctx, query, body)
	return r, err
}

func (s *Server) planScenario(ctx context.Context, query url.Values, body []byte) (*scenario.Scenario, result, error) {
	o := planOptions{timeout: s.config.Timeout}
	if err := o.read(query, planParameters()); err != nil {
		return nil, result{}, err
	}
	scene, err := scenario.Parse(body, "")
	if err != nil {
		return nil, result{}, err
	}
	ctx, cancel := context.WithTimeout(ctx, o.timeout)
	defer cancel()
	o.Workers = s.queue.workers()
	r, err := s.planners.plan(ctx, scene, o.Options)
	return scene, result{r, scene.Warnings()}, err
}

// planners reuses a Planner's memory and compiled map while the options stay
// the same, as they do during a drag. An idle server gives the memory back.
type planners struct{ pool sync.Pool }

type pooledPlanner struct {
	*obca.Planner
	options obca.Options
}

func (ps *planners) plan(ctx context.Context, s *scenario.Scenario, o obca.Options) (*obca.Result, error) {
	p, _ := ps.pool.Get().(*pooledPlanner)
	if p == nil || p.options != o {
		fresh, err := obca.NewPlanner(o)
		if err != nil {
			return nil, err
		}
		p = &pooledPlanner{fresh, o}
	}
	r, err := p.Plan(ctx, s)
	ps.pool.Put(p) // not deferred: one that has panicked is dropped
	return r, err
}

func check(ctx context.Context, query url.Values, body []byte) (any, error) {
	if err := new(planOptions).read(query, nil); err != nil {
		return nil, err
	}
	scene, trajectory, err := readPair(body)
	if err != nil {
		return nil, err
	}
	if !bytes.HasPrefix(trajectory, []byte("{")) {
		return nil, errors.New("trajectory: expected an object with t and states, such as a result")
	}
	track, err := trajfile.Parse(trajectory, "trajectory", world.SpecOf(scene.Vehicle))
	if err != nil {
		return nil, err
	}
	r := report{Warnings: append(scene.Warnings(), track.Warnings...)}
	if track.Complete {
		r.Report, err = obca.Check(ctx, scene, track.Trajectory)
	} else {
		r.Report, err = obca.CheckPoses(ctx, scene, track.Poses())
	}
	return r, err
}

// readPair reads a body that has a scenario, as an object or as a file's text, and a trajectory.
func readPair(body []byte) (*scenario.Scenario, []byte, error) {
	var pair struct{ Scenario, Trajectory json.RawMessage }
	decoder := json.NewDecoder(bytes.NewReader(body))
	decoder.DisallowUnknownFields()
	const expected = "expected one JSON object with the keys scenario and trajectory"
	if err := decoder.Decode(&pair); err != nil {
		return nil, nil, fmt.Errorf("%s: %w", expected, err)
	}
	if pair.Scenario == nil || decoder.More() {
		return nil, nil, errors.New(expected)
	}
	source := []byte(pair.Scenario)
	if quoted := ""; json.Unmarshal(source, &quoted) == nil {
		source = []byte(quoted)
	}
	s, err := scenario.Parse(source, "scenario")
	return s, pair.Trajectory, err
}
