package builtin

import (
	"math"
	"slices"

	"github.com/obca/obca/expr"
	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/vehicle"
)

const gravity = 9.81 // m/s²

// The paper's quadcopter (section 5.2), with rotor speeds in 1000 rpm.
var _ = register(Spec{
	Name:   "quadcopter",
	Dim:    3,
	States: []string{"x", "y", "z", "roll", "pitch", "yaw", "vx", "vy", "vz", "p", "q", "r"},
	Inputs: []string{"rotor1", "rotor2", "rotor3", "rotor4"},
	Parameters: []Parameter{
		{Key: "mass", Size: 1, Doc: "Mass, kg"},
		{Key: "inertia", Size: 3, Doc: "Moments of inertia about the body's x, y and z, kg·m²"},
		{Key: "arm", Size: 1, Doc: "From the centre to a rotor, m"},
		{Key: "thrust_coefficient", Size: 1, Doc: "A rotor's thrust, N per (1000 rpm)²"},
		{Key: "moment_coefficient", Size: 1, Doc: "A rotor's drag moment, N·m per (1000 rpm)²"},
	},
	Limits: []Limit{
		{Key: "rotor_speed", Doc: "Each rotor's speed, 1000 rpm"},
		{Key: "velocity", Doc: "Velocity along each axis, m/s"},
		{Key: "tilt", Below: math.Pi / 2, Doc: "Roll and pitch, rad"},
		{Key: "body_rate", Doc: "Turning rate about each body axis, rad/s"},
		{Key: "speed", Optional: true, Size: true, Doc: "The length of the velocity, m/s"},
		ViewAngleLimit,
	},
	Bodies: []string{"shape"},
	Build:  buildQuadcopter,
})

type airframe struct {
	mass, arm, thrust, moment float64
	inertia                   [3]float64
}

func buildQuadcopter(p Values) Vehicle {
	frame := airframe{
		mass: p.number("mass"), arm: p.number("arm"),
		thrust: p.number("thrust_coefficient"), moment: p.number("moment_coefficient"),
	}
	copy(frame.inertia[:], p.Parameters["inertia"])

	rotors := p.limited("rotor_speed", "rotor1", "rotor2", "rotor3", "rotor4")
	hover := math.Sqrt(frame.mass * gravity / (4 * frame.thrust))
	for i := range rotors {
		rotors[i].Rest = hover
	}
	tilt := p.limitOr("tilt", 1)
	fastest, slowest := rotors[0].Max/hover, max(rotors[0].Min, 0)/hover
	climb, sink := gravity*(fastest*fastest-1), gravity*(1-slowest*slowest)
	accel := min(gravity*math.Tan(min(-tilt[0], tilt[1])), climb, sink) // along any axis
	roles := make([]motion.Role, 16)
	for _, i := range []int{3, 4, 6, 7, 8, 9, 10, 11} {
		roles[i] = motion.Rate
	}
	v := Vehicle{
		Traits:     motion.Traits{Roles: roles, RiseTime: p.span("velocity").Half() / accel, Order: 5},
		Kinematics: quadcopterKinematics(p, accel),
		Model: vehicle.Model{
			Name: "quadcopter",
			Dim:  3,
			States: slices.Concat(free("x", "y", "z"), p.limited("tilt", "roll", "pitch"), heading("yaw"),
				p.limited("velocity", "vx", "vy", "vz"), p.limited("body_rate", "p", "q", "r")),
			Inputs:   rotors,
			Dynamics: frame.dynamics,
			Poses: func(x []expr.Expr) []vehicle.Pose {
				return []vehicle.Pose{{Position: [3]expr.Expr(x[:3]), Rotation: attitude(x[3], x[4], x[5])}}
			},
		},
	}
	if top := p.span("speed").Max; p.has("speed") {
		v.Model.Constraints = func(x, _ []expr.Expr) []vehicle.Constraint {
			// Near the limit this is the excess speed, and unlike a length it is smooth at rest.
			squared := x[6].Square().Add(x[7].Square()).Add(x[8].Square())
			return []vehicle.Constraint{{Name: "speed", Value: squared.Sub(expr.Const(top * top)).Scale(0.5 / top)}}
		}
	}
	if p.has(ViewAngleLimit.Key) {
		limitView(p, &v)
	}
	v.Appearance = motion.Appearance{
		Rotors: [][2]float64{{frame.arm, 0}, {0, frame.arm}, {-frame.arm, 0}, {0, -frame.arm}},
		Plots: []motion.Plot{
			{Title: "Velocity", Unit: "m/s", Traces: traces(&v.Model, 6, 7, 8)},
			{Title: "Attitude", Unit: "rad", Traces: traces(&v.Model, 3, 4, 5)},
		},
	}
	return v
}

func quadcopterKinematics(p Values, accel float64) motion.Kinematics {
	// It takes time to tilt, so only this share of the acceleration is used, and a change of speed takes this long at least, s.
	const usableAccel, tiltTime = 0.7, 0.25
	velocity, rate, speed := p.span("velocity"), p.span("body_rate"), p.span("speed").Max
	top := min(max(-velocity.Min, velocity.Max), speed)
	accel = min(usableAccel*accel, top/tiltTime)
	k := motion.Kinematics{Drive: motion.Holonomic{Dim: 3, Turns: true}}
	k.Gears[motion.Forward] = motion.Gearing{Top: min(math.Sqrt(3)*top, speed), Rise: top / accel, Fall: top / accel}
	k.Gears[motion.SpinLeft], k.Gears[motion.SpinRight] = motion.Gearings(rate, motion.Range{Min: -rate.Half() / tiltTime, Max: rate.Half() / tiltTime})
	k.Pace = func(_ float64, m motion.Move) motion.Pace {
		seconds := max(velocity.Seconds(m.Shift.X), velocity.Seconds(m.Shift.Y), velocity.Seconds(m.Shift.Z), m.Shift.Norm()/speed, rate.Seconds(m.Turn))
		return motion.Pace{Seconds: seconds, Steering: m.Shift.Scale(1 / (seconds * accel))}
	}
	k.Project = func(x []float64) motion.Projection {
		v := geom.Vec{X: x[6], Y: x[7], Z: x[8]}
		pose := motion.Pose{Vec: geom.Vec{X: x[0], Y: x[1], Z: x[2]}, Yaw: x[5]}
		return motion.Projection{Config: motion.Config{Pose: pose}, Velocity: motion.Move{Shift: v}, Steering: glideSteering(v, accel)}
	}
	k.Lift = func(s motion.Sample, z []float64) {
		v, push := s.Velocity(), motion.Pose{Yaw: s.Yaw}.See(s.Accel) // the thrust tilts towards the acceleration
		copy(z, []float64{s.X, s.Y, s.Z, -math.Atan(push.Y / gravity), math.Atan(push.X / gravity), s.Yaw, v.Shift.X, v.Shift.Y, v.Shift.Z, 0, 0, v.Turn})
	}
	return k
}

// attitude is Rz(yaw)·Rx(roll)·Ry(pitch). The paper misprints its top right entry.
func attitude(roll, pitch, yaw expr.Expr) [3][3]expr.Expr {
	cr, sr, cp, sp, cy, sy := roll.Cos(), roll.Sin(), pitch.Cos(), pitch.Sin(), yaw.Cos(), yaw.Sin()
	srsp, srcp := sr.Mul(sp), sr.Mul(cp)
	return [3][3]expr.Expr{
		{cy.Mul(cp).Sub(sy.Mul(srsp)), cr.Mul(sy).Neg(), cy.Mul(sp).Add(sy.Mul(srcp))},
		{sy.Mul(cp).Add(cy.Mul(srsp)), cr.Mul(cy), sy.Mul(sp).Sub(cy.Mul(srcp))},
		{cr.Mul(sp).Neg(), sr, cr.Mul(cp)},
	}
}

func (a airframe) dynamics(x, u []expr.Expr) []expr.Expr {
	roll, pitch, p, q, r := x[3], x[4], x[9], x[10], x[11]
	w1, w2, w3, w4 := u[0].Square(), u[1].Square(), u[2].Square(), u[3].Square()
	lift := w1.Add(w3).Add(w2.Add(w4)).Scale(a.thrust / a.mass)
	turn := attitude(roll, pitch, x[5])
	yawRate := pitch.Cos().Mul(r).Sub(pitch.Sin().Mul(p)).Div(roll.Cos())
	ix, iy, iz := a.inertia[0], a.inertia[1], a.inertia[2]
	return []expr.Expr{
		x[6], x[7], x[8],
		pitch.Cos().Mul(p).Add(pitch.Sin().Mul(r)), q.Sub(roll.Sin().Mul(yawRate)), yawRate,
		turn[0][2].Mul(lift), turn[1][2].Mul(lift), turn[2][2].Mul(lift).Sub(expr.Const(gravity)),
		w2.Sub(w4).Scale(a.arm * a.thrust / ix).Add(q.Mul(r).Scale((iy - iz) / ix)),
		w3.Sub(w1).Scale(a.arm * a.thrust / iy).Add(r.Mul(p).Scale((iz - ix) / iy)),
		w1.Add(w3).Sub(w2.Add(w4)).Scale(a.moment / iz).Add(p.Mul(q).Scale((ix - iy) / iz)),
	}
}
