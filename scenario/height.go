package scenario

import (
	"slices"

	"github.com/obca/obca/internal/format/tree"
)

// Prism is a planar body, or a member of a union, that fills only a range of heights. Two shapes can meet only
// if their ranges overlap by more than a point, and one without a range fills every height. The members of a
// union have its range, unless they have their own. An obstacle as a whole has [Obstacle.Height] instead.
type Prism struct {
	Shape  Shape
	Height Range
}

func (p Prism) lengthwise() Range    { return p.Shape.lengthwise() }
func (p Prism) largestTurn() float64 { return largestTurn(p.Shape) }

// hasHeight reports whether a shape, or any member of it, is a Prism.
func hasHeight(shape Shape) bool {
	members, _ := shape.(Union)
	_, isPrism := shape.(Prism)
	return isPrism || slices.ContainsFunc(members, hasHeight)
}

var height = pointerTo(plain((*decoder).height, heightNode, func() schema { return anyOf(positive(), list(number(), 2, 2)) }).ruled(checkHeight))

func heightKey(w *walk, h **Range) {
	key(w, "height", nullable, h, height, "[low, high], or one number for [0, high], m. Planar shapes meet only if these overlap; left out, it is every height")
}

// prismKeys declares a shape and its height, which together are a Prism.
func prismKeys(shape *Shape, w *walk) {
	outline, h := *shape, (*Range)(nil)
	if p, isPrism := outline.(Prism); isPrism {
		outline, h = p.Shape, &p.Height
	}
	solidKeys(w, &outline, false)
	heightKey(w, &h)
	if w.fills() && h != nil {
		*shape = Prism{outline, *h}
	} else if w.fills() {
		*shape = outline
	}
}

func (d *decoder) height(n *tree.Node) Range {
	switch ends := d.oneOrMore(n); {
	case n.Kind != tree.List:
		return Range{0, ends[0]}
	case len(ends) == 2:
		return Range{ends[0], ends[1]}
	}
	d.Failf(n, "expected [low, high], or one number for [0, high]")
	return Range{}
}

func heightNode(h Range) tree.Node {
	if h.Min == 0 {
		return tree.NewNumber(h.Max)
	}
	return numbers([]float64{h.Min, h.Max})
}

func checkHeight(h Range, w *walk) *Error {
	switch e := checkNumbers(h.Min, h.Max); {
	case w.dim == 3:
		return fault("", "a height is for planar vehicles, but this one moves in 3 dimensions: give the shape's own extent in z")
	case e != nil:
		return e
	case h.Min >= h.Max:
		return fault("", "a shape from %g up to %g would meet nothing: high must be above low", h.Min, h.Max)
	}
	return nil
}
