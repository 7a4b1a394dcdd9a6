package derive

import (
	"math"
	"slices"

	"github.com/obca/obca/internal/model/motion"
)

// twist is the velocity of the pivot in the level frame of the first body, and the rate of turn.
type twist [4]float64

// The entries of a twist.
const (
	ahead = iota
	aside
	up
	turning
)

// The weights of a wish. A soft entry gives way to the limits, and a faint one to everything.
const hard, soft, faint = 1, 0.02, 0.002

// wish is the motion that a trim should hold.
type wish struct {
	twist, weight twist
	// settled lets the joints find the angles at which they stay. Otherwise they are left as they
	// are, and may be changing.
	settled bool
	rates   []float64 // of the other states; nil for steady ones
}

// A steady turn uses this share of a joint's range, and no more than this angle, rad.
const heldShare, sharpestHeld = 0.9, 1.2

func (p *probe) twistOf(z []float64) twist {
	velocity, turn := p.evaluator.Velocity(z[:p.states], z[p.states:])
	if yaw := p.heading(z); yaw != 0 {
		velocity = motion.Pose{Yaw: yaw}.See(velocity)
	}
	return twist{velocity.X, velocity.Y + turn*p.pivot, velocity.Z, turn}
}

// trim changes z, but for its pose, to come as near to the wish as it can. It reports whether the
// result is steady, is allowed, and has the wish's hard entries.
func (p *probe) trim(z []float64, w wish) bool {
	const tolerance = 0.02
	s := &p.solver
	s.unknowns = s.unknowns[:0]
	for i, limit := range p.limits {
		if !p.posed(i) && (w.settled || !owns(p.joints, i)) {
			s.unknowns = append(s.unknowns, unknown{i, limit, positiveOr(limit.Half(), 1+math.Abs(z[i]))})
		}
	}
	misses := s.minimize(z, func(z, into []float64) []float64 { return p.misses(into, z, &w) })
	for i, miss := range misses {
		if yields := i < len(w.weight) && w.weight[i] < hard; math.IsNaN(miss) || !yields && math.Abs(miss) > tolerance {
			return false
		}
	}
	return true
}

// misses appends how far z is from the wish: in its twist, the rates, the joints and the constraints.
func (p *probe) misses(into, z []float64, w *wish) []float64 {
	for i, value := range p.twistOf(z) {
		into = append(into, w.weight[i]*(value-w.twist[i]))
	}
	rates := p.derivative(z)
	for i, rate := range rates {
		if w.rates != nil {
			rate -= w.rates[i]
		}
		if !p.posed(i) && !owns(p.joints, i) {
			into = append(into, rate/positiveOr(p.agile[i].Half(), 1))
		}
	}
	for j := range p.joints {
		if joint := &p.joints[j]; w.settled {
			held := motion.Range{Min: max(heldShare*p.swings[j].Min, -sharpestHeld), Max: min(heldShare*p.swings[j].Max, sharpestHeld)}
			into = append(into, joint.rate(rates), joint.of(z)-held.Clamp(joint.of(z)))
		}
	}
	for i, h := range p.constraints(z) {
		into = append(into, max(h, 0)/p.slack[i])
	}
	return into
}

// A vehicle with no top speed or rate of turn is taken to have these, in m/s and rad/s.
var boundless = twist{32, 32, 32, 8}

// utmost trims z for as much as it can have of the given entries of the twist, in the direction
// of sign, and with the wish's other entries. It returns the twist, or zero if there is no trim.
func (p *probe) utmost(z []float64, w wish, sign float64, entries ...int) (best twist) {
	const first, growth, granted = 0.25, 2, 0.8
	trial := slices.Clone(z)
	for ask := max(first, growth*sign*p.twistOf(z)[entries[0]]); ; ask *= growth {
		ask = min(ask, boundless[entries[0]])
		for _, entry := range entries {
			w.twist[entry], w.weight[entry] = sign*ask, soft
		}
		if !p.trim(trial, w) {
			return best
		}
		best = p.twistOf(trial)
		copy(z, trial)
		if ask == boundless[entries[0]] || !slices.ContainsFunc(entries, func(entry int) bool { return sign*best[entry] > granted*ask }) {
			return best
		}
	}
}

// topSpeed returns the gear for one entry of the twist alone, and its trim.
func (p *probe) topSpeed(from []float64, w wish, sign float64, entry int, roles []motion.Role) (motion.Gearing, []float64) {
	const crawl = 2e-3    // m/s or rad/s: any less is the give of the weights
	const longestRise = 4 // s: where nothing limits the speed, the scene soon will
	z := slices.Clone(from)
	top := sign * p.utmost(z, w, sign, entry)[entry]
	if top < crawl {
		return motion.Gearing{}, z
	}
	g := p.gearing(top, z, roles)
	if share := longestRise / g.Rise; top > 0.99*boundless[entry] && share < 1 {
		w.twist[entry], w.weight[entry] = sign*top*share, hard
		p.trim(z, w)
		g = p.gearing(top*share, z, roles)
	}
	return g, z
}
