package zone

import (
	"cmp"
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/world/index"
)

// Zone is what holds while the reference point is inside a shape, or on its edge.
type Zone struct {
	Name     string
	MaxSpeed float64 // +Inf: none
	Way      *Way    // nil unless it is one way
	// Backtrack is the metres, in all, that may be driven against the Way in reverse.
	Backtrack float64
	NoReverse bool
	Cost      float64 // of a metre
	// Length is its extent along its Way, or +Inf if that bends. NewSet sets it.
	Length float64
}

// LimitsSpeed reports whether it has a MaxSpeed.
func (z *Zone) LimitsSpeed() bool { return !math.IsInf(z.MaxSpeed, 1) }

// Set is a scene's zones. It never changes.
type Set struct {
	Zones []Zone
	Parts []Part
	Box   index.Box // around all of them
	dim   int
	tree  index.Tree
}

// NewSet indexes zones. shapes has the convex parts of each.
func NewSet(dim int, zones []Zone, shapes [][]geom.Convex) *Set {
	s := &Set{Zones: zones, Box: index.Empty(), dim: dim}
	var boxes []index.Box
	for i := range zones {
		if way := zones[i].Way; way != nil {
			zones[i].Length = way.extentOf(shapes[i])
		}
		for _, shape := range shapes[i] {
			part := newPart(i, shape)
			s.Parts, boxes, s.Box = append(s.Parts, part), append(boxes, part.Box), s.Box.Union(part.Box)
		}
	}
	s.tree = index.Build(boxes)
	return s
}

// Any reports whether a zone passes a test. A nil Set has none.
func (s *Set) Any(test func(*Zone) bool) bool {
	for i := 0; s != nil && i < len(s.Zones); i++ {
		if test(&s.Zones[i]) {
			return true
		}
	}
	return false
}

// Near appends the parts whose boxes meet a box.
func (s *Set) Near(box index.Box, into []int32) []int32 { return s.tree.Meeting(box, into) }

// Crossing is a stretch of a segment that lies in a zone, in shares of its length.
type Crossing struct {
	Zone     int
	From, To float64
}

// Finder looks things up in a Set. It serves one goroutine, and each answer is valid until the next.
type Finder struct {
	*Set
	near      []int32
	crossings []Crossing
	// near has the parts within reach of this segment. Several rules ask about the same in turn.
	from, to geom.Vec
	reach    float64
	indexed  *Set
}

// Cross returns the stretches of a segment that lie in zones, each grown by a length or a little more.
// They are in the order of the zones, and those of one zone are apart.
func (f *Finder) Cross(from, to geom.Vec, grow float64) []Crossing {
	if from != f.from || to != f.to || grow+onEdge > f.reach || f.indexed != f.Set {
		f.near, f.from, f.to, f.reach, f.indexed = f.tree.Along(from, to, grow+onEdge, f.near[:0]), from, to, grow+onEdge, f.Set
	}
	f.crossings = f.crossings[:0]
	for _, i := range f.near {
		if first, last, meets := f.Parts[i].Clip(from, to, grow); meets {
			f.crossings = append(f.crossings, Crossing{f.Parts[i].Zone, first, last})
		}
	}
	if len(f.crossings) < 2 {
		return f.crossings
	}
	slices.SortFunc(f.crossings, func(a, b Crossing) int { return cmp.Or(a.Zone-b.Zone, cmp.Compare(a.From, b.From)) })
	merged := f.crossings[:1]
	for _, c := range f.crossings[1:] {
		if last := &merged[len(merged)-1]; c.Zone == last.Zone && c.From <= last.To {
			last.To = max(last.To, c.To)
		} else {
			merged = append(merged, c)
		}
	}
	return merged
}

// Slowest returns the zone with the lowest speed limit on a segment, grown as for Cross, or nil if none has one.
func (f *Finder) Slowest(from, to geom.Vec, grow float64) (slowest *Zone) {
	limit := math.Inf(1)
	for _, c := range f.Cross(from, to, grow) {
		if z := &f.Zones[c.Zone]; z.MaxSpeed < limit {
			slowest, limit = z, z.MaxSpeed
		}
	}
	return slowest
}

// Cost is what the zones charge for a segment.
func (f *Finder) Cost(from, to geom.Vec) (cost float64) {
	for _, c := range f.Cross(from, to, 0) {
		cost += f.Zones[c.Zone].Cost * (c.To - c.From)
	}
	return cost * to.Sub(from).Norm()
}

// Varies reports whether the rules may differ within a box, which is also large enough for that to matter to a route.
func (s *Set) Varies(box index.Box) bool {
	const mostAcross = 64 // boxes along a part, however large it is
	diagonal := box.Hi.Sub(box.Lo).Norm()
	centre := box.Lo.Add(box.Hi).Scale(0.5)
	return slices.ContainsFunc(s.Near(box, nil), func(i int32) bool {
		part := &s.Parts[i]
		if mostAcross*diagonal < part.Box.Hi.Sub(part.Box.Lo).Norm() {
			return false
		}
		distance, way := part.Distance(centre), s.Zones[part.Zone].Way
		return distance < diagonal/2 && (distance > -diagonal/2 || way != nil && way.Bends())
	})
}
