package preview

import (
	"math"
	"slices"

	"github.com/obca/obca"
	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/draw/chassis"
	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/model/traj"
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

// Pose is x, y and yaw, and in space then z, pitch and roll. It turns by Rz·Ry·Rx.
type Pose []float64

// Frame is one instant of a motion.
type Frame struct {
	T float64 `json:"t"`
	// Poses has one for each frame of the chassis: the bodies, and then the wheels that steer.
	Poses []Pose `json:"poses"`
	// Curves has the value of each trace of the Look's plots, in order.
	Curves  []float64 `json:"curves"`
	Reverse bool      `json:"reverse,omitempty"`
	// Nearest is nil with no obstacles.
	Nearest *Gap `json:"nearest,omitempty"`
}

// Motion is one vehicle's part in a result.
type Motion struct {
	Look   Look    `json:"look"`
	Frames []Frame `json:"frames"`
	Guess  []Frame `json:"guess"`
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
	chassis   *chassis.Chassis
	evaluator *dynamics.Evaluator
	poses     []geom.Pose // scratch
}

// New compiles a valid scenario.
func New(s *scenario.Scenario) (*Scene, error) {
	w, err := world.New(s)
	if err != nil {
		return nil, err
	}
	return &Scene{s, w, chassis.New(w), w.System.Evaluator(), make([]geom.Pose, len(w.Bodies))}, nil
}

// Motion follows a result and its guess.
func (s *Scene) Motion(r *obca.Result) (Motion, error) {
	frames, err := s.Frames(r)
	return Motion{s.Look(), frames, s.guess(r)}, err
}

// Frames samples a result through the true dynamics, evenly and at its contacts. A failed plan has none.
func (s *Scene) Frames(r *obca.Result) ([]Frame, error) {
	frames := []Frame{}
	for _, t := range frameTimes(r) {
		state, input, err := r.Sample(t)
		if err != nil {
			return nil, err
		}
		f := s.frame(t, state, input)
		if c, found := s.world.Exact.Nearest(s.world.Bodies, s.poses, t, math.Inf(1)); found {
			f.Nearest = &Gap{rounded(c.Distance), pointOf(c.OnA.Add(s.world.Origin)), pointOf(c.OnB.Add(s.world.Origin))}
		}
		frames = append(frames, f)
	}
	return frames, nil
}

// guess has a frame for each knot of a result's guess.
func (s *Scene) guess(r *obca.Result) []Frame {
	frames := []Frame{}
	for k := 0; r.Guess != nil && k < len(r.Guess.T); k++ {
		var input []float64
		if last := len(r.Guess.Inputs) - 1; last >= 0 {
			input = r.Guess.Inputs[min(k, last)]
		}
		frames = append(frames, s.frame(r.Guess.T[k], r.Guess.States[k], input))
	}
	return frames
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

// frame leaves the bodies' local poses in s.poses. There may be no input.
func (s *Scene) frame(t float64, state, input []float64) Frame {
	w := s.world
	f, z := Frame{T: t, Poses: s.place(w.ToLocal(traj.Trajectory{X: [][]float64{state}}).X[0])}, make([]float64, len(w.Traits.Roles))
	f.Curves = []float64{}
	copy(z[copy(z, state):], input)
	for _, plot := range w.Appearance.Plots {
		for _, trace := range plot.Traces {
			f.Curves = append(f.Curves, rounded(trace.Of(z)))
		}
	}
	speed := w.Traits.Find(motion.Speed)
	f.Reverse = speed >= 0 && z[speed] < -traj.StandingSpeed
	return f
}

// place returns the frames of the chassis in a local state.
func (s *Scene) place(x []float64) (poses []Pose) {
	s.evaluator.Poses(x, s.poses)
	for _, frame := range s.chassis.Frames(x, s.poses) {
		at, r := pointOf(frame.T.Add(s.world.Origin)), frame.R
		pose := Pose{at[0], at[1], rounded(math.Atan2(r.X.Y, r.X.X))}
		if s.world.Dim == 3 {
			pose = append(pose, at[2], rounded(math.Atan2(-r.X.Z, math.Hypot(r.X.X, r.X.Y))), rounded(math.Atan2(r.Y.Z, r.Z.Z)))
		}
		poses = append(poses, pose)
	}
	return poses
}

// rounded keeps five decimals, which is finer than a screen and halves the JSON.
func rounded(v float64) float64 { return math.Round(v*1e5) / 1e5 }

func pointOf(v geom.Vec) Point { return Point{rounded(v.X), rounded(v.Y), rounded(v.Z)} }
