package server

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/obca/obca"
	"github.com/obca/obca/scenario"
)

func pair(tb testing.TB, scenarioText, trajectory string) string {
	body, err := json.Marshal(map[string]any{"scenario": scenarioText, "trajectory": json.RawMessage(trajectory)})
	if err != nil {
		tb.Fatal(err)
	}
	return string(body)
}

// The scenes follow one another through one reused Planner.
func TestPlansAreTheLibrarysAndPassTheCheck(t *testing.T) {
	f := serve(t, Config{Timeout: patience})
	for _, name := range []string{"reverse-parking", "robot-in-a-room", "quadcopter-window", "reverse-parking"} {
		source := exampleText(t, name)
		planned := f.ask(t.Context(), "POST /v1/plan?effort=fast", source).expect(t, 200, `"status":"ok"`)
		s, _ := scenario.Example(name)
		want, err := obca.Plan(t.Context(), s, obca.Options{Effort: obca.Fast})
		if err != nil {
			t.Fatal(err)
		}
		if got := decoded[obca.Result](t, planned); !reflect.DeepEqual(got.Trajectory, want.Trajectory) {
			t.Errorf("%s: the trajectory differs from the library's", name)
		}
		f.ask(t.Context(), "POST /v1/check", pair(t, source, planned.body)).expect(t, 200, `"status":"ok"`)
	}
}

func TestOptionsReachThePlanner(t *testing.T) {
	f := serve(t, Config{})
	blocked := strings.Replace(shortHop, "[0.5, 1]", "[1, 0.1]", 1)
	for _, c := range []struct{ query, body, want string }{
		{"explain", shortHop, `"guess":`},
		{"duration=4", shortHop, `"duration":4`},
		{"formulation=signed-distance&effort=BEST", shortHop, `"status":"ok"`},
		{"timeout=1e-9", exampleText(t, "parallel-parking"), `"status":"failed"`},
		{"", blocked, `"status":"failed"`},
		{"least_intrusive=true", blocked, `"status":"colliding"`},
		{"", strings.Replace(shortHop, `"x": 1,`, `"x": 1, "yaw": 90,`, 1), `"warnings":`},
	} {
		f.ask(t.Context(), "POST /v1/plan?"+c.query, c.body).expect(t, 200, c.want)
	}
}

func TestCheckJudgesPosesAlone(t *testing.T) {
	through := strings.Replace(shortHop, "[0.5, 1]", "[0.5, 0]", 1)
	body := fmt.Sprintf(`{"scenario": %s, "trajectory": {"state_names": ["x", "y", "yaw"], "t": [0, 9], "states": [[0, 0, 0], [1, 0, 0]]}}`, through)
	r := decoded[obca.Report](t, serve(t, Config{}).ask(t.Context(), "POST /v1/check", body).expect(t, 200, "post"))
	if !r.Estimated || r.MaxPenetration < 0.19 {
		t.Errorf("got %+v, want an estimate with an overlap of 0.2", r)
	}
}

func TestBadRequestsAreToldWhy(t *testing.T) {
	f := serve(t, Config{MaxBody: 2000})
	for _, c := range []struct {
		route, body, header string
		code                int
		want                string
	}{
		{"POST /v1/plan", "", "", 400, "empty"},
		{"POST /v1/plan", shortHop[:60], "", 400, `"line":1`},
		{"POST /v1/plan", strings.Replace(shortHop, "0.2", "-1", 1), "", 400, `"path":"vehicle.shape.circle.radius"`},
		{"POST /v1/plan", "\x00\x01\x02", "", 400, "message"},
		{"POST /v1/plan", shortHop, "Content-Encoding: gzip", 400, "uncompressed"},
		{"POST /v1/plan", strings.Repeat(" ", 1<<20), "", 413, "2000 bytes"},
		{"POST /v1/plan", strings.Repeat(" ", 2001), "Transfer-Encoding: chunked", 413, "2000 bytes"},
		{"POST /v1/plan?efort=fast", shortHop, "", 400, "did you mean"},
		{"POST /v1/plan?effort=slow", shortHop, "", 400, "balanced"},
		{"POST /v1/plan?race=1&race=0", shortHop, "", 400, "2 times"},
		{"POST /v1/plan?race=maybe", shortHop, "", 400, "true or false"},
		{"POST /v1/plan?timeout=nan", shortHop, "", 400, "positive number"},
		{"POST /v1/plan?race&formulation=distance", shortHop, "", 400, "do not name one"},
		{"POST /v1/plan?%zz", shortHop, "", 400, "malformed"},
		{"POST /v1/check", shortHop, "", 400, "scenario and trajectory"},
		{"POST /v1/check", pair(t, shortHop, "{}") + "{}", "", 400, "one JSON object"},
		{"POST /v1/check", pair(t, shortHop, "[]"), "", 400, "expected an object"},
		{"POST /v1/check", pair(t, shortHop, `{"t": [0, 1], "states": [[0]]}`), "", 400, "trajectory"},
		{"POST /v1/check?effort=fast", "", "", 400, "takes none"},
		{"GET /v1/plan", "", "", 405, "takes POST"},
		{"GET /v2/plan", "", "", 404, "openapi.json"},
		{"GET /editor/page/absent.js", "", "", 404, "no such route"},
	} {
		t.Run(c.want, func(t *testing.T) {
			a := f.ask(t.Context(), c.route, c.body, c.header).expect(t, c.code, c.want)
			if decoded[problem](t, a).Message == "" || a.header.Get("Content-Type") != jsonType {
				t.Errorf("got %s as %s, want a message in JSON", a.body, a.header.Get("Content-Type"))
			}
		})
	}
}

func TestARequestCannotNameAFile(t *testing.T) {
	folder := t.TempDir()
	for name, content := range map[string]string{
		"room.pgm":  "P2 1 1 255 255",
		"room.yaml": "{image: room.pgm, resolution: 10, origin: [-5, -5, 0], negate: 0, occupied_thresh: 0.65, free_thresh: 0.2}",
	} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	mapped := fmt.Sprintf(`{"map": {"file": %q}, %s`, filepath.Join(folder, "room.yaml"), shortHop[1:])
	if _, err := scenario.ParseWithMaps([]byte(mapped), "", folder); err != nil {
		t.Fatalf("the map would not be readable anyway: %v", err)
	}
	f := serve(t, Config{})
	for route, body := range map[string]string{
		"/v1/plan": mapped, "/editor/plan": mapped, "/editor/open": mapped,
		"/v1/check": pair(t, mapped, "{}"), "/editor/export?format=yaml": pair(t, mapped, "{}"),
	} {
		f.ask(t.Context(), "POST "+route, body).expect(t, 400, "map.grid")
	}
}

// BenchmarkOverhead alternates a plan through the API with the same plan in the
// library, so that both meet the same noise.
func BenchmarkOverhead(b *testing.B) {
	for _, name := range []string{"reverse-parking", "robot-in-a-room", "quadcopter-window"} {
		b.Run(name, func(b *testing.B) {
			f := serve(b, Config{})
			s, _ := scenario.Example(name)
			body, _ := s.MarshalJSON()
			planner, _ := obca.NewPlanner(obca.Options{})
			var direct, extra, outside []float64
			for b.Loop() {
				began := time.Now()
				if _, err := planner.Plan(b.Context(), s); err != nil {
					b.Fatal(err)
				}
				between := time.Now()
				a := f.ask(b.Context(), "POST /v1/plan", string(body))
				own, served := between.Sub(began).Seconds()*1e3, time.Since(between).Seconds()*1e3
				r := decoded[obca.Result](b, a.expect(b, 200, `"status":"ok"`))
				direct, extra, outside = append(direct, own), append(extra, served-own), append(outside, served-r.Stats.TotalMS)
			}
			for unit, samples := range map[string][]float64{"direct-ms": direct, "extra-ms": extra, "outside-plan-ms": outside} {
				slices.Sort(samples)
				b.ReportMetric(samples[len(samples)/2], unit)
			}
			b.ReportMetric(0, "ns/op")
		})
	}
}

func replan(scene, last string, elapsed float64) string {
	return fmt.Sprintf(`{"scenario": %s, "warm_start": %s, "elapsed": %v}`, scene, last, elapsed)
}

func TestALoopCanSampleReplanAndBrake(t *testing.T) {
	f := serve(t, Config{Timeout: patience})
	s, _ := scenario.Example("reverse-parking")
	scene := func() string {
		data, _ := s.MarshalJSON()
		return string(data)
	}
	planned := f.ask(t.Context(), "POST /v1/plan?sample=0.5", scene()).expect(t, 200, `"samples":`)
	first := decoded[result](t, planned)
	for i, name := range first.StateNames {
		s.Start[name] = first.Samples.States[4][i]
	}
	f.ask(t.Context(), "POST /v1/replan", replan(scene(), planned.body, first.Samples.T[4])).expect(t, 200, `"warm_started":true`)

	s.Obstacles = append(s.Obstacles, scenario.Obstacle{Shape: scenario.Box{Min: []float64{-1, 1}, Max: []float64{1, 2}}})
	for _, last := range []string{planned.body, "null"} {
		failed := decoded[result](t, f.ask(t.Context(), "POST /v1/replan?sample=0.1", replan(scene(), last, 2)).expect(t, 200, `"status":"failed"`))
		if stop := failed.BrakingSamples; failed.Samples != nil || stop == nil || stop.T[1] != 0.1 || stop.States[len(stop.T)-1][3] > 1e-3 {
			t.Errorf("the samples are %v, and those of braking %v", failed.Samples, stop)
		}
	}
	f.ask(t.Context(), "POST /v1/replan", replan(scene(), "[1]", 0)).expect(t, 400, "warm_start")
	f.ask(t.Context(), "POST /v1/replan", replan(scene(), "null", -1)).expect(t, 400, "elapsed")
	f.ask(t.Context(), "POST /v1/plan?sample=1e-6", shortHop).expect(t, 400, "limit")
}

func TestAFailureHasItsReasonInTheBodyOrAHeader(t *testing.T) {
	f := serve(t, Config{Timeout: patience})
	f.ask(t.Context(), "POST /v1/plan?timeout=1e-9", shortHop).expect(t, 200, `"reason":"timeout"`)
	if got := f.ask(t.Context(), "POST /v1/plan?timeout=1e-9&format=svg", shortHop); got.header.Get(reasonHeader) != "timeout" {
		t.Errorf("the headers are %v", got.header)
	}
}

func TestAPlanComesInEachFormat(t *testing.T) {
	f := serve(t, Config{Timeout: patience})
	for query, want := range map[string]string{"csv&sample=0.25": "\n0.25,", "tpcap": "0,0,0,0", "svg": "<svg", "png": "PNG"} {
		if got := f.ask(t.Context(), "POST /v1/plan?format="+query, shortHop).expect(t, 200, want); got.header.Get(statusHeader) != "ok" {
			t.Errorf("%s: the headers are %v", query, got.header)
		}
	}
}
