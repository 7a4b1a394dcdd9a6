package simulate

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"sync"

	"github.com/obca/obca"
	"github.com/obca/obca/scenario"
)

// Report sums up many runs.
type Report struct {
	// Status is colliding if a run has a contact, and else failed if one does not arrive.
	Status obca.Status `json:"status"`
	// Message is about the first such run.
	Message      string        `json:"message"`
	Arrivals     int           `json:"arrivals"`
	Contacts     int           `json:"contacts"`
	MinClearance *float64      `json:"min_clearance"`
	Reserves     obca.Reserves `json:"reserves"`
	Runs         []Run         `json:"runs"`
}

// mostTracks is how many runs that arrive keep their track and plan. More only blacken a picture.
const mostTracks = 50

// Many simulates one or more runs side by side, with the seeds from first on.
func Many(ctx context.Context, s *scenario.Scenario, o Options, first uint64, count int) (*Report, error) {
	r := &Report{Status: obca.OK, Runs: make([]Run, count)}
	failures := make([]error, min(runtime.GOMAXPROCS(0), count))
	var workers sync.WaitGroup
	for worker := range failures {
		workers.Go(func() {
			for i := worker; i < count && failures[worker] == nil; i += len(failures) {
				run := &r.Runs[i]
				if *run, failures[worker] = Drive(ctx, s, o, first+uint64(i)); i >= mostTracks && run.Arrived {
					run.Track, run.FirstPlan = obca.Trajectory{}, nil
				}
			}
		})
	}
	workers.Wait()
	if err := cmp.Or(failures...); err != nil {
		return nil, err
	}
	for i := range r.Runs {
		r.add(&r.Runs[i])
	}
	return r, nil
}

func (r *Report) add(run *Run) {
	r.Reserves = run.Reserves
	if c := run.MinClearance; c != nil && (r.MinClearance == nil || *c < *r.MinClearance) {
		r.MinClearance = c
	}
	status := r.Status
	switch {
	case run.Contact:
		r.Contacts, status = r.Contacts+1, obca.Colliding
	case run.Arrived:
		r.Arrivals++
	case status == obca.OK:
		status = obca.Failed
	}
	if status != r.Status {
		r.Status, r.Message = status, fmt.Sprintf("With seed %d, at %.1f s, %s", run.Seed, run.Duration, run.Message)
	}
}
