package rule

import (
	"cmp"
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/model/sym"
	"github.com/obca/obca/internal/optimize/ocp"
	"github.com/obca/obca/internal/search/path"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/internal/world/zone"
)

// leastBacktrack is the metres that are worth a sum in the program.
const leastBacktrack = 0.01

// oneWay is the rule of some zones with a direction.
type oneWay struct {
	w *world.World
	// tally has, for each zone, 0 if it allows no backtracking, and otherwise the number of the sum that counts that.
	tally []int
	own   int // the tally of the zones that it serves
}

// backtracking is a oneWay whose zones have a sum.
type backtracking struct{ oneWay }

// tallies is the number of sums. Each is one more state of the program, so only the zones nearest to the ends of the
// route have one to themselves. The rest share the last: their shares of their own allowances add up to 1 at most.
const tallies = len(path.Shares{})

// newOneWay makes the Rule for the zones of one tally. That of 0 speaks for all in the search.
func newOneWay(own int) func(*world.World) Rule {
	return func(w *world.World) Rule {
		if !w.Zones.Any(func(z *zone.Zone) bool { return z.Way != nil }) {
			return nil
		}
		r := oneWay{w, talliesOf(w), own}
		if own == 0 {
			return r
		} else if slices.Contains(r.tally, own) {
			return backtracking{r}
		}
		return nil
	}
}

func talliesOf(w *world.World) []int {
	tally := make([]int, len(w.Zones.Zones))
	var zones []int
	for z := range tally {
		if w.BacktrackLeft(z) >= leastBacktrack && w.Traits.Find(motion.Speed) >= 0 {
			zones = append(zones, z)
		}
	}
	if len(zones) > tallies {
		gaps, ends := slices.Repeat([]float64{math.Inf(1)}, len(tally)), endsOf(w)
		for i := range w.Zones.Parts {
			part := &w.Zones.Parts[i]
			for _, end := range ends {
				gaps[part.Zone] = min(gaps[part.Zone], part.Distance(end))
			}
		}
		slices.SortStableFunc(zones, func(a, b int) int { return cmp.Compare(gaps[a], gaps[b]) })
	}
	for rank, z := range zones {
		tally[z] = min(rank+1, tallies)
	}
	return tally
}

// endsOf returns the places of the start, the via points and the goal.
func endsOf(w *world.World) []geom.Vec {
	e := w.System.Evaluator()
	ends := []geom.Vec{w.Place(e, w.Start), w.Place(e, w.Goal.State)}
	for _, via := range w.Via {
		ends = append(ends, w.Place(e, via.State))
	}
	return ends
}

// Most implements ocp.Budget. It is in metres of the tally's first zone.
func (r backtracking) Most() float64 { return r.w.BacktrackLeft(slices.Index(r.tally, r.own)) }

func (r oneWay) Load(b *ocp.Builder) ocp.Reviser {
	d := &wayDemand{oneWay: r, held: make([][]*heldWay, b.Intervals()), reverses: make([]bool, b.Intervals())}
	for k := range d.reverses {
		d.reverses[k] = r.own > 0 && r.w.Speed(b.State(k), b.Input(k))+r.w.Speed(b.State(k+1), b.Input(k)) < 0
	}
	return newSides(b, d)
}

// wayDemand is the demand of direction.
type wayDemand struct {
	oneWay
	// reverses marks the intervals that may backtrack. In a zone, they stay in reverse gear.
	reverses []bool
	held     [][]*heldWay // for each interval
}

// heldWay is a zone's directions over an interval: all those from one unit vector anticlockwise to another.
type heldWay struct {
	zone        int
	right, left geom.Vec
	scale       float64
	revisions   int
}

func (d *wayDemand) asks(z int) bool { return d.w.Zones.Zones[z].Way != nil && d.tally[z] == d.own }

func (*wayDemand) implied(z int, by []int) bool { return slices.Contains(by, z) }

func (d *wayDemand) room(b *ocp.Builder, k, z int) float64 {
	way, h, least := b.Way(k), heldWay{}, math.Inf(1)
	h.widen(d.w.Zones.Zones[z].Way, way)
	for _, velocity := range way.Velocities(b.Seconds(k)) {
		least = min(least, velocity.Dot(h.right), velocity.Dot(h.left))
	}
	if d.reverses[k] { // it may be inside, but is better off without the charge
		return 0.75 * ampleRoom
	}
	return least / usualSpeed(b)
}

// widen takes in the directions along a way.
func (h *heldWay) widen(of *zone.Way, way ocp.Way) {
	const samples, radius = 6, 5e-3
	for i := 0.0; i <= samples; i++ {
		of.Each(way.At(i/samples), radius, func(direction geom.Vec) {
			switch middle := h.right.Add(h.left); {
			case h.right == (geom.Vec{}):
				h.right, h.left = direction, direction
			case middle.Dot(direction) >= middle.Dot(h.right):
			case middle.Cross(direction).Z > 0:
				h.left = direction
			default:
				h.right = direction
			}
		})
		if !of.Bends() {
			return
		}
	}
}

func (d *wayDemand) require(b *ocp.Builder, k int, zones []int) (changed bool) {
	// After so many revisions the directions only widen, so that they settle.
	const freeRevisions = 10
	id := func(z int) int { return -1 - z }
	d.held[k] = slices.DeleteFunc(d.held[k], func(h *heldWay) bool {
		gone := !slices.Contains(zones, h.zone)
		if gone {
			b.Drop(k, id(h.zone))
		}
		return gone
	})
	for _, z := range zones {
		i := slices.IndexFunc(d.held[k], func(h *heldWay) bool { return h.zone == z })
		if i < 0 {
			i, d.held[k] = len(d.held[k]), append(d.held[k], &heldWay{zone: z, scale: 1 / usualSpeed(b)})
		}
		h := d.held[k][i]
		before := *h
		if h.revisions++; h.revisions < freeRevisions {
			h.right = geom.Vec{}
		}
		way := d.w.Zones.Zones[z].Way
		h.widen(way, b.Way(k))
		changed = changed || h.right != before.right || h.left != before.left
		if d.reverses[k] {
			h.scale = backtracking{d.oneWay}.Most() / d.w.BacktrackLeft(z)
			b.Spend(k, id(z), metresAgainst{}, h)
		} else {
			b.Require(k, id(z), withWay{way.Bends()}, h)
		}
	}
	if d.reverses[k] && len(zones) > 0 {
		b.Require(k, 0, inGear{}, gearSign(-1))
	} else {
		b.Drop(k, 0)
	}
	return changed
}

// Parameters implements ocp.Lookup.
func (h *heldWay) Parameters(_ *ocp.Builder, _ int, into []float64) {
	into[0], into[1], into[2], into[3], into[4] = h.right.X, h.right.Y, h.left.X, h.left.Y, h.scale
}

// legs returns the sides of the control polygon of the reference point's way. That moves with a direction if they all do.
func legs(in ocp.Interval) (legs [][]sym.Expr) {
	states := in.States()
	for i, x := range states[1:] {
		from, to := in.Model(dynamics.Poses, states[i]), in.Model(dynamics.Poses, x)
		legs = append(legs, []sym.Expr{to[0].Sub(from[0]), to[1].Sub(from[1])})
	}
	return legs
}

// withWay is the speed of each leg along a heldWay's first direction, and along its second if it bends.
type withWay struct{ bends bool }

func (withWay) Parameters() int { return 5 }

func (f withWay) Express(in ocp.Interval, p []sym.Expr) (rows []sym.Expr) {
	legs := legs(in)
	scale := p[4].Mul(in.Seconds().Apply(sym.OpRecip)).Scale(float64(len(legs)))
	for _, leg := range legs {
		if rows = append(rows, dot(leg, p).Mul(scale)); f.bends {
			rows = append(rows, dot(leg, p[2:]).Mul(scale))
		}
	}
	return rows
}

// metresAgainst bounds how far an interval goes against a heldWay.
type metresAgainst struct{}

func (metresAgainst) Parameters() int { return 5 }

func (metresAgainst) Express(in ocp.Interval, p []sym.Expr) []sym.Expr {
	const rounding = 2e-3 // m
	greater := func(a, b sym.Expr) sym.Expr {
		return a.Add(b).Add(a.Sub(b).Mul(a.Sub(b)).Add(sym.Const(rounding * rounding)).Apply(sym.OpSqrt)).Scale(0.5)
	}
	var sum sym.Expr
	for _, leg := range legs(in) {
		sum = sum.Add(greater(greater(dot(leg, p).Neg(), dot(leg, p[2:]).Neg()), sym.Expr{}))
	}
	return []sym.Expr{sum.Mul(p[4])}
}
