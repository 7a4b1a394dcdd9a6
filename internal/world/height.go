package world

import (
	"context"
	"iter"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/scenario"
)

// Height is the range of heights that a planar part fills. The zero Height is every height.
type Height struct{ Low, High float64 }

// EveryHeight meets any other.
var EveryHeight Height

// Meets decides whether two parts can touch at all: their ranges must overlap by more than a point.
func (h Height) Meets(other Height) bool {
	return h == Height{} || other == Height{} || h.Low < other.High && other.Low < h.High
}

// join returns the least range that holds both.
func (h Height) join(other Height) Height {
	if h == EveryHeight || other == EveryHeight {
		return EveryHeight
	}
	return Height{min(h.Low, other.Low), max(h.High, other.High)}
}

// heightAround is the least range that holds those of the parts.
func heightAround(parts []Part) (h Height) {
	if len(parts) > 0 {
		h = parts[0].Height
	}
	for i := 1; i < len(parts) && h != EveryHeight; i++ {
		h = h.join(parts[i].Height)
	}
	return h
}

// HeightOf is that of an obstacle as a whole.
func HeightOf(o scenario.Obstacle) Height {
	if o.Height == nil {
		return EveryHeight
	}
	return Height{o.Height.Min, o.Height.Max}
}

// Members yields a shape, or each member of its unions, with its own height, or else that of what it lies in.
// None is a Union or a Prism.
func Members(shape scenario.Shape, outer Height) iter.Seq2[scenario.Shape, Height] {
	return func(yield func(scenario.Shape, Height) bool) { eachMember(shape, outer, yield) }
}

func eachMember(shape scenario.Shape, h Height, yield func(scenario.Shape, Height) bool) bool {
	switch s := shape.(type) {
	case scenario.Prism:
		return eachMember(s.Shape, Height{s.Height.Min, s.Height.Max}, yield)
	case scenario.Union:
		return !slices.ContainsFunc(s, func(member scenario.Shape) bool { return !eachMember(member, h, yield) })
	}
	return yield(shape, h)
}

// prisms is ConvexParts with the height of each.
func prisms(ctx context.Context, shape scenario.Shape, outer Height, dim int, origin geom.Vec) (parts []geom.Convex, heights []Height, _ error) {
	for member, h := range Members(shape, outer) {
		own, err := convexParts(ctx, member, dim, origin)
		if err != nil {
			return nil, nil, err
		}
		parts = append(parts, own...)
		for range own {
			heights = append(heights, h)
		}
	}
	return parts, heights, nil
}

// withHeight gives parts that are not shared yet one height.
func withHeight(parts []Part, h Height) []Part {
	for i := range parts {
		parts[i].Height = h
	}
	return parts
}

// CanMeet reports whether any of the body's parts can touch what has that height.
func (b *Body) CanMeet(h Height) bool { return slices.ContainsFunc(b.Heights, h.Meets) }

// CanMeet reports whether any of its bodies can.
func (v *Vehicle) CanMeet(h Height) bool {
	return slices.ContainsFunc(v.Bodies, func(b Body) bool { return b.CanMeet(h) })
}
