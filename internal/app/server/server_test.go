package server

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/obca/obca/scenario"
)

// patience bounds every wait for something that should happen at once.
const patience = 20 * time.Second

// fixture is a server on a free port of loopback, and a client for it.
type fixture struct {
	*Server
	tb     testing.TB
	url    string
	client *http.Client
	stop   func() error // shuts down, and waits for Serve
}

func serve(tb testing.TB, c Config) *fixture {
	c.Address = "127.0.0.1:0"
	s, err := Listen(c)
	if err != nil {
		tb.Fatal(err)
	}
	ctx, cancel := context.WithCancel(context.Background())
	served := make(chan error, 1)
	go func() { served <- s.Serve(ctx) }()
	f := &fixture{s, tb, s.URL(), &http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: 1000}}, sync.OnceValue(func() error {
		cancel()
		return <-served
	})}
	tb.Cleanup(func() {
		if err := f.stop(); err != nil {
			tb.Error(err)
		}
	})
	return f
}

type answer struct {
	code   int // 0 if there was none, and then the body is the error
	header http.Header
	body   string
}

// ask sends a request such as "POST /v1/plan". Each header is "Name: value".
func (f *fixture) ask(ctx context.Context, route, body string, headers ...string) answer {
	method, path, _ := strings.Cut(route, " ")
	r, err := http.NewRequestWithContext(ctx, method, f.url+path, strings.NewReader(body))
	if err != nil {
		return answer{body: err.Error()}
	}
	for _, header := range headers {
		switch name, value, _ := strings.Cut(header, ": "); name {
		case "":
		case "Host":
			r.Host = value
		case "Transfer-Encoding":
			r.ContentLength = -1
		default:
			r.Header.Set(name, value)
		}
	}
	response, err := f.client.Do(r)
	if err != nil {
		return answer{body: err.Error()}
	}
	defer response.Body.Close()
	content, err := io.ReadAll(response.Body)
	if err != nil {
		return answer{body: err.Error()}
	}
	return answer{response.StatusCode, response.Header, string(content)}
}

func (f *fixture) hopLater(ctx context.Context, route string) <-chan answer {
	answered := make(chan answer, 1)
	go func() { answered <- f.ask(ctx, route, shortHop) }()
	return answered
}

func (a answer) expect(tb testing.TB, code int, text string) answer {
	tb.Helper()
	if a.code != code || !strings.Contains(a.body, text) {
		tb.Errorf("got %d %.300s, want %d with %q", a.code, a.body, code, text)
	}
	return a
}

func decoded[T any](tb testing.TB, a answer) (value T) {
	tb.Helper()
	if err := json.Unmarshal([]byte(a.body), &value); err != nil {
		tb.Fatalf("%v in %.300s", err, a.body)
	}
	return value
}

func exampleText(tb testing.TB, name string) string {
	source, err := scenario.ExampleText(name)
	if err != nil {
		tb.Fatal(err)
	}
	return string(source)
}

// shortHop plans in very little time.
const shortHop = `{"vehicle": {"model": "diffdrive", "shape": {"circle": {"radius": 0.2}},
	"limits": {"speed": 1, "accel": 1, "yaw_rate": 1, "yaw_accel": 1}},
	"start": {"x": 0, "y": 0}, "goal": {"x": 1, "y": 0}, "obstacles": [{"name": "post", "point": [0.5, 1]}]}`

// awaitLoad waits until so many requests are in hand, and so many slots are taken.
func (f *fixture) awaitLoad(places, slots int) {
	f.tb.Helper()
	for deadline := time.Now().Add(patience); len(f.queue.places) != places || len(f.queue.slots) != slots; time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			f.tb.Fatalf("%d places and %d slots are taken, want %d and %d", len(f.queue.places), len(f.queue.slots), places, slots)
		}
	}
}

// takeSlot stands for a plan that lasts until the function is called.
func (f *fixture) takeSlot() (release func()) {
	if err := f.queue.begin(f.tb.Context(), patience); err != nil {
		f.tb.Fatal(err)
	}
	return f.queue.end
}

// serveJob serves one job of the test's own, within the limits of a real server.
func serveJob(t *testing.T, c Config, do job) *fixture {
	f := serve(t, c)
	own := httptest.NewServer(f.queued(do))
	t.Cleanup(own.Close)
	f.url = own.URL
	return f
}

func TestListenRefusesABadConfig(t *testing.T) {
	for want, c := range map[string]Config{
		"negative":            {MaxPlans: -1},
		"at least 16":         {Token: "short"},
		"printable ASCII":     {Token: "sixteen letters or more"},
		"expected an address": {Address: "8790"},
		"listen tcp":          {Address: serve(t, Config{}).listener.Addr().String()},
	} {
		if _, err := Listen(c); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
	if _, err := Listen(Config{Address: ":0"}); !errors.Is(err, ErrNeedsToken) {
		t.Errorf("every interface, with no token: got %v", err)
	}
}

func TestAFullQueueAnswers429AndStaysHealthy(t *testing.T) {
	f := serve(t, Config{MaxPlans: 1, MaxQueue: 1})
	release := f.takeSlot()
	first, second := f.hopLater(t.Context(), "POST /v1/plan"), f.hopLater(t.Context(), "POST /v1/plan")
	f.awaitLoad(2, 1)
	if a := f.ask(t.Context(), "POST /v1/plan", shortHop).expect(t, 429, "full"); a.header.Get("Retry-After") == "" {
		t.Error("there is no Retry-After")
	}
	f.ask(t.Context(), "GET /healthz", "").expect(t, 200, "ok")
	release()
	(<-first).expect(t, 200, `"status":"ok"`)
	(<-second).expect(t, 200, `"status":"ok"`)
}

func TestALongWaitAnswers503(t *testing.T) {
	f := serve(t, Config{MaxPlans: 1, Timeout: 10 * time.Millisecond})
	defer f.takeSlot()()
	f.ask(t.Context(), "POST /v1/plan", shortHop).expect(t, 503, "waited 10ms")
}

func TestAClientThatLeavesTheQueueFreesItsPlace(t *testing.T) {
	f := serve(t, Config{MaxPlans: 1, Timeout: time.Hour})
	defer f.takeSlot()()
	ctx, leave := context.WithCancel(t.Context())
	f.hopLater(ctx, "POST /v1/plan")
	f.awaitLoad(1, 1)
	leave()
	f.awaitLoad(0, 1)
}

func untilCancelled(ctx context.Context, _ url.Values, _ []byte) (any, error) {
	<-ctx.Done()
	return nil, ctx.Err()
}

func TestWorkStopsWhenTheClientLeaves(t *testing.T) {
	f := serveJob(t, Config{Timeout: 2 * patience}, untilCancelled)
	ctx, leave := context.WithCancel(t.Context())
	f.hopLater(ctx, "POST /")
	f.awaitLoad(1, 1)
	leave()
	f.awaitLoad(0, 0)
}

func TestWorkStopsAtTheTimeLimit(t *testing.T) {
	serveJob(t, Config{Timeout: time.Millisecond}, untilCancelled).ask(t.Context(), "POST /", "").expect(t, 503, "time limit")
}

func TestAFaultAnswers500AndFreesItsSlot(t *testing.T) {
	f := serveJob(t, Config{}, func(_ context.Context, _ url.Values, body []byte) (any, error) { return body[0], nil })
	f.ask(t.Context(), "POST /", "").expect(t, 500, "fault of its own")
	f.awaitLoad(0, 0)
}

func TestShutdownFinishesWorkAndTurnsAwayTheRest(t *testing.T) {
	f := serve(t, Config{MaxPlans: 1, Timeout: time.Hour})
	working, finish := make(chan struct{}), make(chan struct{})
	f.planners.pool.New = func() any { // holds the first plan inside its slot
		close(working)
		<-finish
		return nil
	}
	first := f.hopLater(t.Context(), "POST /v1/plan")
	<-working
	second := f.hopLater(t.Context(), "POST /v1/plan")
	f.awaitLoad(2, 1)

	stopped := make(chan error, 1)
	go func() { stopped <- f.stop() }()
	(<-second).expect(t, 503, "shutting down")
	if len(stopped) > 0 {
		t.Error("Serve returned while a plan was under way")
	}
	close(finish)
	(<-first).expect(t, 200, `"status":"ok"`)
	if err := <-stopped; err != nil {
		t.Error(err)
	}
}

func TestShutdownDoesNotWaitForASilentConnection(t *testing.T) {
	f := serve(t, Config{})
	silent, err := net.Dial("tcp", f.listener.Addr().String())
	if err != nil {
		t.Fatal(err)
	}
	defer silent.Close()
	f.ask(t.Context(), "GET /healthz", "").expect(t, 200, "ok") // accepted after the silent one
	go func() { _ = f.stop() }()
	_ = silent.SetReadDeadline(time.Now().Add(4 * time.Second)) // net/http would close it after five
	if _, err := silent.Read(make([]byte, 1)); !errors.Is(err, io.EOF) {
		t.Errorf("got %v, want the connection closed", err)
	}
}
