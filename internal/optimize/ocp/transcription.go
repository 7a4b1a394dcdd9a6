package ocp

import (
	"slices"
	"sync"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/model/sym"
	"github.com/obca/obca/internal/optimize/avoid"
	"github.com/obca/obca/internal/world"
)

// Scheme is the choice of discretisation.
type Scheme struct {
	// AsPublished is the paper's: forward Euler with one step length, its
	// cost, and every obstacle at every knot but nowhere between.
	AsPublished bool
	// Duration, if positive, is the fixed final time.
	Duration float64
}

// method is a way to turn the problem into a program.
type method interface {
	// sharesStep reports whether all intervals have one length.
	sharesStep() bool
	// controlPoses is the number of poses by which an interval is kept clear.
	controlPoses() int
	// reach is the distance within which things get rows, given what counts as near.
	reach(near float64) float64
	// prepare looks at a new program's guess, and lists its terms.
	prepare(p *Program)
	// meet holds a knot to a target.
	meet(p *Program, k int, t world.Target)

	// advance returns the model's states at an interval's end.
	advance(in *interval) []sym.Expr
	// cost is that of an interval's time and effort, with the model's own.
	cost(in *interval) sym.Expr
	integral(in *interval, perSecond func(x []sym.Expr) sym.Expr) sym.Expr
	// innerPoints returns the states at which the limits hold besides the knots.
	innerPoints(in *interval) [][]sym.Expr
}

func (s Scheme) method(w *world.World) method {
	if s.AsPublished {
		return published{}
	}
	return shootingFor(w)
}

// Transcription is the compiled functions of one interval. It is safe for concurrent use, and
// serves every scene with the same vehicle and cost.
type Transcription struct {
	form
	stage *kernel
	// After the bodies' features come this many of the model's constraints at the knots, then
	// at the inner points, and then of the limited states' inner points.
	constraints, innerConstraints, bulges int
	bulging                               []int // the state of each of those

	kernels  cache[Function, *kernel]
	variants cache[int, *Transcription] // by the number of totals
}

// form is what a Transcription depends on. z is the model's states, the time if there is a clock,
// the sums of the Budgets, the step, and the model's inputs. The step is the last state if all
// intervals share it, and otherwise the first input.
type form struct {
	system                 *dynamics.System
	method                 method
	hasClock, hasMovers    bool
	totals                 int
	layouts                []avoid.Layout
	timeWeight             float64
	effort                 []float64
	modelStates, step, end int // indices in z
}

func (f *form) clock() int { return f.modelStates }

func (f *form) firstTotal() int { return f.step - f.totals }

// place returns that in z of one of the model's variables: its states, and then its inputs.
func (f *form) place(variable int) int {
	if variable < f.modelStates {
		return variable
	}
	return f.step + 1 + variable - f.modelStates
}

func (f *form) states() int {
	if f.method.sharesStep() {
		return f.step + 1
	}
	return f.step
}

func formOf(w *world.World, scheme Scheme) form {
	f := form{
		system: w.System, method: scheme.method(w), timeWeight: w.TimeWeight, effort: w.InputWeights,
		hasMovers: len(w.Obstacles.Moving) > 0, modelStates: len(w.Model.States),
	}
	f.hasClock, f.step = f.hasMovers || scheme.Duration > 0, f.modelStates
	if f.hasClock {
		f.step++
	}
	f.end = f.step + 1 + len(w.Model.Inputs)
	for _, body := range w.Bodies {
		f.layouts = append(f.layouts, avoid.Layout{Dim: w.Dim, Controls: f.method.controlPoses(), Turns: slices.ContainsFunc(body.Parts, turns)})
	}
	f.layouts[0].Turns = f.layouts[0].Turns || w.Goal.Approach != 0 // it holds the heading too
	return f
}

func turns(part geom.Convex) bool {
	hull, ok := part.(*geom.Polytope)
	return !ok || len(hull.Vertices()) > 1 || hull.Vertices()[0] != geom.Vec{}
}

// Transcribe compiles the functions of an interval.
func Transcribe(w *world.World, scheme Scheme) *Transcription {
	t := formOf(w, scheme).compile(w)
	// These will be needed, and the caller may have time for them now.
	for body := 0; t.hasMovers && body < len(t.layouts); body++ {
		t.kernelOf(w, seenByMover(body))
	}
	return t
}

func (f form) compile(w *world.World) *Transcription {
	t, g := &Transcription{form: f}, sym.NewGraph()
	in := t.newInterval(w, g)
	outputs := append(in.next(), f.method.cost(in))
	for body, layout := range f.layouts {
		outputs = append(outputs, controlPoses(layout, in.tangents(body))...)
	}
	constraints, inner := in.constraints(), in.innerConstraints()
	bulges, bulging := in.bulges()
	t.constraints, t.innerConstraints, t.bulges, t.bulging = len(constraints), len(inner), len(bulges), bulging
	t.stage = newKernel(g, in.z, slices.Concat(outputs, constraints, inner, bulges))
	return t
}

// withTotals returns the transcription that has states for so many sums.
func (t *Transcription) withTotals(w *world.World, totals int) *Transcription {
	if totals == 0 {
		return t
	}
	return t.variants.get(totals, func() *Transcription {
		f := t.form
		f.totals, f.step, f.end = totals, f.step+totals, f.end+totals
		return f.compile(w)
	})
}

// kernelOf compiles a function, unless that has been done. Its inputs are the stage's, and then its own parameters.
func (t *Transcription) kernelOf(w *world.World, f Function) *kernel {
	return t.kernels.get(f, func() *kernel {
		g := sym.NewGraph()
		in := t.newInterval(w, g)
		return newKernel(g, in.z, f.Express(Interval{in}, g.Inputs(f.Parameters())))
	})
}

// Serves reports whether t, which may be nil, is what Transcribe would return.
func (t *Transcription) Serves(w *world.World, scheme Scheme) bool {
	if t == nil {
		return false
	}
	f, o := &t.form, formOf(w, scheme)
	return f.system == o.system && f.method == o.method && f.hasClock == o.hasClock && f.hasMovers == o.hasMovers &&
		f.timeWeight == o.timeWeight && slices.Equal(f.effort, o.effort) && slices.Equal(f.layouts, o.layouts)
}

// cache makes each value once, for all goroutines.
type cache[K comparable, V any] struct {
	mutex  sync.Mutex
	values map[K]V
}

func (c *cache[K, V]) get(key K, build func() V) V {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	value, known := c.values[key]
	if !known {
		if c.values == nil {
			c.values = map[K]V{}
		}
		value = build()
		c.values[key] = value
	}
	return value
}
