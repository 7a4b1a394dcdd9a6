package ground

import (
	"math"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/builtin"
	"github.com/obca/obca/internal/search/curves"
	"github.com/obca/obca/internal/search/room"
	"github.com/obca/obca/internal/simd"
	"github.com/obca/obca/internal/world"
)

// The places of the states. The steering state of a differential drive is its yaw rate.
const (
	atX = iota
	atY
	atYaw
	atSpeed
	atSteer
	atTrailer
)

// gear is a way of moving. A change of gear needs a stop.
type gear int8

const (
	neutral gear = iota
	forward
	reverse
	spinLeft
	spinRight
	gears
)

func gearOf(a curves.Arc) gear {
	switch {
	case a.Length > 0:
		return forward
	case a.Length < 0:
		return reverse
	case a.Turn > 0:
		return spinLeft
	case a.Turn < 0:
		return spinRight
	}
	return neutral
}

func (g gear) sign() float64 { return [gears]float64{0, 1, -1, 1, -1}[g] }

// gearing is what a gear can do, in metres or, on the spot, radians.
type gearing struct {
	top        float64 // speed; 0 if the vehicle lacks the gear
	rise, fall float64 // acceleration and braking
	ramp       float64 // seconds lost in starting and stopping
}

func newGearing(top, rise, fall float64) gearing {
	if top <= 0 {
		return gearing{}
	}
	rise, fall = max(rise, 1e-3*top), max(fall, 1e-3*top)
	return gearing{top, rise, fall, top/(2*rise) + top/(2*fall)}
}

// state is where the vehicle is. hitch is yaw − trailer yaw.
type state struct {
	curves.Pose
	hitch float64
}

// rig is the vehicle as the search sees it.
type rig struct {
	builtin.Drive
	spins, tows bool
	gearing     [gears]gearing
	fastest     float64
	steer       [2]float64 // range of the steering state
	steerRate   float64
	curvature   [2]float64 // sharpest right and left turns that moves make
	sharpest    float64
	radius      float64 // of the tightest turn that can be held
	size        float64 // about the length of the leading body
	reach       [2]float64
	stride      float64 // length of a coarse move
}

// finite replaces a missing limit.
func finite(limit, fallback float64) float64 {
	if math.IsInf(limit, 0) {
		return math.Copysign(fallback, limit)
	}
	return limit
}

func newRig(w *world.World) rig {
	speed, steer := w.Model.States[atSpeed], w.Model.States[atSteer]
	accel, rate := w.Model.Inputs[0], w.Model.Inputs[1]
	r := rig{Drive: w.Drive, spins: w.Drive.Kind == builtin.Differential, tows: w.Drive.TrailerLength > 0}
	up, down := finite(accel.Max, 10), -finite(accel.Min, 10)
	r.gearing[forward] = newGearing(finite(speed.Max, 30), up, down)
	r.gearing[reverse] = newGearing(-finite(speed.Min, 30), down, up)
	r.fastest = max(r.gearing[forward].top, r.gearing[reverse].top)
	r.steer = [2]float64{finite(steer.Min, 1.5), finite(steer.Max, 1.5)}
	r.steerRate = max((finite(rate.Max, 10)-finite(rate.Min, 10))/2, 1e-3)
	for i, body := range w.Bodies {
		r.reach[i] = body.Reach
	}
	r.size = max(extent(w.Bodies[0]), r.Wheelbase)
	if r.spins {
		r.fitDifferential()
	} else {
		r.fitSteered()
	}
	r.sharpest = max(-r.curvature[0], r.curvature[1])
	r.stride = min(max(0.4*r.radius, 0.25*r.size), 2*r.size)
	return r
}

func extent(body world.Body) float64 {
	lo, hi := geom.Bounds(body.Parts[0], geom.Identity())
	for _, part := range body.Parts[1:] {
		a, b := geom.Bounds(part, geom.Identity())
		lo, hi = geom.Vec{X: min(lo.X, a.X), Y: min(lo.Y, a.Y)}, geom.Vec{X: max(hi.X, b.X), Y: max(hi.Y, b.Y)}
	}
	return max(hi.X-lo.X, hi.Y-lo.Y)
}

func (r *rig) fitSteered() {
	r.curvature = [2]float64{math.Tan(r.steer[0]) / r.Wheelbase, math.Tan(r.steer[1]) / r.Wheelbase}
	held := min(-r.curvature[0], r.curvature[1])
	if held <= 0 { // it turns one way only
		held = max(-r.curvature[0], r.curvature[1], 1e-3/r.size)
	}
	if r.tows {
		// In a steady turn, κ·(length + offset·cos φ) = sin φ.
		bend := min(max(0.9*min(-r.Hitch[0], r.Hitch[1]), 0.05), 1.2)
		held = min(held, math.Sin(bend)/max(r.TrailerLength+r.HitchOffset*math.Cos(bend), 0.1*r.TrailerLength))
	}
	r.radius = 1 / held
}

// fitDifferential takes for its turns the radius at which speed and yaw rate both reach their limits.
func (r *rig) fitDifferential() {
	r.gearing[spinLeft] = newGearing(r.steer[1], r.steerRate, r.steerRate)
	r.gearing[spinRight] = newGearing(-r.steer[0], r.steerRate, r.steerRate)
	natural := r.fastest / max(-r.steer[0], r.steer[1], 1e-3)
	r.size = max(r.size, 0.2*natural, 0.01)
	r.radius = min(max(natural, 0.5*r.size), 3*r.size)
	if r.steer[0] < 0 {
		r.curvature[0] = -1 / r.radius
	}
	if r.steer[1] > 0 {
		r.curvature[1] = 1 / r.radius
	}
}

func (r *rig) stateOf(x []float64) state {
	s := state{Pose: curves.Pose{X: x[atX], Y: x[atY], Yaw: x[atYaw]}}
	if r.tows {
		s.hitch = curves.Wrap(x[atYaw] - x[atTrailer])
	}
	return s
}

// trailerTwist returns how far the trailer's axle moves and turns along an arc, at a fixed hitch angle.
func (r *rig) trailerTwist(hitch float64, a curves.Arc) (ahead, turn float64) {
	sin, cos := simd.Sincos(hitch)
	swing := r.HitchOffset * a.Turn
	return a.Length*cos + swing*sin, (a.Length*sin - swing*cos) / r.TrailerLength
}

// tow returns the hitch angle after an arc, by the midpoint rule.
func (r *rig) tow(hitch float64, a curves.Arc) float64 {
	if !r.tows {
		return 0
	}
	steps := min(math.Ceil(4*max(math.Abs(a.Length)/r.TrailerLength, math.Abs(a.Turn))), 1e4)
	a = a.Part(1 / steps)
	for ; steps > 0; steps-- {
		_, turn := r.trailerTwist(hitch, a)
		_, turn = r.trailerTwist(hitch+(a.Turn-turn)/2, a)
		hitch += a.Turn - turn
	}
	return hitch
}

func (r *rig) jackKnifed(hitch float64) bool {
	return r.tows && (hitch < r.Hitch[0]-1e-3 || hitch > r.Hitch[1]+1e-3)
}

func frameOf(p curves.Pose) room.Frame {
	sin, cos := simd.Sincos(p.Yaw)
	return room.Frame{X: p.X, Y: p.Y, Cos: cos, Sin: sin}
}

func (r *rig) trailerFrame(tractor *room.Frame, s state) room.Frame {
	sin, cos := simd.Sincos(s.Yaw - s.hitch)
	return room.Frame{
		X:   s.X - r.HitchOffset*tractor.Cos - r.TrailerLength*cos,
		Y:   s.Y - r.HitchOffset*tractor.Sin - r.TrailerLength*sin,
		Cos: cos, Sin: sin,
	}
}

// poses appends the pose of each body.
func (r *rig) poses(into []geom.Pose, s state) []geom.Pose {
	f := frameOf(s.Pose)
	into = append(into, f.Pose())
	if r.tows {
		f = r.trailerFrame(&f, s)
		into = append(into, f.Pose())
	}
	return into
}
