package ocp

import (
	"slices"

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

// Transcription is the compiled functions of one interval. It is immutable, and
// serves every scene with the same vehicle and cost.
type Transcription struct {
	form
	stage  *kernel
	moving []*kernel // for each body: its control poses as a moving obstacle sees them
	// After the bodies' features come this many of the model's constraints at the knots, then
	// at the inner points, and then of the limited states' inner points.
	constraints, innerConstraints, bulges int
	bulging                               []int // the state of each of those
}

// form is what a Transcription depends on. z is the model's states, the time
// if there is a clock, the step, and the model's inputs. The step is the last
// state if all intervals share it, and otherwise the first input.
type form struct {
	system                 *dynamics.System
	published              bool
	hasClock, hasMovers    bool
	layouts                []avoid.Layout
	timeWeight             float64
	effort                 []float64
	travel                 world.TravelWeights
	modelStates, step, end int // indices in z
}

func (f *form) clock() int { return f.modelStates }

func (f *form) states() int {
	if f.published {
		return f.step + 1
	}
	return f.step
}

func formOf(w *world.World, scheme Scheme) form {
	f := form{
		system: w.System, published: scheme.AsPublished, timeWeight: w.TimeWeight, effort: w.Effort, travel: w.TravelWeights,
		hasMovers: len(w.Obstacles.Moving) > 0, modelStates: len(w.Model.States),
	}
	f.hasClock, f.step = f.hasMovers || scheme.Duration > 0, f.modelStates
	if f.hasClock {
		f.step++
	}
	f.end = f.step + 1 + len(w.Model.Inputs)
	controls := 4
	if scheme.AsPublished {
		controls = 1
	}
	for _, body := range w.Bodies {
		f.layouts = append(f.layouts, avoid.Layout{Dim: w.Dim, Controls: controls, Turns: slices.ContainsFunc(body.Parts, turns)})
	}
	f.layouts[0].Turns = f.layouts[0].Turns || w.Approach != 0 // it holds the heading too
	return f
}

func turns(part geom.Convex) bool {
	hull, ok := part.(*geom.Polytope)
	return !ok || len(hull.Vertices()) > 1 || hull.Vertices()[0] != geom.Vec{}
}

// Transcribe compiles the functions of an interval.
func Transcribe(w *world.World, scheme Scheme) *Transcription {
	f := formOf(w, scheme)
	t := &Transcription{form: f}
	g := sym.NewGraph()
	in := f.newInterval(w, g)
	outputs := append(in.next(), in.cost())
	for b := range f.layouts {
		outputs = append(outputs, in.features(b, nil)...)
	}
	constraints, inner := in.constraints(), in.innerConstraints()
	bulges, bulging := in.bulges()
	t.constraints, t.innerConstraints, t.bulges, t.bulging = len(constraints), len(inner), len(bulges), bulging
	t.stage = newKernel(g, in.z, slices.Concat(outputs, constraints, inner, bulges))
	for b := 0; f.hasMovers && b < len(f.layouts); b++ {
		g := sym.NewGraph()
		in := f.newInterval(w, g)
		t.moving = append(t.moving, newKernel(g, in.z, in.features(b, g.Inputs(motionParameters))))
	}
	return t
}

// Serves reports whether t, which may be nil, is what Transcribe would return.
func (t *Transcription) Serves(w *world.World, scheme Scheme) bool {
	if t == nil {
		return false
	}
	f, o := &t.form, formOf(w, scheme)
	return f.system == o.system && f.published == o.published && f.hasClock == o.hasClock && f.hasMovers == o.hasMovers &&
		f.timeWeight == o.timeWeight && f.travel == o.travel && slices.Equal(f.effort, o.effort) && slices.Equal(f.layouts, o.layouts)
}
