package scenario

import (
	"cmp"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/format/text"
	"github.com/obca/obca/internal/format/tree"
)

// shapeType is a key that gives a shape.
type shapeType struct {
	name   string
	dim    int    // of the only space that has this name; 0 if both have
	twin   string // its name in the other
	isBulk bool   // it is an obstacle of its own
	has    func(Shape) bool
	key    func(w *walk, shape *Shape)
	schema func(w *walk) schema
}

// shapeTypes is filled by init, since a union refers to it.
var (
	shapeTypes []shapeType
	shapeNames []string
)

func init() {
	shapeTypes = slices.Concat(
		shapeOf("box", record((*Box).keys).with(twoFormsOfBox)),
		shapeOf("polygon", pointsOf(flatPoint, 3, Polygon.check, "Concave or convex, in either winding")),
		shapeOf("polyline", pointsOf(flatPoint, 2, Polyline.check, "A wall with no thickness")),
		shapeOf("point", pointKind),
		roundShapeOf("circle", "sphere", record((*Ball).keys), func(Ball) bool { return true }),
		roundShapeOf("ellipse", "ellipsoid", record((*Ellipsoid).keys).with(refusesExponent), func(e Ellipsoid) bool { return e.P == 0 }),
		roundShapeOf("superellipse", "superellipsoid", record((*Ellipsoid).superKeys), func(e Ellipsoid) bool { return e.P != 0 }),
		shapeOf("hull", pointsOf(numberList, 1, Hull.check, "The convex hull of the points")),
		shapeOf("halfspaces", record((*Halfspaces).keys).noting("description", "The bounded set a·y ≤ b")),
		shapeOf("conic", record((*Conic).keys).noting("description", "The bounded set with b − a·y in the product of the cones")),
		shapeOf("union", unionMembers.ruled(Union.check)),
		shapeOf("cloud", record((*Cloud).keys).noting("description", "A point cloud; for a planar vehicle it is projected")),
		shapeOf("mesh", record((*Mesh).keys).noting("description", "A surface of faces; for a planar vehicle it is projected")),
	)
	for _, t := range shapeTypes {
		shapeNames = append(shapeNames, t.name)
	}
}

func shapeOf[S Shape](name string, k *kind[S]) []shapeType {
	_, isBulk := any(*new(S)).(bulk)
	return []shapeType{{name: name, isBulk: isBulk, schema: k.schema,
		has: func(shape Shape) bool {
			_, is := shape.(S)
			return is
		},
		key: func(w *walk, shape *Shape) {
			s, _ := (*shape).(S)
			key(w, name, optional, &s, k, "")
			if w.fills() {
				*shape = s
			}
		},
	}}
}

// roundShapeOf is for a shape that has one name in the plane and another in space.
func roundShapeOf[S Shape](flat, solid string, k *kind[S], has func(S) bool) []shapeType {
	both := slices.Concat(shapeOf(flat, k), shapeOf(solid, k))
	for i := range both {
		both[i].dim, both[i].twin = 2+i, both[1-i].name
		both[i].has = func(shape Shape) bool {
			s, is := shape.(S)
			return is && has(s)
		}
	}
	return both
}

// typeOf returns nil for what is no shape. A dimension of 0 stands for either.
func typeOf(shape Shape, dim int) *shapeType {
	for i := range shapeTypes {
		if t := &shapeTypes[i]; (t.dim == dim || t.dim == 0 || dim == 0) && t.has(shape) {
			return t
		}
	}
	return nil
}

// bareShape is a mapping with only a shape and its height: a body, or a member of a union.
var bareShape = record(prismKeys).as(func() schema { return reference("shape") })

// shapeKeys declares the keys of all shapes, of which a mapping has one. Unless that is an obstacle, it is a mere area.
func shapeKeys(w *walk, shape *Shape, isObstacle bool) {
	solidKeys(w, shape, isObstacle)
	if w.job == checking && w.fault == nil && w.dim != 0 && !isObstacle && hasHeight(*shape) {
		w.fault = fault("union", "only obstacles and bodies have a height")
	}
}

// solidKeys is shapeKeys for a shape whose members may have heights.
func solidKeys(w *walk, shape *Shape, isObstacle bool) {
	var t *shapeType
	if *shape != nil {
		t = typeOf(*shape, w.spec.Dim)
	}
	switch {
	case w.job == listing:
		w.list(shapeNames...)
	case w.job == reading:
		readShape(w, shape)
	case w.job == describing:
		var names []string
		for _, t := range shapeTypes {
			if isObstacle || !t.isBulk {
				names = append(names, t.name)
				w.describe(t.name, optional, reference(t.name), "")
			}
		}
		if !isObstacle {
			slices.Sort(names)
		}
		w.object.exactlyOne(names...)
	case w.job == checking && (w.fault != nil || w.dim == 0): // with no dimension, the vehicle is still being built
	case w.job == checking && *shape == nil:
		w.fault = fault("", "the shape is missing")
	case w.job == checking && t == nil && hasHeight(*shape):
		w.fault = fault("", "a Prism can only be a body, or a member of a union: an obstacle has a Height of its own")
	case w.job == checking && t == nil:
		w.fault = fault("", "a shape must be a value, not a %T", *shape)
	case w.job == checking && t.isBulk && !isObstacle:
		w.fault = fault(t.name, "a %s is an obstacle of its own: it cannot be a body, or in a union", t.name)
	case t != nil:
		t.key(w, shape)
	}
}

func readShape(w *walk, shape *Shape) {
	for i := 0; i < len(w.node.Items) && w.reads(); i++ {
		n := &w.node.Items[i]
		switch place := slices.Index(shapeNames, text.Keyword(n.Key)); {
		case place < 0:
		case *shape != nil:
			w.Failf(n, "a second shape in one entry: start each with a dash, or join them in a union")
		case shapeTypes[place].dim != 0 && shapeTypes[place].dim != w.spec.Dim:
			w.Failf(n, "a %s moves in %d dimensions, where there is no %s: use %s", w.spec.Name, w.spec.Dim, shapeNames[place], shapeTypes[place].twin)
		default:
			shapeTypes[place].key(w, shape)
		}
	}
	if *shape == nil {
		w.Failf(w.node, "the shape is missing: expected %s", text.List(shapeNames, "or"))
	}
}

const pointsWanted = "a list of points, as in [[0, 0], [1, 2]]"

var (
	flatPoint = numberList.as(func() schema { return list(number(), 2, 2) })
	pointKind = plain(func(d *decoder, n *tree.Node) Point { return d.Numbers(n) }, func(p Point) tree.Node { return numbers(p) },
		func() schema { return list(number(), 2, 3) }).with(sharesSlice).ruled(Point.check)
	optionalPosition = position.ruled(func(v []float64, w *walk) *Error {
		if v == nil {
			return nil
		}
		return checkPoint(v, w.dim)
	})
	radii = position.ruled(func(v []float64, w *walk) *Error { return cmp.Or(checkPoint(v, w.dim), checkPositive(v...)) }).
		with(func(k *kind[[]float64]) {
			k.schema = func(w *walk) schema { return list(positive(), w.spec.Dim, w.spec.Dim) }
		})
	// An exponent is judged as it is read too, because in a struct its 0 would mean the default.
	exponent     = plain((*decoder).exponent, tree.NewNumber, func() schema { return number().with("exclusiveMinimum", 1) }).checked(checkExponent)
	rpy          = triple("roll, pitch, yaw")
	unionMembers = listOf[Union](bareShape, "a list of shapes", 1, 0)
	rows         = listOf[[][]float64](numberList, pointsWanted, 1, maxRows)
	offsets      = numberList.as(func() schema { return list(number(), 1, maxRows) })
	cones        = listOf[[]geom.Cone](plain((*decoder).cone, coneNode, coneSchema), "a list of cones", 1, 0)
)

func pointsOf[S ~[][]float64](point *kind[[]float64], least int, check func(S, *walk) *Error, doc string) *kind[S] {
	return listOf[S](point, pointsWanted, least, maxShapeVertices).ruled(check).noting("description", doc)
}

func (b *Box) keys(w *walk) {
	w.rule(b.checkForm)
	key(w, "min", optional, &b.Min, optionalPosition, "")
	key(w, "max", optional, &b.Max, optionalPosition, "")
	key(w, "size", optional, &b.Size, optionalPosition, "")
	w.rule(b.checkSize)
	placeKeys(w, &b.Center, &b.RPY)
}

func twoFormsOfBox(k *kind[Box]) {
	all := k.schema
	k.schema = func(w *walk) schema {
		keys := all(w)["properties"].(schema)
		corners := object(schema{"min": keys["min"], "max": keys["max"]}, "min", "max")
		delete(keys, "min")
		delete(keys, "max")
		return anyOf(corners, object(keys, "size"))
	}
}

// placeKeys place a shape without vertices. If it can be turned, it has an attitude.
func placeKeys(w *walk, center *[]float64, attitude *[3]float64) {
	key(w, "center", optional, center, optionalPosition, "")
	w.rule(func(w *walk) *Error { return cmp.Or(w.checkAttitude(attitude), w.count(1)) })
	if attitude == nil {
		return
	}
	if n := w.find("rpy", optional); n != nil && w.node.Get("yaw") != nil {
		w.Failf(n, "give yaw or rpy, not both")
	}
	isLevel := attitude[0] == 0 && attitude[1] == 0
	if w.shows(isLevel) {
		key(w, "yaw", optional, &attitude[2], anyNumber, "")
	}
	if w.shows(!isLevel) {
		key(w, "rpy", optional, attitude, rpy, "")
	}
}

func (b *Ball) keys(w *walk) {
	key(w, "radius", required, &b.Radius, length, "")
	placeKeys(w, &b.Center, nil)
}

func (e *Ellipsoid) keys(w *walk) {
	key(w, "radii", required, &e.Radii, radii, "")
	placeKeys(w, &e.Center, &e.RPY)
}

func (e *Ellipsoid) superKeys(w *walk) {
	e.keys(w)
	key(w, "p", required, &e.P, exponent, "")
}

func refusesExponent(k *kind[Ellipsoid]) {
	read := k.read
	k.read = func(w *walk, n *tree.Node, e *Ellipsoid) {
		if p := n.Get("p"); p != nil {
			w.Failf(p, "only a super%s has a p", text.Keyword(n.Key))
		}
		read(w, n, e)
	}
}

func rowKeys(w *walk, a *[][]float64, b *[]float64) {
	key(w, "a", required, a, rows, "")
	key(w, "b", required, b, offsets, "")
	w.rule(func(w *walk) *Error { return w.checkRows(*a, *b) })
}

func (h *Halfspaces) keys(w *walk) {
	rowKeys(w, &h.A, &h.B)
	w.rule(h.check)
}

func (c *Conic) keys(w *walk) {
	rowKeys(w, &c.A, &c.B)
	key(w, "cones", required, &c.Cones, cones, "")
	w.rule(c.check)
}

func (d *decoder) exponent(n *tree.Node) float64 {
	p := d.Number(n)
	if p <= 1 {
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

func coneNode(c geom.Cone) tree.Node {
	n, size := tree.Node{Kind: tree.Map}, tree.NewNumber(float64(c.Size))
	switch c.P {
	case 0:
		n.Add("nonnegative", size)
	case 2:
		n.Add("second_order", size)
	default:
		n.Add("p_order", size)
		n.Add("p", tree.NewNumber(c.P))
	}
	return n
}

func coneSchema() schema {
	size := schema{"type": "integer", "minimum": 1}
	return anyOf(object(schema{"nonnegative": size}, "nonnegative"), object(schema{"second_order": size}, "second_order"),
		object(schema{"p_order": size, "p": exponent.schema(nil)}, "p_order", "p"))
}
