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
	mostFleetFrames         = 10_000 // for all members together, which bounds the answer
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

// Gap is the signed distance from a point of the vehicle to the nearest obstacle or other vehicle.
type Gap struct {
	Clearance float64 `json:"clearance"`
	From      Point   `json:"from"`
	To        Point   `json:"to"`
}

// Scene is a compiled scenario, for one goroutine.
type Scene struct {
	scenario *scenario.Scenario
	vehicles []*vehicle
	worlds   []*world.World // the vehicles'
}

// vehicle is the only one, or a member of a fleet.
type vehicle struct {
	alone     *scenario.Scenario
	world     *world.World
	chassis   *chassis.Chassis
	evaluator *dynamics.Evaluator
	poses     []geom.Pose // scratch
}

// New compiles a valid scenario.
func New(s *scenario.Scenario) (*Scene, error) {
	worlds, err := world.Each(s)
	if err != nil {
		return nil, err
	}
	scene := &Scene{scenario: s, worlds: worlds}
	for i, w := range worlds {
		v := &vehicle{s, w, chassis.New(w), w.System.Evaluator(), make([]geom.Pose, len(w.Bodies))}
		if scene.vehicles = append(scene.vehicles, v); len(s.Fleet) > 0 {
			v.alone = s.Alone(i)
		}
	}
	return scene, nil
}

// Motions samples each vehicle's part in a result through the true dynamics, evenly and at the contacts.
// All have the same times. A failed plan has no frames.
func (s *Scene) Motions(r *obca.Result) ([]Motion, error) {
	parts := r.Vehicles
	if len(s.scenario.Fleet) == 0 {
		parts = []*obca.Result{r}
	}
	motions, poses := make([]Motion, len(s.vehicles)), make([][]geom.Pose, len(s.vehicles))
	for i, look := range s.Looks() {
		motions[i], poses[i] = Motion{look, []Frame{}, []Frame{}}, s.vehicles[i].poses
	}
	for i, part := range parts {
		motions[i].Guess = s.vehicles[i].guess(part)
	}
	if r.Status == obca.Failed {
		return motions, nil
	}
	for k, t := range frameTimes(r, len(parts)) {
		for i, part := range parts {
			state, input, err := part.Sample(min(t, part.Duration))
			if err != nil {
				return nil, err
			}
			motions[i].Frames = append(motions[i].Frames, s.vehicles[i].frame(t, state, input))
		}
		for i, w := range s.worlds {
			if c, found := world.NearestAmong(s.worlds, poses, i, t, math.Inf(1)); found {
				motions[i].Frames[k].Nearest = &Gap{rounded(c.Distance), pointOf(c.OnA.Add(w.Origin)), pointOf(c.OnB.Add(w.Origin))}
			}
		}
	}
	return motions, nil
}

// guess has a frame for each knot of a result's guess.
func (v *vehicle) guess(r *obca.Result) []Frame {
	frames := []Frame{}
	for k := 0; r.Guess != nil && k < len(r.Guess.T); k++ {
		var input []float64
		if last := len(r.Guess.Inputs) - 1; last >= 0 {
			input = r.Guess.Inputs[min(k, last)]
		}
		frames = append(frames, v.frame(r.Guess.T[k], r.Guess.States[k], input))
	}
	return frames
}

func frameTimes(r *obca.Result, vehicles int) (times []float64) {
	count := max(min(math.Ceil(r.Duration/frameStep), mostFrames, float64(mostFleetFrames/vehicles)), leastFrames)
	for i := 0.0; i <= count; i++ {
		times = append(times, r.Duration*(i/count))
	}
	for _, c := range r.Contacts[:min(len(r.Contacts), mostContacts)] {
		times = append(times, min(max(c.Time, 0), r.Duration))
	}
	slices.Sort(times)
	return slices.Compact(times)
}

// frame leaves the bodies' local poses in v.poses. There may be no input.
func (v *vehicle) frame(t float64, state, input []float64) Frame {
	w := v.world
	f, z := Frame{T: t, Poses: v.place(w.ToLocal(traj.Trajectory{X: [][]float64{state}}).X[0])}, make([]float64, len(w.Traits.Roles))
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
func (v *vehicle) place(x []float64) (poses []Pose) {
	v.evaluator.Poses(x, v.poses)
	for _, frame := range v.chassis.Frames(x, v.poses) {
		at, r := pointOf(frame.T.Add(v.world.Origin)), frame.R
		pose := Pose{at[0], at[1], rounded(math.Atan2(r.X.Y, r.X.X))}
		if v.world.Dim == 3 {
			pose = append(pose, at[2], rounded(math.Atan2(-r.X.Z, math.Hypot(r.X.X, r.X.Y))), rounded(math.Atan2(r.Y.Z, r.Z.Z)))
		}
		poses = append(poses, pose)
	}
	return poses
}

// rounded keeps five decimals, which is finer than a screen and halves the JSON.
func rounded(v float64) float64 { return math.Round(v*1e5) / 1e5 }

func pointOf(v geom.Vec) Point { return Point{rounded(v.X), rounded(v.Y), rounded(v.Z)} }
