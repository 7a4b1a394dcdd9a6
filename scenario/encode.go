package scenario

import (
	"cmp"
	"maps"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/format/tree"
	"github.com/obca/obca/internal/model/builtin"
)

// MarshalJSON writes a valid scenario in the file format. A map's cells, a cloud's
// points and a mesh's faces are written inline, so that the document stands alone; without them, the File is named.
func (s Scenario) MarshalJSON() ([]byte, error) {
	root, err := s.encode()
	if err != nil {
		return nil, err
	}
	return root.JSON(), nil
}

// YAML is like [Scenario.MarshalJSON], in YAML that is laid out for reading.
func (s *Scenario) YAML() ([]byte, error) {
	root, err := s.encode()
	if err != nil {
		return nil, err
	}
	return root.YAML(), nil
}

// mapping builds a tree.Map, leaving out what has its default value.
type mapping struct{ tree.Node }

func newMapping() *mapping { return &mapping{tree.Node{Kind: tree.Map}} }

func (m *mapping) with(key string, value tree.Node) *mapping {
	if value.Text != "" || len(value.Items) > 0 {
		m.Add(key, value)
	}
	return m
}

func (m *mapping) withNonzero(key string, value float64) *mapping {
	if value == 0 {
		return m
	}
	return m.with(key, tree.NewNumber(value))
}

func (m *mapping) withOptional(key string, value *float64) *mapping {
	if value == nil {
		return m
	}
	return m.with(key, tree.NewNumber(*value))
}

func (m *mapping) withLimit(key string, r *Range) *mapping {
	switch {
	case r == nil:
		return m
	case r.Min == -r.Max:
		return m.with(key, tree.NewNumber(r.Max))
	}
	return m.with(key, numbers([]float64{r.Min, r.Max}))
}

func (m *mapping) withTurn(rpy [3]float64) *mapping {
	if rpy[0] == 0 && rpy[1] == 0 {
		return m.withNonzero("yaw", rpy[2])
	}
	return m.with("rpy", numbers(rpy[:]))
}

func numbers(values []float64) tree.Node { return tree.NewList(values, tree.NewNumber) }

func points(rows [][]float64) tree.Node { return tree.NewList(rows, numbers) }

func oneOrMore(values []float64) tree.Node {
	if len(values) == 1 {
		return tree.NewNumber(values[0])
	}
	return numbers(values)
}

type encoder struct{ spec builtin.Spec }

func (s *Scenario) encode() (*tree.Node, error) {
	if len(s.Fleet) > 0 {
		return s.encodeFleet()
	}
	if s.Vehicle.Custom != nil {
		return nil, fault("vehicle", "a custom model in Go cannot be written to a file: give it as Equations")
	}
	if e := cmp.Or(s.validate(true), s.checkInlineSize()); e != nil {
		return nil, e
	}
	built, _ := s.Vehicle.build()
	e := encoder{built.spec}
	root := newMapping().
		with("version", tree.NewNumber(formatVersion)).
		with("name", tree.NewString(s.Name)).
		with("vehicle", e.vehicle(&s.Vehicle))
	e.route(root, s)
	if s.Bounds != nil {
		root.with("bounds", newMapping().with("min", numbers(s.Bounds.Min)).with("max", numbers(s.Bounds.Max)).Node)
	}
	cost := newMapping().withOptional("time", s.Cost.Time).with("effort", oneOrMore(s.Cost.Effort)).
		withNonzero("distance", s.Cost.Distance).withNonzero("reverse", s.Cost.Reverse).withNonzero("gear_change", s.Cost.GearChange)
	root.withOptional("margin", s.Margin).withNonzero("preferred_margin", s.PreferredMargin).with("cost", cost.Node).
		with("obstacles", tree.NewList(s.Obstacles, e.obstacle))
	if s.Map != nil {
		root.with("map", s.Map.encode())
	}
	return &root.Node, nil
}

func (m *Map) encode() tree.Node {
	if m.Grid != nil {
		return newMapping().with("grid", m.Grid.encode()).Node
	}
	n := newMapping().with("file", tree.NewString(m.File))
	if m.OctoMap != "" {
		n = newMapping().with("octomap", newBase64([]byte(m.OctoMap)))
	}
	if m.UnknownFree {
		n.with("unknown", tree.NewString("free"))
	}
	return n.Node
}

func (e encoder) vehicle(v *Vehicle) tree.Node {
	n := newMapping().with("model", tree.NewString(v.Model))
	if v.Equations != nil {
		return e.equations(n, v.Equations)
	}
	for _, p := range e.spec.Parameters {
		n.with(p.Key, oneOrMore(v.Parameters[p.Key]))
	}
	n.with(e.spec.Bodies[0], e.bareShape(v.Shape))
	for _, key := range e.spec.Bodies[1:] {
		n.with(key, e.bareShape(v.Attachments[key]))
	}
	limits := newMapping()
	for _, l := range e.spec.Limits {
		if r, given := v.Limits[l.Key]; given {
			limits.withLimit(l.Key, &r)
		}
	}
	return n.with("limits", limits.Node).with("trailers", tree.NewList(v.Trailers, e.trailer)).Node
}

func (e encoder) trailer(t Trailer) tree.Node {
	return newMapping().withNonzero("length", t.Length).withNonzero("hitch_offset", t.HitchOffset).
		withLimit("hitch_angle", t.HitchAngle).with("shape", e.bareShape(t.Shape)).Node
}

func (e encoder) equations(n *mapping, q *Equations) tree.Node {
	constants := newMapping()
	for _, name := range slices.Sorted(maps.Keys(q.Constants)) {
		constants.with(name, tree.NewNumber(q.Constants[name]))
	}
	named := func(name string) *mapping { return newMapping().with("name", tree.NewString(name)) }
	return n.with("constants", constants.Node).
		with("states", tree.NewList(q.States, func(s StateEquation) tree.Node {
			state := named(s.Name).with("rate", tree.NewString(s.Rate)).withLimit("limit", s.Limit)
			if s.Heading {
				state.with("heading", tree.Node{Kind: tree.Number, Text: "true"}) // that kind is written without quotes
			}
			return state.Node
		})).
		with("inputs", tree.NewList(q.Inputs, func(in Input) tree.Node {
			return named(in.Name).withLimit("limit", &in.Limit).withNonzero("rest", in.Rest).Node
		})).
		with("bodies", tree.NewList(q.Bodies, func(b Body) tree.Node {
			body := newMapping().with("shape", e.bareShape(b.Shape))
			for k, source := range b.pose() {
				body.with(poseKeys[k], tree.NewString(*source))
			}
			return body.Node
		})).
		with("constraints", tree.NewList(q.Constraints, func(c Constraint) tree.Node {
			return named(c.Name).with("value", tree.NewString(c.Value)).withLimit("limit", &c.Limit).Node
		})).
		with("cost", tree.NewString(q.Cost)).Node
}

func (e encoder) state(s State) *mapping {
	n := newMapping()
	for _, name := range e.spec.States {
		if value, given := s[name]; given {
			n.withOptional(name, &value)
		}
	}
	return n
}

func (e encoder) obstacle(o Obstacle) tree.Node {
	return newMapping().
		with("name", tree.NewString(o.Name)).
		with(shapeKey(o.Shape, e.spec.Dim), e.shape(o.Shape)).
		withOptional("margin", o.Margin).
		with("motion", tree.NewList(o.Motion, func(w Waypoint) tree.Node {
			return newMapping().withOptional("t", &w.T).withOptional("x", &w.X).withOptional("y", &w.Y).
				withNonzero("z", w.Z).withNonzero("yaw", w.Yaw).Node
		})).Node
}

func (e encoder) bareShape(s Shape) tree.Node { return e.obstacle(Obstacle{Shape: s}) }

func (e encoder) shape(shape Shape) tree.Node {
	n := newMapping()
	switch s := shape.(type) {
	case Polygon:
		return points(s)
	case Polyline:
		return points(s)
	case Hull:
		return points(s)
	case Point:
		return numbers(s)
	case Cloud:
		return s.encode(e.spec.Dim)
	case Mesh:
		return s.encode()
	case Union:
		return tree.NewList(s, e.bareShape)
	case Box:
		n.with("min", numbers(s.Min)).with("max", numbers(s.Max)).with("size", numbers(s.Size)).with("center", numbers(s.Center)).withTurn(s.RPY)
	case Ball:
		n.withNonzero("radius", s.Radius).with("center", numbers(s.Center))
	case Ellipsoid:
		n.with("radii", numbers(s.Radii)).with("center", numbers(s.Center)).withTurn(s.RPY).withNonzero("p", s.P)
	case Halfspaces:
		n.with("a", points(s.A)).with("b", numbers(s.B))
	case Conic:
		n.with("a", points(s.A)).with("b", numbers(s.B)).with("cones", tree.NewList(s.Cones, encodeCone))
	}
	return n.Node
}

func encodeCone(c geom.Cone) tree.Node {
	size := tree.NewNumber(float64(c.Size))
	switch c.P {
	case 0:
		return newMapping().with("nonnegative", size).Node
	case 2:
		return newMapping().with("second_order", size).Node
	}
	return newMapping().with("p_order", size).withNonzero("p", c.P).Node
}
