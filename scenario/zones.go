package scenario

import (
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/format/text"
	"github.com/obca/obca/internal/format/tree"
)

// Zone is a shape with rules, which hold while the vehicle's reference point is inside it or on its edge.
// Where zones overlap, all of them hold. In space a zone has only MaxSpeed and Cost.
type Zone struct {
	Name      string
	Shape     Shape
	MaxSpeed  *float64   // of the reference point; nil: no limit
	Direction *Direction // nil unless it is one way
	Backtrack float64    // the metres, in all, that may be driven against Direction in reverse gear
	NoReverse bool       // the file's reverse: false
	Cost      float64    // added for each metre inside
}

// Direction is that of a one-way zone. The reference point never moves at over 90° to it.
type Direction struct {
	Angle float64
	Line  Polyline // in place of Angle: its nearest edge gives the direction
}

var (
	zone       = record((*Zone).keys)
	zones      = listOf[[]Zone](zone.as(func() schema { return reference("zone") }), "a list of shapes", 0, 0)
	speedLimit = pointerTo(length)
	noReverse  = choice([2]string{"true", "false"}, tree.NewBool(false), func() schema { return schema{"type": "boolean", "default": true} })
	wayLine    = pointsOf(flatPoint, 2, Polyline.check, "A polyline, whose nearest edge gives the direction")
	direction  = pointerTo(&kind[Direction]{
		read: func(w *walk, n *tree.Node, d *Direction) {
			if n.Kind < tree.List {
				d.Angle = w.Number(n)
			} else if wayLine.read(w, n, &d.Line); len(d.Line) == 0 {
				w.Failf(n, "expected an angle, or a polyline of at least 2 points")
			}
		},
		write: func(w *walk, d *Direction) tree.Node {
			if len(d.Line) > 0 {
				return wayLine.write(w, &d.Line)
			}
			return tree.NewNumber(d.Angle)
		},
		check:  func(w *walk, d *Direction) *Error { return d.check(w) },
		copy:   func(w *walk, d *Direction) { wayLine.copy(w, &d.Line) },
		schema: func(w *walk) schema { return anyOf(number(), wayLine.schema(w)) },
	})
)

var zoneRules = []string{"max_speed", "direction", "reverse", "cost"}

func (z *Zone) keys(w *walk) {
	w.list(shapeNames...)
	w.moves = false
	key(w, "name", nullable, &z.Name, title, "")
	shapeKeys(w, &z.Shape, false)
	w.rule(z.checkShape)
	key(w, "max_speed", optional, &z.MaxSpeed, speedLimit, "Limits the speed of the reference point, m/s")
	key(w, "direction", optional, &z.Direction, direction, "One way: the reference point never moves at over 90° to this angle, or to the nearest edge of this polyline")
	key(w, "backtrack", optional, &z.Backtrack, size, "The metres, in all, that may be driven against direction in reverse gear")
	key(w, "reverse", optional, &z.NoReverse, noReverse, "false forbids driving in reverse")
	key(w, "cost", optional, &z.Cost, size, "Added for each metre inside")
	w.rule(z.checkRules)
	switch {
	case w.reads() && w.node.Get("backtrack") == nil && !slices.ContainsFunc(zoneRules, func(name string) bool { return w.node.Get(name) != nil }):
		w.Failf(w.node, "a zone needs one or more of max_speed, direction, reverse and cost")
	case w.job == writing && z.MaxSpeed == nil && z.Direction == nil && !z.NoReverse && z.Cost == 0:
		w.write("cost", tree.NewNumber(0)) // so that it can be read again
	case w.fault != nil && w.job == checking && z.Name != "":
		w.fault.Message = "in " + text.Quote(z.Name) + ", " + w.fault.Message
	}
}

func (z *Zone) checkShape(*walk) *Error {
	switch {
	case anyMember(z.Shape, func(s Shape) bool { _, is := s.(Prism); return is }):
		return fault("", "a zone has no height: it holds for the reference point")
	case anyMember(z.Shape, hasNoArea):
		return fault("", "a zone needs an area, or in space a volume, but this shape has none")
	}
	return nil
}

func anyMember(shape Shape, test func(Shape) bool) bool {
	if union, is := shape.(Union); is {
		return slices.ContainsFunc(union, func(member Shape) bool { return anyMember(member, test) })
	}
	return test(shape)
}

// isOnALine reports whether points all lie on one.
func isOnALine(points [][]float64) bool {
	const rounding = 1e-12
	var along geom.Vec
	all := vectors(points)
	for _, p := range all {
		away := p.Sub(all[0])
		if along.Cross(away).Norm() > rounding*along.Norm()*away.Norm() {
			return false
		} else if away.Norm() > along.Norm() {
			along = away
		}
	}
	return true
}

// hasNoArea tells the shapes that plainly have none. Others show it when they are compiled.
func hasNoArea(shape Shape) bool {
	switch s := shape.(type) {
	case Point, Polyline:
		return true
	case Ball:
		return s.Radius == 0
	case Box:
		for i := range min(len(s.Min), len(s.Max)) {
			if s.Min[i] == s.Max[i] {
				return true
			}
		}
		return slices.Contains(s.Size, 0)
	case Hull:
		return isOnALine(s)
	case Polygon:
		return isOnALine(s)
	}
	return false
}

func (z *Zone) checkRules(w *walk) *Error {
	switch {
	case w.dim == 3 && z.NoReverse:
		return fault("reverse", "in space a zone has only max_speed and cost")
	case z.Backtrack > 0 && z.Direction == nil:
		return fault("backtrack", "it counts against a direction, but the zone has none")
	}
	return nil
}

func (d *Direction) check(w *walk) *Error {
	switch {
	case w.dim == 3:
		return fault("", "in space a zone has only max_speed and cost")
	case len(d.Line) == 0:
		return checkNumbers(d.Angle)
	}
	if e := wayLine.check(w, &d.Line); e != nil {
		return e
	}
	if !slices.ContainsFunc(d.Line, func(p []float64) bool { return !slices.Equal(p, d.Line[0]) }) {
		return fault("", "the polyline has no length, so it gives no direction")
	}
	return nil
}

func (w *warnings) zones(zones []Zone) {
	for i, z := range zones {
		w.angle(largestTurn(z.Shape), "zones[%d]", i)
		if z.Direction != nil {
			w.angle(z.Direction.Angle, "zones[%d].direction", i)
		}
	}
}
