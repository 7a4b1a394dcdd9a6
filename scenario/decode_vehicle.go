package scenario

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/obca/obca/internal/format/text"
	"github.com/obca/obca/internal/format/tree"
	"github.com/obca/obca/internal/model/builtin"
)

var (
	equationKeys = []string{"model", "constants", "states", "inputs", "bodies", "constraints", "cost"}
	// outlineKeys are the other ways to give a planar vehicle's shape, and then what goes with a length.
	outlineKeys = []string{"footprint", "robot_radius", "length", "width", "rear_overhang", "overhang"}
	// radiusKeys may stand for the limit steer, among the limits or beside them. The second is Nav2's.
	radiusKeys = []string{"turning_radius", "minimum_turning_radius"}
)

func (d *decoder) vehicle(n *tree.Node) (v Vehicle) {
	if n != nil && n.Get("model") == nil {
		d.Mapping(n, slices.Concat(vehicleKeys(builtin.All()...), equationKeys[1:])...) // a misspelt model is the likelier fault
	}
	if v.Model = d.Choice(d.Need(n, "model"), modelNames()...); v.Model == customModel {
		v.Equations = d.equations(n)
		return v
	}
	d.spec, _ = builtin.Lookup(v.Model)
	if trailers := n.Get("trailers"); trailers != nil && d.Err() == nil && !d.spec.Tows {
		d.Failf(trailers, cannotTow, v.Model, text.List(towingModels(), "and"))
	}
	if d.Err() != nil || !d.Mapping(n, vehicleKeys(d.spec)...) {
		return v
	}
	for _, p := range d.spec.Parameters {
		if value := n.Get(p.Key); value != nil {
			put(&v.Parameters, p.Key, d.oneOrMore(value))
		}
	}
	v.Shape = d.outline(n)
	for _, key := range d.spec.Bodies[1:] {
		put(&v.Attachments, key, d.bareShape(d.Need(n, key)))
	}
	d.limits(n, &v)
	v.Trailers = tree.Each(&d.Reader, tree.Given(n.Get("trailers")), "a list of trailers", d.trailer)
	d.spec = v.fit(d.spec)
	return v
}

func (d *decoder) limits(vehicle *tree.Node, v *Vehicle) {
	known, n := limitKeys(d.spec), d.Need(vehicle, "limits")
	if d.spec.Steer != nil {
		known = append(known, radiusKeys...)
	}
	if !d.Mapping(n, known...) {
		return
	}
	for i := range n.Items {
		if key := text.Keyword(n.Items[i].Key); !slices.Contains(radiusKeys, key) {
			put(&v.Limits, key, d.limit(&n.Items[i]))
		}
	}
	radius := d.oneOf(n.Get("steer"), vehicle.Get(radiusKeys[0]), vehicle.Get(radiusKeys[1]), n.Get(radiusKeys[0]), n.Get(radiusKeys[1]))
	if radius != nil && radius != n.Get("steer") {
		if e, ok := errors.AsType[*Error](v.SetTurningRadius(d.Number(radius))); ok && e.Path == "" {
			d.Failf(radius, "%s", e.Message)
		} // a faulty parameter is for Validate to report
	}
}

// oneOf returns the one of the nodes that is given, if any.
func (d *decoder) oneOf(nodes ...*tree.Node) *tree.Node {
	nodes = slices.DeleteFunc(nodes, func(n *tree.Node) bool { return n == nil })
	if len(nodes) > 1 {
		d.Failf(nodes[1], "give either %s or %s, not both", text.Keyword(nodes[0].Key), text.Keyword(nodes[1].Key))
	}
	return cmp.Or(nodes...)
}

// outline reads the first body's shape, in any of its spellings.
func (d *decoder) outline(n *tree.Node) Shape {
	overhang := d.oneOf(n.Get("rear_overhang"), n.Get("overhang"))
	footprint, radius := n.Get("footprint"), n.Get("robot_radius")
	if footprint != nil && radius != nil { // as in Nav2, a footprint wins unless it is empty
		if len(footprint.Items) == 0 && (footprint.Text == "" || footprint.Text == "[]") {
			footprint = nil
		} else {
			radius = nil
		}
	}
	switch given := d.oneOf(n.Get("shape"), footprint, radius, cmp.Or(n.Get("length"), n.Get("width"), overhang)); given {
	case nil, n.Get("shape"):
		return d.bareShape(d.Need(n, "shape"))
	case footprint:
		return d.footprint(given)
	case radius:
		return Ball{Radius: d.size(given)}
	}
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

func (d *decoder) optionalLimit(n *tree.Node) *Range {
	if tree.Given(n) == nil {
		return nil
	}
	return new(d.limit(n))
}

func (d *decoder) trailer(n *tree.Node) Trailer {
	d.Mapping(n, "length", "shape", "hitch_offset", "hitch_angle")
	return Trailer{
		Length: d.Number(d.Need(n, "length")), HitchOffset: d.Number(n.Get("hitch_offset")),
		Shape: d.bareShape(d.Need(n, "shape")), HitchAngle: d.optionalLimit(n.Get("hitch_angle")),
	}
}

func (d *decoder) equations(n *tree.Node) *Equations {
	q := new(Equations)
	if !d.Mapping(n, equationKeys...) {
		return q
	}
	q.Constants = d.constants(tree.Given(n.Get("constants")))
	q.States = tree.Each(&d.Reader, d.Need(n, "states"), "a list of states", func(n *tree.Node) StateEquation {
		d.Mapping(n, "name", "rate", "limit", "heading")
		return StateEquation{d.Text(d.Need(n, "name")), d.Text(d.Need(n, "rate")), d.optionalLimit(n.Get("limit")), d.Choice(n.Get("heading"), "true", "false") == "true"}
	})
	q.Inputs = tree.Each(&d.Reader, d.Need(n, "inputs"), "a list of inputs", func(n *tree.Node) Input {
		d.Mapping(n, "name", "limit", "rest")
		return Input{d.Text(d.Need(n, "name")), d.limit(d.Need(n, "limit")), d.Number(n.Get("rest"))}
	})
	d.spec.Dim = 2
	if bodies := n.Get("bodies"); bodies != nil && len(bodies.Items) > 0 && bodies.Items[0].Get("z") != nil {
		d.spec.Dim = 3
	}
	q.Bodies = tree.Each(&d.Reader, d.Need(n, "bodies"), "a list of bodies", func(n *tree.Node) (b Body) {
		d.Mapping(n, append([]string{"shape"}, poseKeys...)...)
		b.Shape = d.bareShape(d.Need(n, "shape"))
		for k, source := range b.pose() {
			*source = d.Text(n.Get(poseKeys[k]))
		}
		return b
	})
	q.Constraints = tree.Each(&d.Reader, tree.Given(n.Get("constraints")), "a list of constraints", func(n *tree.Node) Constraint {
		d.Mapping(n, "name", "value", "limit")
		return Constraint{d.Text(d.Need(n, "name")), d.Text(d.Need(n, "value")), d.limit(d.Need(n, "limit"))}
	})
	q.Cost = d.Text(tree.Given(n.Get("cost")))
	for _, s := range q.States {
		d.spec.States = append(d.spec.States, s.Name)
	}
	return q
}

func (d *decoder) constants(n *tree.Node) (constants map[string]float64) {
	if n == nil || n.Kind != tree.Map {
		d.Mapping(n, "length", "mass")
		return nil
	}
	for i := range n.Items {
		if _, twice := constants[n.Items[i].Key]; twice {
			d.Failf(&n.Items[i], "the key is given twice")
		}
		put(&constants, n.Items[i].Key, d.Number(&n.Items[i]))
	}
	return constants
}

func modelNames() (names []string) {
	for _, spec := range builtin.All() {
		names = append(names, spec.Name)
	}
	return append(names, customModel)
}

func vehicleKeys(specs ...builtin.Spec) []string {
	keys := []string{"model", "limits"}
	for _, spec := range specs {
		own := slices.Concat(spec.Bodies, parameterKeys(spec))
		if spec.Tows {
			own = append(own, "trailers")
		}
		if spec.Steer != nil {
			own = append(own, radiusKeys...)
		}
		if spec.Dim == 2 {
			own = append(own, outlineKeys...)
		}
		for _, key := range own {
			if !slices.Contains(keys, key) {
				keys = append(keys, key)
			}
		}
	}
	return keys
}

func parameterKeys(spec builtin.Spec) (keys []string) {
	for _, p := range spec.Parameters {
		keys = append(keys, p.Key)
	}
	return keys
}

func limitKeys(spec builtin.Spec) (keys []string) {
	for _, l := range spec.Limits {
		keys = append(keys, l.Key)
	}
	return keys
}
