// Package spawn starts goroutines whose panics reach the one that waits for them. A server or a C caller can
// then recover from a fault anywhere in its own work, which would otherwise end the process.
package spawn

import (
	"fmt"
	"runtime/debug"
)

// Task is a running function.
type Task struct {
	done  chan struct{}
	fault error
}

// Go starts f.
func Go(f func()) *Task {
	t := &Task{done: make(chan struct{})}
	go func() {
		defer close(t.done)
		defer func() {
			if cause := recover(); cause != nil {
				t.fault = fmt.Errorf("%v\n\n%s", cause, debug.Stack())
			}
		}()
		GrowStack()
		f()
	}()
	return t
}

// Done is closed when the function has ended.
func (t *Task) Done() <-chan struct{} { return t.done }

// Ended reports whether Wait would return at once.
func (t *Task) Ended() bool {
	select {
	case <-t.done:
		return true
	default:
		return false
	}
}

// Wait returns when the function has, and panics if it did.
func (t *Task) Wait() {
	if <-t.done; t.fault != nil {
		panic(t.fault)
	}
}
