package scenario

import (
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/format/text"
	"github.com/obca/obca/internal/format/tree"
)

var shapeKeys = []string{
	"box", "polygon", "polyline", "point", "circle", "sphere", "ellipse", "ellipsoid",
	"superellipse", "superellipsoid", "hull", "halfspaces", "conic", "union", "cloud", "mesh",
}

// roundKeys are the shapes that have one name in the plane and another in space.
var roundKeys = [...][2]string{{"circle", "sphere"}, {"ellipse", "ellipsoid"}, {"superellipse", "superellipsoid"}}

// shapeKey is a shape's name in a file.
func shapeKey(shape Shape, dim int) string {
	switch s := shape.(type) {
	case Box:
		return "box"
	case Polygon:
		return "polygon"
	case Polyline:
		return "polyline"
	case Point:
		return "point"
	case Hull:
		return "hull"
	case Ball:
		return roundKeys[0][dim-2]
	case Ellipsoid:
		if s.P != 0 {
			return roundKeys[2][dim-2]
		}
		return roundKeys[1][dim-2]
	case Halfspaces:
		return "halfspaces"
	case Conic:
		return "conic"
	case Union:
		return "union"
	case Cloud:
		return "cloud"
	case Mesh:
		return "mesh"
	}
	return ""
}

func (d *decoder) bareShape(n *tree.Node) Shape { return d.shape(n) }

// shape reads a mapping that has one shape's key, and perhaps the other keys.
func (d *decoder) shape(n *tree.Node, otherKeys ...string) (shape Shape) {
	if !d.Mapping(n, slices.Concat(shapeKeys, otherKeys)...) {
		return nil
	}
	for i := range n.Items {
		key := text.Keyword(n.Items[i].Key)
		if slices.Contains(otherKeys, key) {
			continue
		}
		if shape != nil {
			d.Failf(&n.Items[i], "a second shape in one entry: start each with a dash, or join them in a union")
		}
		shape = d.shapeOf(key, &n.Items[i])
	}
	if shape == nil {
		d.Failf(n, "the shape is missing: expected %s", text.List(shapeKeys, "or"))
	}
	return shape
}

func (d *decoder) shapeOf(key string, n *tree.Node) Shape {
	dim := d.spec.Dim
	for _, names := range roundKeys {
		if key == names[3-dim] {
			d.Failf(n, "a %s moves in %d dimensions, where there is no %s: use %s", d.spec.Name, dim, key, names[dim-2])
		}
	}
	switch key {
	case "box":
		return d.box(n)
	case "polygon":
		return Polygon(d.points(n))
	case "polyline":
		return Polyline(d.points(n))
	case "point":
		return Point(d.Numbers(n))
	case "hull":
		return Hull(d.points(n))
	case "circle", "sphere":
		d.Mapping(n, "radius", "center")
		return Ball{d.Number(d.Need(n, "radius")), d.Numbers(n.Get("center"))}
	case "ellipse", "ellipsoid":
		if p := n.Get("p"); p != nil {
			d.Failf(p, "only a super%s has a p", key)
		}
		return d.ellipsoid(n)
	case "superellipse", "superellipsoid":
		e := d.ellipsoid(n, "p")
		e.P = d.exponent(d.Need(n, "p"))
		return e
	case "cloud":
		return d.cloud(n)
	case "mesh":
		return d.mesh(n)
	case "halfspaces":
		d.Mapping(n, "a", "b")
		return Halfspaces{d.points(d.Need(n, "a")), d.Numbers(d.Need(n, "b"))}
	case "conic":
		d.Mapping(n, "a", "b", "cones")
		return Conic{d.points(d.Need(n, "a")), d.Numbers(d.Need(n, "b")), tree.Each(&d.Reader, d.Need(n, "cones"), "a list of cones", d.cone)}
	}
	return Union(tree.Each(&d.Reader, n, "a list of shapes", d.bareShape))
}

func (d *decoder) points(n *tree.Node) [][]float64 {
	return tree.Each(&d.Reader, n, "a list of points, as in [[0, 0], [1, 2]]", d.Numbers)
}

func (d *decoder) box(n *tree.Node) Box {
	d.Mapping(n, "min", "max", "size", "center", "yaw", "rpy")
	return Box{d.Numbers(n.Get("min")), d.Numbers(n.Get("max")), d.Numbers(n.Get("size")), d.Numbers(n.Get("center")), d.turn(n)}
}

func (d *decoder) ellipsoid(n *tree.Node, otherKeys ...string) Ellipsoid {
	d.Mapping(n, append([]string{"radii", "center", "yaw", "rpy"}, otherKeys...)...)
	return Ellipsoid{Radii: d.Numbers(d.Need(n, "radii")), Center: d.Numbers(n.Get("center")), RPY: d.turn(n)}
}

func (d *decoder) turn(n *tree.Node) [3]float64 {
	rpy, yaw := n.Get("rpy"), n.Get("yaw")
	if rpy == nil {
		return [3]float64{2: d.Number(yaw)}
	}
	if yaw != nil {
		d.Failf(rpy, "give yaw or rpy, not both")
	}
	return d.Triple(rpy, "roll, pitch, yaw")
}

// exponent reads a p here, because in a struct its 0 would mean the default.
func (d *decoder) exponent(n *tree.Node) float64 {
	p := d.Number(n)
	if n != nil && p <= 1 {
		d.Failf(n, exponentTooSmall, p)
	}
	return p
}

func (d *decoder) cone(n *tree.Node) geom.Cone {
	if !d.Mapping(n, "nonnegative", "second_order", "p_order", "p") {
		return geom.Cone{}
	}
	switch keys := len(n.Items); {
	case keys == 1 && n.Get("nonnegative") != nil:
		return geom.Cone{Size: d.Count(n.Get("nonnegative"))}
	case keys == 1 && n.Get("second_order") != nil:
		return geom.Cone{Size: d.Count(n.Get("second_order")), P: 2}
	case keys == 2 && n.Get("p_order") != nil && n.Get("p") != nil:
		return geom.Cone{Size: d.Count(n.Get("p_order")), P: d.exponent(n.Get("p"))}
	}
	d.Failf(n, "expected {nonnegative: rows}, {second_order: rows} or {p_order: rows, p: exponent}")
	return geom.Cone{}
}
