package preview

import (
	"math"
	"slices"

	"github.com/obca/obca"
	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/scenario"
)

const (
	// Frames are this many seconds apart, but there are between leastFrames and mostFrames even ones.
	frameStep               = 0.05
	leastFrames, mostFrames = 100, 600
	mostContacts            = 50
)

// Point is x, y and z.
type Point [3]float64

// Frame is one instant of a motion.
type Frame struct {
	T     float64   `json:"t"`
	State []float64 `json:"state"`
	// Nearest is nil with no obstacles.
	Nearest *Gap `json:"nearest,omitempty"`
}

// Gap is the signed distance from a point of the vehicle to the nearest obstacle.
type Gap struct {
	Clearance float64 `json:"clearance"`
	From      Point   `json:"from"`
	To        Point   `json:"to"`
}

// Scene is a compiled scenario, for one goroutine.
type Scene struct {
	scenario  *scenario.Scenario
	world     *world.World
	evaluator *dynamics.Evaluator
	poses     []geom.Pose // scratch
}

// New compiles a valid scenario.
func New(s *scenario.Scenario) (*Scene, error) {
	w, err := world.New(s)
	if err != nil {
		return nil, err
	}
	return &Scene{s, w, w.System.Evaluator(), make([]geom.Pose, len(w.Bodies))}, nil
}

// Frames samples a result through the true dynamics, evenly and at its contacts. A failed plan has none.
func (s *Scene) Frames(r *obca.Result) ([]Frame, error) {
	frames := []Frame{}
	for _, t := range frameTimes(r) {
		state, _, err := r.Sample(t)
		if err != nil {
			return nil, err
		}
		frames = append(frames, s.frame(t, state))
	}
	return frames, nil
}

func frameTimes(r *obca.Result) (times []float64) {
	if len(r.T) == 0 {
		return nil
	}
	count := min(max(math.Ceil(r.Duration/frameStep), leastFrames), mostFrames)
	for i := 0.0; i <= count; i++ {
		times = append(times, r.Duration*(i/count))
	}
	for _, c := range r.Contacts[:min(len(r.Contacts), mostContacts)] {
		times = append(times, min(max(c.Time, 0), r.Duration))
	}
	slices.Sort(times)
	return slices.Compact(times)
}

func (s *Scene) frame(t float64, state []float64) Frame {
	w, local := s.world, slices.Clone(state)
	for axis, i := range w.Position {
		local[i] -= [3]float64{w.Origin.X, w.Origin.Y, w.Origin.Z}[axis]
	}
	s.evaluator.Poses(local, s.poses)
	f := Frame{T: t, State: state}
	for i, v := range state {
		state[i] = rounded(v)
	}
	if c, found := w.Exact.Nearest(w.Bodies, s.poses, t, math.Inf(1)); found {
		f.Nearest = &Gap{rounded(c.Distance), pointOf(c.OnA.Add(w.Origin)), pointOf(c.OnB.Add(w.Origin))}
	}
	return f
}

// rounded keeps five decimals, which is finer than a screen and halves the JSON.
func rounded(v float64) float64 { return math.Round(v*1e5) / 1e5 }

func pointOf(v geom.Vec) Point { return Point{rounded(v.X), rounded(v.Y), rounded(v.Z)} }
