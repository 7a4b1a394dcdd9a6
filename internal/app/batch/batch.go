package batch

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"runtime"
	"sync"
	"time"

	"github.com/obca/obca"
	"github.com/obca/obca/internal/format/text"
)

// linesPerWorker is how far the workers may run ahead of a slow input. It
// bounds the memory, at some tens of kilobytes a line.
const linesPerWorker = 128

// Batch says how to plan each input.
type Batch struct {
	Options  obca.Options  // each plan has one goroutine, whatever its Workers
	Timeout  time.Duration // for each plan; 0 is none
	Workers  int           // plans at once; 0 is one for each core
	Shard    Shard
	Progress func() // if set, called once for each line that is written or kept
}

// Summary counts the lines of the output.
type Summary struct {
	Statuses map[obca.Status]int
	Lines    int
	Kept     int // those that an earlier run wrote
}

func (b *Batch) plannerOptions() obca.Options {
	o := b.Options
	o.Workers = 1
	return o
}

// Check reports options that no input could be planned with.
func (b *Batch) Check() error {
	_, err := obca.NewPlanner(b.plannerOptions())
	return err
}

// Run plans the inputs and writes their lines, each in one Write. When ctx is
// cancelled it returns that error, and the output ends at a whole line.
func (b *Batch) Run(ctx context.Context, inputs Inputs, out io.Writer) (Summary, error) {
	return b.run(ctx, inputs, out, nil)
}

// job is an input on its way to a worker.
type job struct {
	label label
	input Input
	done  chan<- outcome
}

// outcome is a line to write, one that is there already, or the end of the batch.
type outcome struct {
	line
	kept bool
	err  error
}

func (b *Batch) run(ctx context.Context, inputs Inputs, out io.Writer, earlier *earlierRun) (Summary, error) {
	workers := b.Workers
	if workers == 0 {
		workers = runtime.GOMAXPROCS(0)
	}
	ctx, cancel := context.WithCancel(ctx)
	var running sync.WaitGroup
	defer running.Wait()
	defer cancel()

	jobs, queue := make(chan job), make(chan chan outcome, linesPerWorker*workers)
	for range workers {
		running.Go(func() { b.work(ctx, jobs) })
	}
	// Nothing waits for this goroutine: a read from a pipe cannot be interrupted.
	go b.feed(ctx, inputs, earlier, jobs, queue)
	return b.collect(ctx, queue, out)
}

// feed queues a place for each line, in order, and has a worker fill it.
func (b *Batch) feed(ctx context.Context, inputs Inputs, earlier *earlierRun, jobs chan<- job, queue chan<- chan outcome) {
	defer close(queue)
	index := -1
	for in, err := range inputs {
		if index++; err == nil && !b.Shard.holds(index) {
			continue
		}
		l, done := labelOf(index, in), make(chan outcome, 1)
		if !send(ctx, queue, done) {
			return
		}
		known := outcome{err: err}
		if err == nil {
			known = earlier.next(l)
		}
		if known.kept || known.err != nil {
			done <- known
		} else if !send(ctx, jobs, job{l, in, done}) {
			return
		}
		if known.err != nil {
			return
		}
	}
	if err := earlier.finish(); err != nil {
		done := make(chan outcome, 1)
		done <- outcome{err: err}
		send(ctx, queue, done)
	}
}

func (b *Batch) work(ctx context.Context, jobs <-chan job) {
	w := worker{Batch: b}
	for {
		j, ok := receive(ctx, jobs)
		if !ok {
			return
		}
		j.done <- outcome{line: w.plan(ctx, j.label, j.input)}
	}
}

func (b *Batch) collect(ctx context.Context, queue <-chan chan outcome, out io.Writer) (Summary, error) {
	summary := Summary{Statuses: map[obca.Status]int{}}
	for {
		done, ok := receive(ctx, queue)
		if !ok {
			return summary, ctx.Err()
		}
		// A plan that the cancellation cut short says failed, and must not be recorded as that.
		o, _ := receive(ctx, done)
		if err := cmp.Or(ctx.Err(), o.err); err != nil {
			return summary, err
		}
		if o.kept {
			summary.Kept++
		} else if _, err := out.Write(o.json); err != nil {
			return summary, fmt.Errorf("cannot write a result: %w", text.Cause(err))
		}
		summary.Lines++
		summary.Statuses[o.status]++
		if b.Progress != nil {
			b.Progress()
		}
	}
}

func send[T any](ctx context.Context, to chan<- T, value T) bool {
	select {
	case to <- value:
		return true
	case <-ctx.Done():
		return false
	}
}

func receive[T any](ctx context.Context, from <-chan T) (value T, ok bool) {
	select {
	case value, ok = <-from:
	case <-ctx.Done():
	}
	return value, ok
}
