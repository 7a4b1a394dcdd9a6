package scenario

import (
	"maps"
	"slices"
)

// Clone returns a copy that can be changed without changing s. Only a map's
// cells and a Custom model, which must not be modified, are shared.
func (s *Scenario) Clone() *Scenario {
	c := *s
	c.Vehicle.Parameters = cloneValues(s.Vehicle.Parameters, slices.Clone)
	c.Vehicle.Shape = cloneShape(s.Vehicle.Shape)
	c.Vehicle.Attachments = cloneValues(s.Vehicle.Attachments, cloneShape)
	c.Vehicle.Limits = maps.Clone(s.Vehicle.Limits)
	c.Vehicle.Trailers = cloneEach(s.Vehicle.Trailers, func(t Trailer) Trailer {
		t.Shape, t.HitchAngle = cloneShape(t.Shape), clonePointer(t.HitchAngle)
		return t
	})
	c.Vehicle.Equations = s.Vehicle.Equations.clone()
	c.Fleet = cloneEach(s.Fleet, Member.clone)
	c.Start, c.Goal = maps.Clone(s.Start), maps.Clone(s.Goal)
	c.Goals, c.Via = cloneEach(s.Goals, cloneTarget), cloneEach(s.Via, cloneTarget)
	c.Obstacles = cloneEach(s.Obstacles, func(o Obstacle) Obstacle {
		return Obstacle{o.Name, cloneShape(o.Shape), slices.Clone(o.Motion), clonePointer(o.Margin)}
	})
	c.Map, c.Margin = clonePointer(s.Map), clonePointer(s.Margin)
	c.Cost.Time, c.Cost.Effort = clonePointer(s.Cost.Time), slices.Clone(s.Cost.Effort)
	if s.Bounds != nil {
		c.Bounds = &Bounds{slices.Clone(s.Bounds.Min), slices.Clone(s.Bounds.Max)}
	}
	return &c
}

func (q *Equations) clone() *Equations {
	if q == nil {
		return nil
	}
	c := *q
	c.Constants, c.Inputs, c.Constraints = maps.Clone(q.Constants), slices.Clone(q.Inputs), slices.Clone(q.Constraints)
	c.States = cloneEach(q.States, func(s StateEquation) StateEquation {
		s.Limit = clonePointer(s.Limit)
		return s
	})
	c.Bodies = cloneEach(q.Bodies, func(b Body) Body {
		b.Shape = cloneShape(b.Shape)
		return b
	})
	return &c
}

func cloneShape(shape Shape) Shape {
	switch s := shape.(type) {
	case Box:
		return Box{slices.Clone(s.Min), slices.Clone(s.Max), slices.Clone(s.Size), slices.Clone(s.Center), s.RPY}
	case Polygon:
		return cloneEach(s, slices.Clone)
	case Polyline:
		return cloneEach(s, slices.Clone)
	case Hull:
		return cloneEach(s, slices.Clone)
	case Point:
		return slices.Clone(s)
	case Ball:
		return Ball{s.Radius, slices.Clone(s.Center)}
	case Ellipsoid:
		return Ellipsoid{slices.Clone(s.Radii), slices.Clone(s.Center), s.RPY, s.P}
	case Halfspaces:
		return Halfspaces{cloneEach(s.A, slices.Clone), slices.Clone(s.B)}
	case Conic:
		return Conic{cloneEach(s.A, slices.Clone), slices.Clone(s.B), slices.Clone(s.Cones)}
	case Cloud:
		s.Points, s.Faces, s.Z = slices.Clone(s.Points), slices.Clone(s.Faces), clonePointer(s.Z)
		return s
	case Mesh:
		s.Vertices, s.Faces, s.Z = slices.Clone(s.Vertices), slices.Clone(s.Faces), clonePointer(s.Z)
		return s
	case Union:
		return cloneEach(s, cloneShape)
	}
	return shape
}

func cloneEach[S ~[]E, E any](s S, clone func(E) E) S {
	s = slices.Clone(s)
	for i := range s {
		s[i] = clone(s[i])
	}
	return s
}

func cloneValues[V any](m map[string]V, clone func(V) V) map[string]V {
	m = maps.Clone(m)
	for key, value := range m {
		m[key] = clone(value)
	}
	return m
}

func clonePointer[T any](p *T) *T {
	if p == nil {
		return nil
	}
	return new(*p)
}
