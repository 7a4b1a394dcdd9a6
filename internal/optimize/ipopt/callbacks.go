//go:build ipopt && cgo

package ipopt

import "C"

import (
	"context"
	"fmt"
	"io"
	"math"
	"time"
	"unsafe"

	"github.com/obca/obca/internal/optimize/flat"
	"github.com/obca/obca/internal/optimize/nlp"
)

// session is the state of one call of IPOPT.
type session struct {
	*flat.Sparse
	ctx    context.Context
	log    io.Writer
	giveUp func() bool

	cost                                         float64
	constraints, gradient, jacobian, multipliers []float64
	evaluated, differentiated                    bool
	iterations                                   int
	outside                                      time.Duration // spent in the callbacks
}

func newSession(ctx context.Context, program *flat.Sparse, settings nlp.Settings) *session {
	return &session{
		Sparse: program, ctx: ctx, log: settings.Log, giveUp: settings.GiveUp,
		constraints: make([]float64, program.Constraints), multipliers: make([]float64, program.Constraints),
		gradient: make([]float64, program.Variables), jacobian: make([]float64, len(program.Jacobian.Rows)),
	}
}

func (s *session) moveTo(x []float64, moved bool) {
	if moved || !s.evaluated {
		s.cost, s.evaluated, s.differentiated = s.Evaluate(x, s.constraints), true, false
	}
}

func (s *session) differentiate() {
	if !s.differentiated {
		s.FirstDerivatives(s.gradient, s.Jacobian.Collect(s.jacobian))
		s.differentiated = true
	}
}

func (s *session) violation(inequalities []bool) (worst float64) {
	for row, value := range s.constraints {
		if value < 0 || !inequalities[row] {
			worst = max(worst, math.Abs(value))
		}
	}
	return worst
}

// at runs a callback's work at the point x, off IPOPT's clock.
func at(x *C.double, moved C.int, work func(s *session)) C.int {
	s, began := running, time.Now()
	s.moveTo(floats(x, s.Variables), moved != 0)
	work(s)
	s.outside += time.Since(began)
	return 1
}

func floats(v *C.double, n int) []float64 { return unsafe.Slice((*float64)(unsafe.Pointer(v)), n) }

func writePattern(p *flat.Pattern, rows, columns *C.int) C.int {
	copy(unsafe.Slice((*int32)(unsafe.Pointer(rows)), len(p.Rows)), p.Rows)
	copy(unsafe.Slice((*int32)(unsafe.Pointer(columns)), len(p.Rows)), p.Columns)
	return 1
}

//export obcaCost
func obcaCost(x *C.double, moved C.int, value *C.double) C.int {
	return at(x, moved, func(s *session) { *value = C.double(s.cost) })
}

//export obcaGradient
func obcaGradient(x *C.double, moved C.int, values *C.double) C.int {
	return at(x, moved, func(s *session) {
		s.differentiate()
		copy(floats(values, s.Variables), s.gradient)
	})
}

//export obcaConstraints
func obcaConstraints(x *C.double, moved C.int, values *C.double) C.int {
	return at(x, moved, func(s *session) {
		out := floats(values, len(s.Kept))
		for i, row := range s.Kept {
			out[i] = s.constraints[row]
		}
	})
}

//export obcaJacobian
func obcaJacobian(x *C.double, moved C.int, rows, columns *C.int, values *C.double) C.int {
	if values == nil {
		return writePattern(&running.Jacobian, rows, columns)
	}
	return at(x, moved, func(s *session) {
		s.differentiate()
		copy(floats(values, len(s.jacobian)), s.jacobian)
	})
}

//export obcaHessian
func obcaHessian(x *C.double, moved C.int, weight C.double, multipliers *C.double, rows, columns *C.int, values *C.double) C.int {
	if values == nil {
		return writePattern(&running.Hessian, rows, columns)
	}
	return at(x, moved, func(s *session) {
		for i, multiplier := range floats(multipliers, len(s.Kept)) {
			s.multipliers[s.Kept[i]] = multiplier
		}
		s.Program.Hessian(float64(weight), s.multipliers, s.Hessian.Collect(floats(values, len(s.Hessian.Rows))))
	})
}

//export obcaProgress
func obcaProgress(iteration C.int, cost, violation, barrier, step C.double) C.int {
	s := running
	if s.iterations = int(iteration); s.log != nil {
		fmt.Fprintf(s.log, "%4d  cost %12.5f  violation %9.2e  barrier %8.1e  step %6.4f\n", iteration, cost, violation, barrier, step)
	}
	if s.ctx.Err() != nil || s.giveUp != nil && s.giveUp() {
		return 0
	}
	return 1
}
