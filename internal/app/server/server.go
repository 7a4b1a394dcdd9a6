package server

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"runtime"
	"strings"
	"sync"
	"time"
)

// The values of a [Config] that leaves them out.
const (
	DefaultAddress = "127.0.0.1:8790"
	DefaultTimeout = 10 * time.Second
	DefaultMaxBody = 8 << 20
	// DefaultQueuePerPlan requests may wait for each plan that may run.
	DefaultQueuePerPlan = 16
)

const (
	shortestToken = 16
	// transferTime is how long a client may take to send a request, or to receive the answer.
	transferTime = 30 * time.Second
)

// Config holds the server's limits. A zero takes the default.
type Config struct {
	Address string
	// Token, if set, must come with every request but those for the page's files, /healthz and /openapi.json.
	Token string
	// Timeout limits a request's work, and apart from that its wait in the queue.
	Timeout time.Duration
	MaxBody int64 // bytes
	// MaxPlans requests are worked on at once, one for each core by default, and MaxQueue more may wait.
	MaxPlans, MaxQueue int
	Version            string    // of the program, for the OpenAPI document
	Opening            []byte    // a scenario in JSON for the editor to start with; nil: an example
	Log                io.Writer // receives the server's own faults
}

func (c Config) withDefaults() (Config, error) {
	if c.Timeout < 0 || c.MaxBody < 0 || c.MaxPlans < 0 || c.MaxQueue < 0 {
		return c, errors.New("a limit cannot be negative")
	}
	if c.Token != "" && len(c.Token) < shortestToken {
		return c, fmt.Errorf("the token has %d characters, but needs at least %d", len(c.Token), shortestToken)
	}
	if strings.ContainsFunc(c.Token, func(r rune) bool { return r <= ' ' || r > '~' }) {
		return c, errors.New("the token must be printable ASCII without spaces, to fit in a header")
	}
	c.Address, c.Version = cmp.Or(c.Address, DefaultAddress), cmp.Or(c.Version, "1")
	c.Timeout, c.MaxBody = cmp.Or(c.Timeout, DefaultTimeout), cmp.Or(c.MaxBody, DefaultMaxBody)
	c.MaxPlans = cmp.Or(c.MaxPlans, runtime.GOMAXPROCS(0))
	c.MaxQueue = cmp.Or(c.MaxQueue, DefaultQueuePerPlan*c.MaxPlans)
	if c.Log == nil {
		c.Log = io.Discard
	}
	return c, nil
}

// ErrNeedsToken is why [Listen] refuses an address that other machines can reach.
var ErrNeedsToken = errors.New("listening beyond loopback needs a token")

// Server is bound to its address, and answers once [Server.Serve] is called.
type Server struct {
	config   Config
	listener net.Listener
	loopback bool
	queue    *queue
	planners planners
	log      *log.Logger
}

// Listen binds the address.
func Listen(c Config) (*Server, error) {
	c, err := c.withDefaults()
	if err != nil {
		return nil, err
	}
	address, err := net.ResolveTCPAddr("tcp", c.Address)
	if err != nil {
		return nil, fmt.Errorf("expected an address such as %s: %w", DefaultAddress, err)
	}
	s := &Server{config: c, loopback: address.IP.IsLoopback(), queue: newQueue(c.MaxPlans, c.MaxQueue), log: log.New(c.Log, "obca: ", 0)}
	if !s.loopback && c.Token == "" {
		return nil, ErrNeedsToken
	}
	if s.listener, err = net.ListenTCP("tcp", address); err != nil {
		return nil, err
	}
	return s, nil
}

// URL is where a browser on this machine finds the editor.
func (s *Server) URL() string {
	if address, ok := s.listener.Addr().(*net.TCPAddr); ok && address.IP.IsUnspecified() {
		return fmt.Sprintf("http://localhost:%d", address.Port)
	}
	return "http://" + s.listener.Addr().String()
}

// Serve answers until ctx ends. It then turns away the requests that wait, lets
// those at work finish, and returns.
func (s *Server) Serve(ctx context.Context) error {
	server := &http.Server{
		Handler:           s.guard(s.routes()),
		ReadHeaderTimeout: transferTime / 3,
		ReadTimeout:       transferTime,
		WriteTimeout:      2 * (transferTime + s.config.Timeout),
		IdleTimeout:       2 * transferTime,
		MaxHeaderBytes:    32 << 10,
		ErrorLog:          s.log,
	}
	dropSilentAtShutdown(server)
	stopped := make(chan error, 1)
	go func() { stopped <- server.Serve(s.listener) }()
	select {
	case err := <-stopped:
		return err
	case <-ctx.Done():
	}
	s.queue.close()
	grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), s.config.Timeout+time.Second)
	defer cancel()
	if server.Shutdown(grace) != nil {
		return server.Close() // only stalled clients are left
	}
	return nil
}

// dropSilentAtShutdown closes the connections that a browser opens in advance,
// for which Shutdown would wait five seconds.
func dropSilentAtShutdown(server *http.Server) {
	var silent sync.Map
	server.ConnState = func(c net.Conn, state http.ConnState) {
		if state == http.StateNew {
			silent.Store(c, nil)
		} else {
			silent.Delete(c)
		}
	}
	server.RegisterOnShutdown(func() {
		for c := range silent.Range {
			_ = c.(net.Conn).Close()
		}
	})
}

func (s *Server) routes() http.Handler {
	mux := http.NewServeMux()
	route := func(method, path string, h http.Handler) {
		mux.Handle(method+" "+path, h)
		mux.HandleFunc(path, func(w http.ResponseWriter, r *http.Request) {
			w.Header().Set("Allow", method)
			refuse(w, problemf(http.StatusMethodNotAllowed, "this route takes %s, not %s", method, r.Method))
		})
	}
	for _, o := range s.operations() {
		if o.public {
			route(o.method, o.path, o.handler)
		} else {
			route(o.method, o.path, s.authorised(o.handler))
		}
	}
	route(http.MethodGet, "/{$}", http.HandlerFunc(servePage))
	route(http.MethodGet, "/editor/page/{file}", http.HandlerFunc(servePage))
	route(http.MethodGet, "/editor/catalogue", s.authorised(document(s.catalogue)))
	route(http.MethodPost, "/editor/open", s.authorised(s.queued(openFile)))
	route(http.MethodPost, "/editor/import", s.authorised(s.queued(importFiles)))
	route(http.MethodPost, "/editor/plan", s.authorised(s.queued(s.planWithPreview)))
	route(http.MethodPost, "/editor/export", s.authorised(s.queued(export)))
	mux.HandleFunc("/", notFound)
	return mux
}

func notFound(w http.ResponseWriter, _ *http.Request) {
	refuse(w, problemf(http.StatusNotFound, "there is no such route: /openapi.json lists them"))
}
