package rule

import (
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/model/sym"
	"github.com/obca/obca/internal/optimize/ocp"
	"github.com/obca/obca/internal/search"
	"github.com/obca/obca/internal/search/path"
	"github.com/obca/obca/internal/world/index"
	"github.com/obca/obca/internal/world/zone"
)

// A zone's rule is a disjunction: an interval keeps it, or stays out. So each interval near a zone is given one of the
// two, as in a program of several phases. Since steps have lengths of their own, a knot slides up to the edge, however
// thin the zone is. An interval changes sides only while it satisfies both, so that never costs feasibility.

const (
	// edgeInset is how far outside, in metres, an interval stays that does not keep a zone's rule.
	edgeInset = 2e-3
	// These are shares of the program's Near: an overlap that a guess may have by its coarse knots,
	// the gap at which a plane is in the way, and the gain in room for which it is turned.
	grazeShare, pressedShare, turnShare = 0.25, 0.05, 0.01
	// mostChanges of side, for an interval, rules out a cycle.
	mostChanges = 4
	// A rule with this much room, on the scale of its rows, does not bind.
	ampleRoom = 0.05
	// firstPlane is the id of the plane for a set's first part. A demand has those below it.
	firstPlane = 8
)

// demand is one kind of rule that zones may have.
type demand interface {
	// asks reports whether a zone has it.
	asks(z int) bool
	// implied reports whether keeping it for some zones keeps it for another.
	implied(z int, by []int) bool
	// room is by how much interval k keeps it for a zone, on a scale of 1. It is negative if it does not.
	room(b *ocp.Builder, k, z int) float64
	// require has interval k keep it for just these zones, and reports whether that changed a Lookup.
	require(b *ocp.Builder, k int, zones []int) (changed bool)
}

// sides is the Reviser that has each interval keep a demand, or stay out.
type sides struct {
	demand
	set       *zone.Set
	intervals []side
	near      []int32
}

// side is where an interval stands.
type side struct {
	inside  []int // zones
	planes  []*plane
	changes int
}

// plane holds an interval out of a part.
type plane struct {
	part   int32
	normal geom.Vec
	offset float64
}

func newSides(b *ocp.Builder, d demand) *sides {
	return &sides{demand: d, set: b.World().Zones, intervals: make([]side, b.Intervals())}
}

// Revise implements ocp.Reviser.
func (s *sides) Revise(b *ocp.Builder) (changed bool) {
	for k := range s.intervals {
		at := &s.intervals[k]
		s.near = slices.DeleteFunc(s.set.Near(b.Hull(k).Grow(b.Near(), b.World().Dim), s.near[:0]), func(i int32) bool { return !s.asks(s.set.Parts[i].Zone) })
		if len(s.near)+len(at.inside) == 0 {
			continue
		}
		way := hull{Way: b.Way(k)}
		s.leave(b, k, &way)
		for _, part := range s.near {
			changed = s.meet(b, k, part, &way) || changed
		}
		at.planes = slices.DeleteFunc(at.planes, func(p *plane) bool {
			needless := s.implied(s.set.Parts[p.part].Zone, at.inside)
			if needless {
				b.Drop(k, firstPlane+int(p.part))
			}
			return needless
		})
		changed = s.require(b, k, at.inside) || changed
	}
	return changed
}

// leave frees an interval from the rules that bind it, of zones that it is clear of.
func (s *sides) leave(b *ocp.Builder, k int, way *hull) {
	at := &s.intervals[k]
	at.inside = slices.DeleteFunc(at.inside, func(z int) bool {
		if at.changes >= mostChanges || slices.ContainsFunc(s.near, func(i int32) bool {
			return s.set.Parts[i].Zone == z && !way.clears(&s.set.Parts[i], 2*max(pressedShare*b.Near(), edgeInset))
		}) || s.room(b, k, z) > ampleRoom/2 {
			return false
		}
		at.changes++
		return true
	})
}

// meet gives interval k a side of a part that is near, and reports whether it has turned a plane.
func (s *sides) meet(b *ocp.Builder, k int, i int32, way *hull) (turned bool) {
	at, part := &s.intervals[k], &s.set.Parts[i]
	if s.implied(part.Zone, at.inside) {
		return false
	}
	p := at.planeFor(i)
	if p != nil && p.gap(way.Way) > b.Near()/2 {
		return false
	}
	apart := way.separation(part)
	best := plane{i, apart.Normal, apart.Normal.Dot(part.Shape.Support(apart.Normal))}
	pressed := apart.Distance < max(pressedShare*b.Near(), 2*edgeInset)
	switch {
	case p == nil && apart.Distance > b.Near():
	case p == nil && pressed && !s.canStayOut(b, k, &best, way):
		at.inside = append(at.inside, part.Zone)
	case p == nil:
		p = new(best)
		at.planes = append(at.planes, p)
		b.Require(k, firstPlane+int(i), beyondPlane{}, p)
	case pressed && at.changes < mostChanges && s.room(b, k, part.Zone) > ampleRoom:
		at.inside, at.changes = append(at.inside, part.Zone), at.changes+1
	case apart.Distance > p.gap(way.Way)+turnShare*b.Near():
		*p = best
		return true
	}
	return false
}

// canStayOut reports whether an interval that touches a part, or nearly, had better be held beyond a plane.
func (s *sides) canStayOut(b *ocp.Builder, k int, p *plane, way *hull) bool {
	const opposed = -0.5 // the cosine between two planes that have the zone between them
	gap := p.gap(way.Way)
	if gap < -grazeShare*b.Near() || s.room(b, k, s.set.Parts[p.part].Zone) > ampleRoom {
		return false
	}
	if gap >= edgeInset/2 {
		return true
	}
	// The ends and the via points cannot be pushed out.
	for end, at := range [2]geom.Vec{way.Way[0], way.Way[len(way.Way)-1]} {
		if knot := k + end; (knot == 0 || knot == b.Intervals() || slices.Contains(b.Marks(), knot)) && p.normal.Dot(at) < p.offset+edgeInset/100 {
			return false
		}
	}
	// Nor can an interval that crosses the part: its neighbours lie on its two sides.
	for _, other := range [2]int{k - 1, k + 1} {
		if other >= 0 && other < b.Intervals() {
			next := hull{Way: b.Way(other)}
			if next.separation(&s.set.Parts[p.part]).Normal.Dot(p.normal) < opposed {
				return false
			}
		}
	}
	return true
}

func (at *side) planeFor(part int32) *plane {
	for _, p := range at.planes {
		if p.part == part {
			return p
		}
	}
	return nil
}

func (p *plane) gap(way ocp.Way) float64 {
	least := math.Inf(1)
	for _, at := range way {
		least = min(least, p.normal.Dot(at)-p.offset)
	}
	return least
}

// Parameters implements ocp.Lookup.
func (p *plane) Parameters(b *ocp.Builder, _ int, into []float64) {
	n := p.normal.Scale(1 / b.Near())
	into[0], into[1], into[2], into[3] = n.X, n.Y, n.Z, (p.offset+edgeInset)/b.Near()
}

// beyondPlane is normal·position − offset at each control point.
type beyondPlane struct{}

func (beyondPlane) Parameters() int { return 4 }

func (beyondPlane) Express(in ocp.Interval, p []sym.Expr) (rows []sym.Expr) {
	for _, x := range in.States() {
		rows = append(rows, dot(p[:in.World().Dim], in.Model(dynamics.Poses, x)).Sub(p[3]))
	}
	return rows
}

// dot is over the length of a.
func dot(a, b []sym.Expr) (sum sym.Expr) {
	for i := range a {
		sum = sum.Add(a[i].Mul(b[i]))
	}
	return sum
}

// hull is the convex hull of an interval's way, which is made when it is first needed.
type hull struct {
	ocp.Way
	shape geom.Convex
}

func (h *hull) separation(part *zone.Part) geom.Separation {
	if h.shape == nil {
		shape, err := geom.NewPolytope(part.Shape.Dim(), h.Way[:], 0)
		if err != nil { // the iterate is not finite
			return geom.Separation{Distance: math.Inf(1)}
		}
		h.shape = shape
	}
	return geom.SignedDistance(h.shape, geom.Identity(), part.Shape, geom.Identity())
}

func (h *hull) clears(part *zone.Part, gap float64) bool {
	_, _, meets := part.Clip(h.Way[0], h.Way[len(h.Way)-1], 0)
	return !meets && h.separation(part).Distance > gap
}

// chords visits a move as straight pieces, unless it is far from a box. It stops when visit returns false.
func chords(v *path.Vehicle, from motion.Pose, m motion.Move, near *index.Box, visit func(from, to geom.Vec) bool) {
	const radiansEach = 0.15
	if reach := (index.Box{Lo: from.Vec, Hi: from.Vec}).Grow(m.Distance()+v.Size, 3); m.Distance() == 0 || !reach.Meets(near) {
		return
	}
	count, at := max(math.Ceil(math.Abs(m.Turn)/radiansEach), 1), from
	piece := m.Part(1 / count)
	for range int(count) {
		next := at.After(piece)
		if !visit(at.Vec, next.Vec) {
			return
		}
		at = next
	}
}

// showZones has a search's roadmap resolve the zones, and reach round them.
func showZones(p *search.Problem) { p.Ground.Zones = p.World.Zones }
