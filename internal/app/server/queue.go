package server

import (
	"context"
	"net/http"
	"runtime"
	"time"
)

// queue bounds the requests in memory (places) and, among them, those at work (slots).
type queue struct {
	places, slots chan struct{}
	closed        chan struct{}
}

func newQueue(working, waiting int) *queue {
	return &queue{make(chan struct{}, working+waiting), make(chan struct{}, working), make(chan struct{})}
}

// join takes a place, which leave gives back.
func (q *queue) join() error {
	select {
	case q.places <- struct{}{}:
		return nil
	default:
		return problemf(http.StatusTooManyRequests, "the server is full, with %d requests in hand: try again shortly", cap(q.places))
	}
}

func (q *queue) leave() { <-q.places }

// begin waits for a slot, which end gives back.
func (q *queue) begin(ctx context.Context, patience time.Duration) error {
	if err := q.accepting(); err != nil {
		return err
	}
	select {
	case q.slots <- struct{}{}:
		return nil
	case <-q.closed:
		return q.accepting()
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(patience):
		return problemf(http.StatusServiceUnavailable, "the server is busy: the request waited %v for its turn", patience)
	}
}

func (q *queue) end() { <-q.slots }

func (q *queue) close() { close(q.closed) }

func (q *queue) accepting() error {
	select {
	case <-q.closed:
		return problemf(http.StatusServiceUnavailable, "the server is shutting down")
	default:
		return nil
	}
}

// workers gives a lone request every core, and each of several one.
func (q *queue) workers() int {
	if len(q.places) > 1 {
		return 1
	}
	return runtime.GOMAXPROCS(0)
}
