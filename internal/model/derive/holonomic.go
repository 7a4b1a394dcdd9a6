package derive

import (
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/motion"
)

var exactly = twist{hard, hard, hard, hard}

// glider is the speeds of a holonomic vehicle.
type glider struct {
	tops     [len(twist{})]motion.Range
	round    bool // its speed is limited as a whole, not along each axis
	ownFrame bool // the axes turn with it
	accel    float64
}

// glide makes v a holonomic vehicle. It reports whether it can move at all.
func (v *Vehicle) glide(p *probe) bool {
	// A direction in which it has no trim still gets this share of the top speed, since it can tack there.
	const tacking = 0.2
	var g glider
	var best motion.Gearing
	var straight []float64
	for entry := range p.dim {
		for _, sign := range signs {
			gear, z := p.topSpeed(p.rest, wish{weight: exactly}, sign, entry, v.Traits.Roles)
			g.tops[entry] = motion.Range{Min: min(g.tops[entry].Min, sign*gear.Top), Max: max(g.tops[entry].Max, sign*gear.Top)}
			if gear.Top > 0 {
				g.accel = min(positiveOr(g.accel, math.Inf(1)), 2*gear.Top/(gear.Rise+gear.Fall))
			}
			if gear.Top > best.Top {
				best, straight = gear, z
			}
		}
	}
	if best.Top == 0 {
		return false
	}
	for entry := range p.dim {
		g.tops[entry] = motion.Range{Min: -positiveOr(-g.tops[entry].Min, tacking*best.Top), Max: positiveOr(g.tops[entry].Max, tacking*best.Top)}
	}
	g.findShape(p)
	best.Rise, best.Fall = best.Top/g.accel, best.Top/g.accel
	if !g.round {
		best.Top = math.Hypot(best.Top, math.Hypot(min(g.tops[ahead].Half(), g.tops[aside].Half()), g.tops[up].Half()))
	}
	v.gears, v.basis = [motion.GearCount]motion.Gearing{motion.Forward: best}, [][]float64{straight}
	if p.yaw != nil {
		g.tops[turning] = v.findTurns(p, straight, best)
	}
	p.dropIdleJoints(v.basis)
	p.findSwings()
	v.glider, v.pace, v.weights, v.straights = &g, g.pace, exactly, [2][]float64{straight, straight}
	return true
}

// findTurns finds the rates of turn: on the spot, or failing that under way.
func (v *Vehicle) findTurns(p *probe, straight []float64, cruise motion.Gearing) motion.Range {
	for s, side := range signs {
		spin, z := p.topSpeed(p.rest, wish{weight: exactly}, side, turning, v.Traits.Roles)
		if spin.Top == 0 {
			spin, z = p.topSpeed(straight, wish{twist: p.twistOf(straight), weight: gripping}, side, turning, v.Traits.Roles)
			spin.Rise, spin.Fall = max(spin.Rise, cruise.Rise), max(spin.Fall, cruise.Fall)
		}
		if v.gears[motion.SpinLeft+motion.Gear(s)] = spin; s == 0 {
			v.basis = append(v.basis, z)
		}
	}
	return motion.Range{Min: -v.gears[motion.SpinRight].Top, Max: v.gears[motion.SpinLeft].Top}
}

// findShape compares the speeds on a diagonal, and at another heading, with those along the axes.
func (g *glider) findShape(p *probe) {
	const boxy = 0.9 // a box's corner is at 1 along both axes, and an ellipse's at 0.71
	corner := p.utmost(slices.Clone(p.rest), wish{weight: exactly}, 1, ahead, aside)
	g.round = corner[ahead]/g.tops[ahead].Max+corner[aside]/g.tops[aside].Max < 2*boxy
	if p.yaw != nil {
		z := slices.Clone(p.rest)
		p.turn(z, math.Pi/4, nil)
		g.ownFrame = math.Abs(p.utmost(z, wish{weight: exactly}, 1, ahead)[ahead]/g.tops[ahead].Max-1) < 1-boxy
	}
}

func (g *glider) pace(yaw float64, m motion.Move) motion.Pace {
	shift := m.Shift
	if g.ownFrame {
		shift = motion.Pose{Yaw: yaw + m.Turn/2}.See(shift)
	}
	x, y, z := g.tops[ahead].Seconds(shift.X), g.tops[aside].Seconds(shift.Y), g.tops[up].Seconds(shift.Z)
	seconds := max(x, y, z)
	if g.round {
		seconds = math.Sqrt(x*x + y*y + z*z)
	}
	if seconds = max(seconds, g.tops[turning].Seconds(m.Turn)); seconds == 0 {
		return motion.Pace{}
	}
	return motion.Pace{Seconds: seconds, Steering: m.Shift.Scale(1 / (seconds * g.accel))}
}

func (g *glider) steering(velocity geom.Vec) geom.Vec {
	if velocity == (geom.Vec{}) { // it may set off in any direction
		return geom.Vec{X: math.NaN()}
	}
	return velocity.Scale(1 / g.accel)
}
