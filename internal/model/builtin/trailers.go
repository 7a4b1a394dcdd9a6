package builtin

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/obca/obca/expr"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/vehicle"
)

// defaultHitchAngle limits a hitch for which the scenario gives no limit, to either side.
const defaultHitchAngle = math.Pi / 2

// HitchLimit describes each trailer's hitch_angle.
var HitchLimit = Limit{Key: "hitch_angle", Optional: true, Below: math.Pi, Doc: "The heading in front less the trailer's, rad; ±π/2 if left out"}

// A car that tows one trailer, with keys of its own.
var _ = register(Spec{
	Name:   "trailer",
	Dim:    2,
	States: slices.Concat(car.States, []string{"trailer_yaw"}),
	Inputs: car.Inputs,
	Parameters: slices.Concat(car.Parameters, []Parameter{
		{Key: "trailer_length", Size: 1, Doc: "From the hitch to the trailer's axle, m"},
		{Key: "hitch_offset", Size: 1, Optional: true, Signed: true, Doc: "How far the hitch lies behind the rear axle, m"},
	}),
	Limits:     slices.Concat(car.Limits, []Limit{HitchLimit}),
	Bodies:     []string{"shape", "trailer_shape"},
	Defaults:   map[string]string{"trailer_yaw": "yaw"},
	FreeAtGoal: car.FreeAtGoal,
	Steer:      car.Steer,
	Build: func(p Values) Vehicle {
		limit, tractor := p.limitOr(HitchLimit.Key, defaultHitchAngle), carBase(p)
		trailer := motion.Trailer{Length: p.number("trailer_length"), Offset: p.number("hitch_offset"), Hitch: motion.Range{Min: limit[0], Max: limit[1]}}
		tractor.name = "trailer"
		return tractor.towing(p, train{{Trailer: trailer, state: "trailer_yaw", label: "hitch", limit: HitchLimit.Key, front: atYaw, own: atTrailers}})
	},
})

// NewTrailer returns a trailer, with the default range of its hitch if that is nil.
func NewTrailer(length, offset float64, hitch *motion.Range) motion.Trailer {
	return motion.Trailer{Length: length, Offset: offset, Hitch: *cmp.Or(hitch, &motion.Range{Min: -defaultHitchAngle, Max: defaultHitchAngle})}
}

// towing returns the spec of the vehicle with so many trailers. Their shapes are not among its Bodies.
func (s Spec) towing(trailers int) Spec {
	if trailers == 0 {
		return s
	}
	s.States, s.FreeAtGoal, s.Defaults = slices.Clone(s.States), slices.Clone(s.FreeAtGoal), maps.Collect(maps.All(s.Defaults))
	for _, j := range numbered(make([]motion.Trailer, trailers)) {
		s.Defaults[j.state] = s.States[j.front]
		s.States, s.FreeAtGoal = slices.Insert(s.States, j.own, j.state), append(s.FreeAtGoal, j.state)
	}
	return s
}

// joint hangs a body on the one in front. Its angle is the state front, less the state own unless that is None.
type joint struct {
	motion.Trailer
	front, own          int
	state, label, limit string // the names of own, of its curve and of its constraint
}

func (j *joint) angle(x []expr.Expr) expr.Expr {
	if j.own == motion.None {
		return x[j.front]
	}
	return x[j.front].Sub(x[j.own])
}

// train is a vehicle's trailers, from the first to the last.
type train []joint

func numbered(trailers []motion.Trailer) (t train) {
	front := atYaw
	for i, trailer := range trailers {
		t = append(t, joint{
			Trailer: trailer, front: front, own: atTrailers + i,
			state: fmt.Sprintf("trailer%d_yaw", i+1), label: fmt.Sprintf("hitch %d", i+1), limit: fmt.Sprintf("hitch_angle of trailer %d", i+1),
		})
		front = atTrailers + i
	}
	return t
}

func (t train) states() (states []vehicle.Variable) {
	for _, j := range t {
		states = append(states, heading(j.state)...)
	}
	return states
}

// rates returns each trailer's rate of turn. Its axle moves only along its heading.
func (t train) rates(x []expr.Expr, forward, turn expr.Expr) (rates []expr.Expr) {
	for _, j := range t {
		sin, cos, swing := j.angle(x).Sin(), j.angle(x).Cos(), turn.Scale(j.Offset)
		forward, turn = forward.Mul(cos).Add(swing.Mul(sin)), forward.Mul(sin).Sub(swing.Mul(cos)).Scale(1/j.Length)
		rates = append(rates, turn)
	}
	return rates
}

func (t train) constraints(x []expr.Expr) (constraints []vehicle.Constraint) {
	for _, j := range t {
		constraints = append(constraints, held(j.limit, j.angle(x), j.Hitch)...)
	}
	return constraints
}

// chainPoses puts the first body at x, y and yaw, and each other on its axle.
func chainPoses(x []expr.Expr, joints []joint) []vehicle.Pose {
	axleX, axleY, yaw := x[0], x[1], x[atYaw]
	poses := []vehicle.Pose{vehicle.PlanarPose(axleX, axleY, yaw)}
	for _, j := range joints {
		own := yaw.Sub(x[j.front])
		if j.own != motion.None {
			own = x[j.own]
		}
		axleX = axleX.Sub(yaw.Cos().Scale(j.Offset)).Sub(own.Cos().Scale(j.Length))
		axleY = axleY.Sub(yaw.Sin().Scale(j.Offset)).Sub(own.Sin().Scale(j.Length))
		poses, yaw = append(poses, vehicle.PlanarPose(axleX, axleY, own)), own
	}
	return poses
}

// jointed adds joints to the kinematics of one body.
func jointed(alone motion.Kinematics, joints []joint) motion.Kinematics {
	if len(joints) == 0 {
		return alone
	}
	chain := make([]motion.Trailer, len(joints))
	for i, j := range joints {
		chain[i] = j.Trailer
	}
	k := motion.Tow(alone, chain)
	k.Project = func(x []float64) motion.Projection {
		seen := alone.Project(x)
		seen.Joints = make([]float64, len(joints))
		for i, j := range joints {
			if seen.Joints[i] = x[j.front]; j.own != motion.None {
				seen.Joints[i] = motion.Wrap(x[j.front] - x[j.own])
			}
		}
		return seen
	}
	k.Lift = func(s motion.Sample, z []float64) {
		alone.Lift(s, z)
		for i, j := range joints {
			if j.own == motion.None {
				z[j.front] = s.Joints[i]
			} else {
				z[j.own] = z[j.front] - s.Joints[i]
			}
		}
	}
	return k
}
