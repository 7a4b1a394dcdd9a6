package drive

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/vehicle"
)

// Vehicle is what the driver needs to know of a model, all found by probing its equations.
type Vehicle struct {
	// Size is the length of the longest body, in metres.
	Size float64
	// Scale is the typical size of each state, then of each input.
	Scale []float64
	// Rest is the input that costs no effort.
	Rest []float64
	// Moving marks the states that set the vehicle in motion, such as a speed.
	Moving []bool
	// Internal marks the states that are neither a heading nor the first body's place, such as a speed
	// or a steering angle. The vehicle's own sensors measure them, with a gain and an offset.
	Internal []bool
	// Gear is the only state that moves the reference point, whose sign is the gear, or −1.
	Gear int

	world   *world.World
	n, m    int          // states and inputs
	corners [][]geom.Vec // of each body, in its frame
	braking []float64    // how fast each moving state can fall to 0 from above, then from below
	cruise  []float64    // a state at full speed
	// longestStep is the longest step, in seconds, that integrates the dynamics well.
	longestStep float64
}

const (
	leastSize = 0.1 // m, for a vehicle that is given as a point
	// A probe moves a variable by this share of its scale, and an effect below negligible is none.
	probeShare, negligible = 0.1, 1e-9
	probeSeconds           = 0.01
	longestStep            = 0.25 // s
)

// NewVehicle probes the world's vehicle where it stands at its goal.
func NewVehicle(w *world.World) (*Vehicle, error) {
	if w.Dim != 2 {
		return nil, errors.New("the driver is for vehicles on the ground: give a drone's flight controller the trajectories of Plan and Replan")
	}
	v := &Vehicle{world: w, n: len(w.Model.States), m: len(w.Model.Inputs), Gear: -1, longestStep: longestStep}
	v.measureBodies()
	for i, variable := range slices.Concat(w.Model.States, w.Model.Inputs) {
		low, high := variable.Limits()
		switch scale := (high - low) / 2; {
		case slices.Contains(w.Position, i):
			v.Scale = append(v.Scale, v.Size)
		case variable.Heading || !finite(scale) || scale == 0:
			v.Scale = append(v.Scale, 1)
		default:
			v.Scale = append(v.Scale, scale)
		}
		if i >= v.n {
			v.Rest = append(v.Rest, variable.Rest)
		}
	}
	k := v.kinematics()
	v.findRoles(k)
	v.findBraking(k)
	return v, v.checkGoal(w)
}

func (v *Vehicle) state(i int) vehicle.Variable { return v.world.Model.States[i] }

func (v *Vehicle) input(j int) vehicle.Variable { return v.world.Model.Inputs[j] }

func (v *Vehicle) measureBodies() {
	v.Size = leastSize
	for _, body := range v.world.Bodies {
		lo, hi := geom.Bounds(body.Parts[0], geom.Identity())
		for _, part := range body.Parts[1:] {
			a, b := geom.Bounds(part, geom.Identity())
			lo, hi = geom.Vec{X: min(lo.X, a.X), Y: min(lo.Y, a.Y)}, geom.Vec{X: max(hi.X, b.X), Y: max(hi.Y, b.Y)}
		}
		v.Size = max(v.Size, hi.X-lo.X, hi.Y-lo.Y)
		// A point has a heading to track too.
		hi.X = max(hi.X, lo.X+leastSize)
		v.corners = append(v.corners, []geom.Vec{lo, hi, {X: lo.X, Y: hi.Y}, {X: hi.X, Y: lo.Y}})
	}
}

// findRoles nudges each state of a standing vehicle, and looks at what the first body does.
func (v *Vehicle) findRoles(k *kinematics) {
	v.Moving, v.Internal, v.cruise = make([]bool, v.n), make([]bool, v.n), slices.Clone(v.world.Goal.State)
	first := func(x []float64) geom.Pose { return k.posesAt(x)[0] }
	differ := func(a, b geom.Pose) bool { return a.T.Sub(b.T).Norm()+a.R.X.Sub(b.R.X).Norm() > negligible }
	standing := slices.Clone(v.world.Goal.State)
	for i := range standing {
		nudged := slices.Clone(standing)
		nudged[i] += probeShare * v.Scale[i]
		if v.Internal[i] = !v.state(i).Heading && !differ(first(standing), first(nudged)); v.Internal[i] {
			standing[i] = 0
		}
	}
	var translating []int
	before, after := make([]float64, v.n), make([]float64, v.n)
	k.Derivative(standing, v.Rest, before)
	for i := range standing {
		x := slices.Clone(standing)
		x[i] += probeShare * v.Scale[i]
		k.Derivative(x, v.Rest, after)
		if decay := math.Abs(after[i]-before[i]) / (probeShare * v.Scale[i]); decay > 0 {
			v.longestStep = min(v.longestStep, 1/decay)
		}
		from := first(x)
		k.advance(x, v.Rest, probeSeconds)
		v.Moving[i] = v.Internal[i] && differ(from, first(x))
		if v.Moving[i] && slices.ContainsFunc(v.world.Position, func(p int) bool { return math.Abs(after[p]-before[p]) > negligible }) {
			translating = append(translating, i)
		}
	}
	if len(translating) > 0 {
		v.cruise[translating[0]] = v.Scale[translating[0]]
	}
	if len(translating) == 1 {
		v.Gear = translating[0]
	}
}

// findBraking tries each input, and each other moving state, at its limits. A state that is slowed only
// through another, as a speed is under a limit on jerk, gets half that rate: the other has to build up first.
func (v *Vehicle) findBraking(k *kinematics) {
	v.braking = make([]float64, 2*v.n)
	rates := make([]float64, v.n)
	for pushed, variable := range slices.Concat(v.world.Model.States, v.world.Model.Inputs) {
		share := 1.0
		if pushed < v.n {
			share = 0.5
			if !v.Moving[pushed] {
				continue
			}
		}
		low, high := variable.Limits()
		for _, limit := range [2]float64{low, high} {
			z := slices.Concat(v.world.Goal.State, v.Rest)
			z[pushed] = limit
			if !finite(limit) {
				z[pushed] = math.Copysign(v.Scale[pushed], limit)
			}
			k.Derivative(z[:v.n], z[v.n:], rates)
			for i, rate := range rates {
				if i != pushed {
					v.braking[i], v.braking[v.n+i] = max(v.braking[i], -share*rate), max(v.braking[v.n+i], share*rate)
				}
			}
		}
	}
}

// checkGoal refuses a goal at which the vehicle cannot stay.
func (v *Vehicle) checkGoal(w *world.World) error {
	for _, goal := range w.Targets() {
		for i, moving := range v.Moving {
			if moving && goal.State[i] != 0 {
				return fmt.Errorf("goal.%s is %g, but the driver stops at its goal: make it 0", v.state(i).Name, goal.State[i])
			}
		}
	}
	return nil
}

// stoppingTime is how long the vehicle takes to stop from x, at full braking.
func (v *Vehicle) stoppingTime(x []float64) (seconds float64) {
	for i, moving := range v.Moving {
		rate := v.braking[i]
		if x[i] < 0 {
			rate = v.braking[v.n+i]
		}
		if moving && rate > 0 {
			seconds = max(seconds, math.Abs(x[i])/rate)
		}
	}
	const longestStop = 60 // s; it bounds the work that a wild estimate can cause
	return min(seconds, longestStop)
}

// A vehicle stands if each moving state is below this share of its scale, and below this value in its own unit.
const standingShare, standingValue = 0.02, 0.02

func (v *Vehicle) stands(x []float64) bool {
	for i, moving := range v.Moving {
		if moving && math.Abs(x[i]) > min(standingShare*v.Scale[i], standingValue) {
			return false
		}
	}
	return true
}

// paced returns x with its motion slowed to a share.
func (v *Vehicle) paced(x []float64, share float64) []float64 {
	x = slices.Clone(x)
	for i, moving := range v.Moving {
		if moving {
			x[i] *= share
		}
	}
	return x
}
