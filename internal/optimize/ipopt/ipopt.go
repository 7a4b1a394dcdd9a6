//go:build ipopt && cgo

package ipopt

/*
#cgo pkg-config: ipopt
#include <stdlib.h>
#include "bridge.h"
*/
import "C"

import (
	"context"
	"math"
	"sync"
	"time"
	"unsafe"

	"github.com/obca/obca/internal/optimize/flat"
	"github.com/obca/obca/internal/optimize/nlp"
)

// Available returns nil if IPOPT is built in, and otherwise says how to get it.
func Available() error { return nil }

// MUMPS keeps global state, so one solve runs at a time, and the callbacks find it here.
var (
	exclusive sync.Mutex
	running   *session
)

// Solve implements nlp.Solver. IPOPT cannot take new blocks during a solve, so
// it starts again from its solution whenever the monitor then adds some.
func (s *Solver) Solve(ctx context.Context, p *nlp.Problem, settings nlp.Settings) nlp.Summary {
	exclusive.Lock()
	defer exclusive.Unlock()
	const mostRestarts = 10
	iterations := 0
	for restarts := 0; ; restarts++ {
		summary := s.solveOnce(ctx, p, settings)
		iterations += summary.Iterations
		if summary.Outcome != nlp.Converged || settings.Monitor == nil || restarts == mostRestarts || !settings.Monitor.Revise() {
			summary.Iterations = iterations
			return summary
		}
	}
}

func (s *Solver) solveOnce(ctx context.Context, p *nlp.Problem, settings nlp.Settings) nlp.Summary {
	run := newSession(ctx, flat.NewSparse(flat.New(p)), settings)
	running = run
	defer func() { running = nil }()

	rowLower, rowUpper, inequalities := make([]float64, len(run.Kept)), make([]float64, len(run.Kept)), run.Inequalities()
	for i, row := range run.Kept {
		if inequalities[row] {
			rowUpper[i] = math.Inf(1)
		}
	}
	problem := C.obcaCreate(C.int(run.Variables), numbers(run.Lower), numbers(run.Upper), C.int(len(run.Kept)),
		numbers(rowLower), numbers(rowUpper), C.int(len(run.Jacobian.Rows)), C.int(len(run.Hessian.Rows)))
	if problem == nil {
		return nlp.Summary{Outcome: nlp.Stuck}
	}
	defer C.FreeIpoptProblem(problem)
	s.configure(problem, settings)

	ofRows, ofLower, ofUpper := make([]float64, len(run.Kept)), make([]float64, run.Variables), make([]float64, run.Variables)
	x, began := run.Start, time.Now()
	status := C.IpoptSolve(problem, numbers(x), nil, nil, numbers(ofRows), numbers(ofLower), numbers(ofUpper), nil)
	s.Inside += time.Since(began) - run.outside

	run.moveTo(x, true)
	run.Store(ofRows, ofLower, ofUpper)
	summary := nlp.Summary{Outcome: nlp.Stuck, Iterations: run.iterations, Cost: run.cost, Violation: run.violation(inequalities)}
	switch status {
	case C.Solve_Succeeded, C.Solved_To_Acceptable_Level:
		summary.Outcome = nlp.Converged
	case C.Maximum_Iterations_Exceeded:
		summary.Outcome = nlp.OutOfIterations
	case C.User_Requested_Stop:
		summary.Outcome = nlp.Interrupted
	}
	return summary
}

func (s *Solver) configure(problem C.IpoptProblem, settings nlp.Settings) {
	var texts []*C.char
	text := func(value string) *C.char {
		texts = append(texts, C.CString(value))
		return texts[len(texts)-1]
	}
	defer func() {
		for _, t := range texts {
			C.free(unsafe.Pointer(t))
		}
	}()
	number := func(name string, value float64) { C.AddIpoptNumOption(problem, text(name), C.double(value)) }
	C.AddIpoptIntOption(problem, text("print_level"), 0)
	C.AddIpoptStrOption(problem, text("sb"), text("yes"))
	C.AddIpoptStrOption(problem, text("option_file_name"), text(""))
	if s.Defaults {
		number("tol", 1e-5)
		return
	}
	// The same barrier at both ends and the same feasibility as our solver, so
	// that IPOPT is not asked for digits that we do not deliver.
	C.AddIpoptIntOption(problem, text("max_iter"), C.int(4*settings.MaxIterations))
	number("mu_init", settings.Barrier)
	number("tol", 10*settings.FinalBarrier)
	number("compl_inf_tol", 10*settings.FinalBarrier)
	number("constr_viol_tol", settings.Feasibility)
	// The default would push each slack to 1 cm, at a price far above the whole cost.
	number("bound_push", 1e-4)
	number("slack_bound_push", 1e-2)
	C.AddIpoptStrOption(problem, text("nlp_scaling_method"), text("none"))
}

func numbers(v []float64) *C.double { return (*C.double)(unsafe.Pointer(unsafe.SliceData(v))) }
