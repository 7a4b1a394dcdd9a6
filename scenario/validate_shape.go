package scenario

import (
	"cmp"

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
	moves                                     bool // the obstacle that is being checked
	depth                                     int  // of unions
	outlines                                  ring.Checker
}

func (c *shapeChecker) count(vertices int) *Error {
	if c.vertices += vertices; c.vertices > maxVertices {
		return fault("", "the scenario has more than the limit of %d vertices", maxVertices)
	}
	return nil
}

func checkMotion(motion []Waypoint, w *walk) *Error {
	for i, p := range motion {
		e := checkNumbers(p.T, p.X, p.Y, p.Z, p.Yaw)
		switch {
		case e != nil:
		case w.dim == 2 && p.Z != 0:
			e = fault("z", "there is no z, as the vehicle moves in 2 dimensions")
		case i > 0 && p.T <= motion[i-1].T:
			e = fault("t", "times must increase, but %g follows %g", p.T, motion[i-1].T)
		}
		if e != nil {
			return e.at(i)
		}
	}
	return nil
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

func (c *shapeChecker) checkAttitude(rpy *[3]float64) *Error {
	switch {
	case rpy == nil:
		return nil
	case c.dim == 2 && (rpy[0] != 0 || rpy[1] != 0):
		return fault("rpy", "there is no roll or pitch, as the vehicle moves in 2 dimensions: use yaw")
	}
	return checkNumbers(rpy[:]...)
}

func (b *Box) checkForm(*walk) *Error {
	switch hasCorner := b.Min != nil || b.Max != nil; {
	case hasCorner && (b.Size != nil || b.Center != nil || b.RPY != [3]float64{}):
		return fault("", "min and max cannot go with size, center, yaw or rpy")
	case b.Size == nil && (b.Min == nil || b.Max == nil):
		return fault("", "a box needs both min and max, or a size")
	}
	return nil
}

func (b *Box) checkSize(*walk) *Error {
	return cmp.Or(checkOrder(b.Min, b.Max), checkNotNegative(b.Size...).under("size"))
}

func (p Point) check(w *walk) *Error { return cmp.Or(checkPoint(p, w.dim), w.count(1)) }
func (h Hull) check(w *walk) *Error  { return w.checkPoints(h, 1, maxShapeVertices) }

func (p Polyline) check(w *walk) *Error {
	return cmp.Or(w.checkFlat(), w.checkPoints(p, 2, maxShapeVertices))
}

func (p Polygon) check(w *walk) *Error {
	if e := cmp.Or(w.checkFlat(), w.checkPoints(p, 3, maxShapeVertices)); e != nil {
		return e
	}
	return refused(w.outlines.Check(p))
}

func (u Union) check(w *walk) *Error {
	switch {
	case len(u) == 0:
		return fault("", "the union is empty")
	case w.depth > tree.MaxDepth:
		return fault("", "unions are nested deeper than the limit of %d levels", tree.MaxDepth)
	}
	w.depth++
	defer func() { w.depth-- }()
	return unionMembers.check(w, &u)
}

func checkExponent(p float64) *Error {
	if p <= 1 {
		return fault("", exponentTooSmall, p)
	}
	return checkNumbers(p)
}

func (c *shapeChecker) checkRows(a [][]float64, b []float64) *Error {
	e := cmp.Or(c.checkPoints(a, 1, maxRows).under("a"), checkNumbers(b...).under("b"))
	if e == nil && len(a) != len(b) {
		return fault("b", "expected a number for each of the %d rows of a, but found %d", len(a), len(b))
	}
	return e
}

func (h *Halfspaces) check(w *walk) *Error {
	if w.squaredRows += len(h.A) * len(h.A); w.squaredRows > maxSquaredRows {
		return fault("", "the scenario's halfspaces have too many rows: their counts, squared, add up to more than the limit of %d; give large shapes as a hull", maxSquaredRows)
	}
	_, err := geom.NewHalfspaces(w.dim, vectors(h.A), h.B)
	return refused(err)
}

func (c *Conic) check(w *walk) *Error {
	_, err := geom.NewConicSet(w.dim, geom.Conic{A: vectors(c.A), B: c.B, Cones: c.Cones})
	return refused(err)
}

func vectors(rows [][]float64) []geom.Vec {
	all := make([]geom.Vec, len(rows))
	for i, row := range rows {
		var xyz [3]float64
		copy(xyz[:], row)
		all[i] = geom.Vec{X: xyz[0], Y: xyz[1], Z: xyz[2]}
	}
	return all
}

func refused(err error) *Error {
	if err == nil {
		return nil
	}
	return fault("", "%v", err)
}
