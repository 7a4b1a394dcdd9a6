package rule

import (
	"math"

	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/model/sym"
	"github.com/obca/obca/internal/optimize/ocp"
	"github.com/obca/obca/internal/search"
	"github.com/obca/obca/internal/world"
)

// view is the greatest angle between the heading and the way. Seen from the vehicle, the velocity lies in a sector or
// in the small disc of creeping. Each interval keeps to the convex piece of those that its guess is in.
type view float64

func newView(w *world.World) Rule {
	if w.Traits.ViewAngle == 0 {
		return nil
	}
	return view(w.Traits.ViewAngle)
}

// Guide adds nothing: the vehicle's kinematics know of it.
func (view) Guide(*search.Problem) {}

// The ids of its rows.
const (
	inSector = iota
	inDisc
)

func (v view) Load(b *ocp.Builder) ocp.Reviser {
	// The sector is narrower by spare radians. It can then be moved back, to hold a vehicle that hovers inside it.
	spare := min(0.02, float64(v)/4)
	w, guess, angle := b.World(), b.Guess(), float64(v)-spare
	e, half := w.System.Evaluator(), min(angle, math.Pi/2)
	for k, u := range guess.U {
		var fastest, bearing float64
		for _, x := range guess.X[k : k+2] {
			velocity, _ := e.Velocity(x, u)
			if speed := math.Hypot(velocity.X, velocity.Y); speed > fastest {
				fastest, bearing = speed, motion.Wrap(math.Atan2(velocity.Y, velocity.X)-x[w.Yaw()])
			}
		}
		if fastest < motion.CreepingSpeed && (math.Abs(bearing) > float64(v) || fastest < motion.CreepingSpeed/100) {
			b.Require(k, inDisc, creeping{}, ocp.Fixed{})
			continue
		}
		middle := motion.Range{Min: half - angle, Max: angle - half}.Clamp(bearing)
		left, right := middle+half, middle-half
		b.Require(k, inSector, sector{}, ocp.Fixed{math.Sin(left), -math.Cos(left), -math.Sin(right), math.Cos(right), 0.75 * spare * motion.CreepingSpeed})
	}
	return nil
}

// sector holds the velocity between two edges. Its parameters are the inward normal of each, and how far they are moved out.
type sector struct{}

// Parameters implements ocp.Function.
func (sector) Parameters() int { return 5 }

// Express implements ocp.Function.
func (sector) Express(in ocp.Interval, p []sym.Expr) (rows []sym.Expr) {
	for _, x := range in.States() {
		yaw := x[in.World().Yaw()]
		ahead, left := alongAndAcross([]sym.Expr{3: yaw.Apply(sym.OpCos), 4: yaw.Apply(sym.OpSin)}, in.Model(dynamics.PoseRates, x))
		rows = append(rows, ahead.Mul(p[0]).Add(left.Mul(p[1])).Add(p[4]), ahead.Mul(p[2]).Add(left.Mul(p[3])).Add(p[4]))
	}
	return rows
}

// creeping holds the speed over the ground below that at which the view matters.
type creeping struct{}

// Parameters implements ocp.Function.
func (creeping) Parameters() int { return 0 }

// Express implements ocp.Function.
func (creeping) Express(in ocp.Interval, _ []sym.Expr) (rows []sym.Expr) {
	const top = 0.97 * motion.CreepingSpeed
	for _, x := range in.States() {
		v := in.Model(dynamics.PoseRates, x)
		rows = append(rows, sym.Const(top*top).Sub(v[0].Mul(v[0])).Sub(v[1].Mul(v[1])).Scale(0.5/top))
	}
	return rows
}
