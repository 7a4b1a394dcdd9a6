package scenario

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/obca/obca/internal/format/text"
	"github.com/obca/obca/internal/format/tree"
)

// A vehicle may be spelt as on its data sheet, or as Nav2 has it. These keys are read as the plain ones, and never written.

// radiusKeys may stand for the limit steer, among the limits or beside them. The second is Nav2's.
var radiusKeys = []string{"turning_radius", "minimum_turning_radius"}

var footprintKind = described(func() schema { return anyOf(schema{"type": "string"}, list(list(number(), 2, 2), 0, 0)) })

func (v *Vehicle) sheetKeys(w *walk) {
	radiusSpellings(w)
	if w.spec.Dim == 2 {
		spelling(w, "footprint", footprintKind, "In place of shape: Nav2's polygon, as its string or as a list")
		spelling(w, "robot_radius", length, "In place of shape: a circle about the reference point, m")
		spelling(w, "length", length, "In place of shape, with width and rear_overhang, m")
		spelling(w, "width", length, "Goes with length, m")
		for _, name := range [...]string{"rear_overhang", "overhang"} {
			spelling(w, name, size, "How far the body reaches behind the reference point, m")
		}
	}
	if w.reads() {
		v.readRadius(w)
	}
	if w.job == describing {
		w.object.with("allOf", sheetChoices(w))
	}
}

func radiusSpellings(w *walk) {
	for i := 0; w.spec.Steer != nil && i < len(radiusKeys); i++ {
		spelling(w, radiusKeys[i], size, "In place of the limit steer: the radius of the reference point's tightest circle, m")
	}
}

// sheetChoices require one spelling of the shape, and one of the limit steer.
func sheetChoices(w *walk) []schema {
	choices := []schema{needs("shape")}
	if w.spec.Dim == 2 {
		choices[0] = anyOf(needs("shape"), needs("footprint"), needs("robot_radius"), needs("length", "width"))
	}
	if w.spec.Steer == nil {
		return choices
	}
	amongLimits := func(key string) schema { return schema{"properties": schema{"limits": needs(key)}} }
	steers := []schema{amongLimits("steer")}
	for _, key := range radiusKeys {
		steers = append(steers, needs(key), amongLimits(key))
	}
	return append(choices, anyOf(steers...))
}

func (v *Vehicle) readRadius(w *walk) {
	n, limits := w.node, w.node.Get("limits")
	radius := w.either(limits.Get("steer"), n.Get(radiusKeys[0]), n.Get(radiusKeys[1]), limits.Get(radiusKeys[0]), limits.Get(radiusKeys[1]))
	if radius != nil && radius != limits.Get("steer") {
		if e, ok := errors.AsType[*Error](v.SetTurningRadius(w.Number(radius))); ok && e.Path == "" {
			w.Failf(radius, "%s", e.Message)
		} // a faulty parameter is for Validate to report
	}
}

// either returns the one of the nodes that is given, if any.
func (d *decoder) either(nodes ...*tree.Node) *tree.Node {
	nodes = slices.DeleteFunc(nodes, func(n *tree.Node) bool { return n == nil })
	if len(nodes) > 1 {
		d.Failf(nodes[1], "give either %s or %s, not both", text.Keyword(nodes[0].Key), text.Keyword(nodes[1].Key))
	}
	return cmp.Or(nodes...)
}

// readOutline reads the first body's shape, if it has another spelling.
func (v *Vehicle) readOutline(w *walk) {
	n := w.node
	overhang := w.either(n.Get("rear_overhang"), n.Get("overhang"))
	footprint, radius := n.Get("footprint"), n.Get("robot_radius")
	if footprint != nil && radius != nil { // as in Nav2, a footprint wins unless it is empty
		if len(footprint.Items) == 0 && (footprint.Text == "" || footprint.Text == "[]") {
			footprint = nil
		} else {
			radius = nil
		}
	}
	switch given := w.either(n.Get("shape"), footprint, radius, cmp.Or(n.Get("length"), n.Get("width"), overhang)); given {
	case nil, n.Get("shape"):
		w.Need(n, "shape")
	case footprint:
		v.Shape = w.footprint(given)
	case radius:
		v.Shape = Ball{Radius: w.size(given)}
	default:
		v.Shape = w.outline(n, overhang)
	}
}

func (d *decoder) outline(n, overhang *tree.Node) Shape {
	length, width := d.size(d.Need(n, "length")), d.size(d.Need(n, "width"))
	if overhang == nil && d.spec.Steer == nil {
		return Outline(length, width, length/2)
	}
	if overhang == nil {
		d.Failf(n, "length and width need rear_overhang too: how far the body reaches behind the reference point, m")
	} else if behind := d.Number(overhang); math.Abs(behind-length/2) > length/2 {
		d.Failf(overhang, "%g must lie between 0 and the length, %g", behind, length)
	}
	return Outline(length, width, d.Number(overhang))
}

func (d *decoder) size(n *tree.Node) float64 {
	size := d.Number(n)
	if e := checkPositive(size); e != nil && n != nil {
		d.Failf(n, "%s", e.Message)
	}
	return size
}

func (d *decoder) footprint(n *tree.Node) Shape {
	source := n.Text
	if n.Kind != tree.String {
		source = string(n.JSON())
	}
	polygon, err := Footprint(source)
	if err != nil {
		d.Failf(n, "%v", err)
	}
	return polygon
}
