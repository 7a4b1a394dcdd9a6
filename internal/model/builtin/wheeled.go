package builtin

import (
	"math"
	"slices"

	"github.com/obca/obca/expr"
	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/vehicle"
)

// The places of a wheeled vehicle's states. The headings of its trailers follow.
const (
	atYaw = iota + 2
	atSpeed
	atSteer // or the turning rate
	atTrailers
)

// base is what sets one wheeled vehicle apart. All have a pose, a speed and a state that steers,
// and an input for each of the last two. What they share, trailers included, is in build.
type base struct {
	name string
	// steering is the state that steers, and drivenBy its input.
	steering, drivenBy string
	// twist returns the reference point's speed along the heading, and the rate of turn.
	twist func(speed, steering, input expr.Expr) (forward, turn expr.Expr)
	// rear, if set, is a second body whose joint is the state that steers.
	rear *motion.Trailer
	// kinematics is without joints.
	kinematics motion.Kinematics
	axles      []motion.Axle
}

// The keys that wheeled vehicles share.
var (
	steeredStates = []string{"x", "y", "yaw", "speed", "steer"}
	steeredInputs = []string{"accel", "steer_rate"}
	drivingLimits = []Limit{{Key: "speed", Doc: "Speed, negative in reverse, m/s"}, {Key: "accel", Doc: "Acceleration, m/s²"}}
	turningLimits = []Limit{{Key: "yaw_rate", Doc: "Turning rate, rad/s"}, {Key: "yaw_accel", Doc: "Turning acceleration, rad/s²"}}
)

func steeredLimits(steer Limit) []Limit {
	steer.Key, steer.Below = "steer", math.Pi/2
	return slices.Concat(drivingLimits, []Limit{steer, {Key: "steer_rate", Doc: "Steering rate, rad/s"}, lateralLimit, yawRateLimit, JerkLimit, SteerPerMetreLimit})
}

// fixedAxle is the one through a body's origin.
func fixedAxle(body int) motion.Axle { return motion.Axle{Body: body, Steer: motion.None} }

// build returns the vehicle, with the trailers of the values.
func (b base) build(p Values) Vehicle { return b.towing(p, numbered(p.Trailers)) }

func (b base) towing(p Values, train train) Vehicle {
	v := Vehicle{Model: vehicle.Model{
		Name:   b.name,
		Dim:    2,
		States: slices.Concat(free("x", "y"), heading("yaw"), p.own("speed", b.steering), train.states()),
		Inputs: p.own("accel", b.drivenBy),
		Dynamics: func(x, u []expr.Expr) []expr.Expr {
			forward, turn := b.twist(x[atSpeed], x[atSteer], u[1])
			return append([]expr.Expr{forward.Mul(x[atYaw].Cos()), forward.Mul(x[atYaw].Sin()), turn, u[0], u[1]}, train.rates(x, forward, turn)...)
		},
	}}
	joints := []joint(train)
	if b.rear != nil {
		joints = []joint{{Trailer: *b.rear, front: atSteer, own: motion.None}}
	}
	v.Model.Poses = func(x []expr.Expr) []vehicle.Pose { return chainPoses(x, joints) }
	if len(train) > 0 || b.limitsTurns(p) {
		v.Model.Constraints = func(x, u []expr.Expr) []vehicle.Constraint {
			return append(train.constraints(x), b.turningConstraints(p, x, u)...)
		}
	}
	if b.limitsTurns(p) {
		b.kinematics = slowedInTurns(p, b.kinematics)
	}
	v.Traits, v.Kinematics, v.Appearance = b.traits(p, &v.Model), jointed(b.kinematics, joints), b.appearance(&v.Model, joints)
	if p.has(SteerPerMetreLimit.Key) {
		limitSteeringPerMetre(p, &v)
	}
	if p.has(JerkLimit.Key) {
		limitJerk(p, &v)
	}
	return v
}

func (b base) steered() bool { return b.steering == "steer" }

func (b base) traits(p Values, m *vehicle.Model) motion.Traits {
	roles := make([]motion.Role, len(m.States)+len(m.Inputs))
	roles[atSpeed], roles[atSteer] = motion.Speed, motion.Rate
	if b.steered() {
		roles[atSteer], roles[len(roles)-1] = motion.Steer, motion.SteerRate
	}
	return motion.Traits{Roles: roles, RiseTime: max(p.riseTime("speed", "accel"), p.riseTime(b.steering, b.drivenBy)), Order: 4}
}

func (b base) appearance(m *vehicle.Model, joints []joint) motion.Appearance {
	a := motion.Appearance{Axles: append(b.axles, fixedAxle(0)), Plots: []motion.Plot{
		{Title: "Speed", Unit: "m/s", Traces: traces(m, atSpeed)},
		{Title: "Turning rate", Unit: "rad/s", Traces: traces(m, atSteer)},
	}}
	if b.steered() {
		a.Plots[1].Title, a.Plots[1].Unit = "Steering", "rad"
	}
	hitches := motion.Plot{Title: "Hitch angle", Unit: "rad"}
	for i, j := range joints {
		a.Axles, a.Hitches = append(a.Axles, fixedAxle(i+1)), append(a.Hitches, motion.Hitch{Length: j.Length, Offset: j.Offset})
		if j.own != motion.None {
			hitches.Traces = append(hitches.Traces, motion.Trace{Name: j.label, Variable: j.front, Less: j.own, Limit: j.Hitch})
		}
	}
	if len(hitches.Traces) > 0 {
		a.Plots = append(a.Plots, hitches)
	}
	return a
}

// onWheels returns the drive, with the gears that the limits speed and accel allow.
func onWheels(p Values, drive motion.Rolling) motion.Kinematics {
	k := motion.Kinematics{Drive: &drive}
	k.Gears[motion.Forward], k.Gears[motion.Reverse] = motion.Gearings(p.span("speed"), p.span("accel"))
	drive.Forward, drive.Reverse = k.Gears[motion.Forward].Top > 0, k.Gears[motion.Reverse].Top > 0
	return k
}

// steering returns the drive that turns up to the given curvatures.
func steering(curvature motion.Range) motion.Rolling {
	held := min(-curvature.Min, curvature.Max)
	if held == 0 { // it turns one way only
		held = 2 * curvature.Half()
	}
	return motion.Rolling{Curvature: curvature, Usual: 1 / held}
}

// spinning returns the drive that can turn on the spot.
func spinning(usual float64) motion.Rolling {
	return motion.Rolling{Curvature: motion.Range{Min: math.Inf(-1), Max: math.Inf(1)}, Spins: true, Usual: usual}
}

// tooSharp reports whether a drive that cannot spin is unable to follow a curvature.
func tooSharp(drive *motion.Rolling, curvature float64) bool {
	const rounding = 1e-6
	return !((curvature-drive.Curvature.Max)*drive.Usual < rounding && (drive.Curvature.Min-curvature)*drive.Usual < rounding)
}

func groundConfig(x []float64) motion.Config {
	return motion.Config{Pose: motion.Pose{Vec: geom.Vec{X: x[0], Y: x[1]}, Yaw: x[atYaw]}}
}

func liftRolling(s motion.Sample, z []float64) {
	z[0], z[1], z[atYaw], z[atSpeed] = s.X, s.Y, s.Yaw, s.Velocity().Length
}
