package scenario

import (
	"cmp"
	"maps"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/format/ring"
	"github.com/obca/obca/internal/format/tree"
)

// The limits on a scenario's geometry.
const (
	maxVertices      = 200_000 // in all; a shape without vertices and a waypoint each count as one
	maxShapeVertices = 20_000
	maxRows          = 1000 // of halfspaces or a conic set
	// maxSquaredRows is summed over all halfspaces: finding the corners of n rows takes about n² steps.
	maxSquaredRows = 2_000_000
)

const exponentTooSmall = "p must be above 1, but is %g"

// shapeChecker checks a scenario's shapes, and counts the work that they make.
type shapeChecker struct {
	dim, vertices, squaredRows, points, faces int
	filesMayBeUnread                          bool
	outlines                                  ring.Checker
}

func (c *shapeChecker) count(vertices int) *Error {
	if c.vertices += vertices; c.vertices > maxVertices {
		return fault("", "the scenario has more than the limit of %d vertices", maxVertices)
	}
	return nil
}

func (c *shapeChecker) checkBodies(v *Vehicle) *Error {
	e := c.check(v.Shape, 0).under("shape")
	for _, key := range slices.Sorted(maps.Keys(v.Attachments)) {
		e = cmp.Or(e, c.check(v.Attachments[key], 0).under(key))
	}
	return e
}

func (c *shapeChecker) checkObstacle(o *Obstacle) *Error {
	var ofShape *Error
	switch s := o.Shape.(type) {
	case Cloud:
		ofShape = c.checkCloud(s, len(o.Motion) > 0).under("cloud")
	case Mesh:
		ofShape = c.checkMesh(s, len(o.Motion) > 0).under("mesh")
	default:
		ofShape = c.check(o.Shape, 0)
	}
	if e := cmp.Or(checkName(o.Name), ofShape, c.count(len(o.Motion)), checkOptional(o.Margin).under("margin")); e != nil {
		return e
	}
	for i, w := range o.Motion {
		e := checkNumbers(w.T, w.X, w.Y, w.Z, w.Yaw)
		switch {
		case e != nil:
		case c.dim == 2 && w.Z != 0:
			e = fault("z", "there is no z, as the vehicle moves in 2 dimensions")
		case i > 0 && w.T <= o.Motion[i-1].T:
			e = fault("t", "times must increase, but %g follows %g", w.T, o.Motion[i-1].T)
		}
		if e != nil {
			return e.at(i).under("motion")
		}
	}
	return nil
}

func (c *shapeChecker) check(shape Shape, depth int) *Error {
	var e *Error
	switch s := shape.(type) {
	case nil:
		return fault("", "the shape is missing")
	case Box:
		e = cmp.Or(c.checkBox(s), c.count(1))
	case Polygon:
		e = c.checkPolygon(s)
	case Polyline:
		e = cmp.Or(c.checkFlat(), c.checkPoints(s, 2, maxShapeVertices))
	case Point:
		e = cmp.Or(checkPoint(s, c.dim), c.count(1))
	case Hull:
		e = c.checkPoints(s, 1, maxShapeVertices)
	case Ball:
		e = cmp.Or(checkPositive(s.Radius).under("radius"), c.checkPlacement(s.Center, [3]float64{}), c.count(1))
	case Ellipsoid:
		e = cmp.Or(c.checkEllipsoid(s), c.count(1))
	case Halfspaces:
		e = c.checkHalfspaces(s)
	case Conic:
		e = c.checkConic(s)
	case Union:
		e = c.checkUnion(s, depth)
	case Cloud, Mesh:
		e = fault("", "a %s is an obstacle of its own: it cannot be a body, or in a union", shapeKey(s, c.dim))
	default:
		return fault("", "a shape must be a value, not a %T", shape)
	}
	return e.under(shapeKey(shape, c.dim))
}

func (c *shapeChecker) checkFlat() *Error {
	if c.dim != 2 {
		return fault("", "this shape is flat, but the vehicle moves in 3 dimensions: use a hull or a box")
	}
	return nil
}

func (c *shapeChecker) checkPoints(points [][]float64, least, most int) *Error {
	switch {
	case len(points) < least:
		return fault("", "expected at least %d entries, but found %d", least, len(points))
	case len(points) > most:
		return fault("", "the shape has %d entries, more than the limit of %d", len(points), most)
	}
	for i, p := range points {
		if e := checkPoint(p, c.dim); e != nil {
			return e.at(i)
		}
	}
	return c.count(len(points))
}

func (c *shapeChecker) checkPlacement(center []float64, rpy [3]float64) *Error {
	if c.dim == 2 && (rpy[0] != 0 || rpy[1] != 0) {
		return fault("rpy", "there is no roll or pitch, as the vehicle moves in 2 dimensions: use yaw")
	}
	if center == nil {
		return checkNumbers(rpy[:]...)
	}
	return cmp.Or(checkPoint(center, c.dim).under("center"), checkNumbers(rpy[:]...))
}

func (c *shapeChecker) checkBox(b Box) *Error {
	switch hasCorner := b.Min != nil || b.Max != nil; {
	case hasCorner && (b.Size != nil || b.Center != nil || b.RPY != [3]float64{}):
		return fault("", "min and max cannot go with size, center, yaw or rpy")
	case b.Min != nil && b.Max != nil:
		return checkCorners(b.Min, b.Max, c.dim)
	case b.Size == nil:
		return fault("", "a box needs both min and max, or a size")
	}
	return cmp.Or(cmp.Or(checkPoint(b.Size, c.dim), checkNotNegative(b.Size...)).under("size"), c.checkPlacement(b.Center, b.RPY))
}

func (c *shapeChecker) checkPolygon(p Polygon) *Error {
	if e := cmp.Or(c.checkFlat(), c.checkPoints(p, 3, maxShapeVertices)); e != nil {
		return e
	}
	return refused(c.outlines.Check(p))
}

func (c *shapeChecker) checkEllipsoid(s Ellipsoid) *Error {
	if s.P != 0 && s.P <= 1 {
		return fault("p", exponentTooSmall, s.P)
	}
	return cmp.Or(
		cmp.Or(checkPoint(s.Radii, c.dim), checkPositive(s.Radii...)).under("radii"),
		checkNumbers(s.P).under("p"),
		c.checkPlacement(s.Center, s.RPY),
	)
}

func (c *shapeChecker) checkRows(a [][]float64, b []float64) ([]geom.Vec, *Error) {
	if e := cmp.Or(c.checkPoints(a, 1, maxRows).under("a"), checkNumbers(b...).under("b")); e != nil {
		return nil, e
	}
	if len(a) != len(b) {
		return nil, fault("b", "expected a number for each of the %d rows of a, but found %d", len(a), len(b))
	}
	rows := make([]geom.Vec, len(a))
	for i, row := range a {
		var xyz [3]float64
		copy(xyz[:], row)
		rows[i] = geom.Vec{X: xyz[0], Y: xyz[1], Z: xyz[2]}
	}
	return rows, nil
}

func (c *shapeChecker) checkHalfspaces(h Halfspaces) *Error {
	rows, e := c.checkRows(h.A, h.B)
	if e != nil {
		return e
	}
	if c.squaredRows += len(rows) * len(rows); c.squaredRows > maxSquaredRows {
		return fault("", "the scenario's halfspaces have too many rows: their counts, squared, add up to more than the limit of %d; give large shapes as a hull", maxSquaredRows)
	}
	_, err := geom.NewHalfspaces(c.dim, rows, h.B)
	return refused(err)
}

func (c *shapeChecker) checkConic(s Conic) *Error {
	rows, e := c.checkRows(s.A, s.B)
	if e != nil {
		return e
	}
	_, err := geom.NewConicSet(c.dim, geom.Conic{A: rows, B: s.B, Cones: s.Cones})
	return refused(err)
}

func refused(err error) *Error {
	if err == nil {
		return nil
	}
	return fault("", "%v", err)
}

func (c *shapeChecker) checkUnion(u Union, depth int) *Error {
	switch {
	case len(u) == 0:
		return fault("", "the union is empty")
	case depth > tree.MaxDepth:
		return fault("", "unions are nested deeper than the limit of %d levels", tree.MaxDepth)
	}
	for i, member := range u {
		if e := c.check(member, depth+1); e != nil {
			return e.at(i)
		}
	}
	return nil
}
