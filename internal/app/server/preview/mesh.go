package preview

import (
	"cmp"
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/scenario"
)

// Mesh is a convex shape's faces, each anticlockwise as seen from outside. In
// the plane it has one, the outline. A segment or a point is a face of its own.
type Mesh [][]Point

// Meshes returns one for each hull, halfspaces and conic: those of each vehicle's bodies,
// then those of the obstacles, each union's in its own order.
func (s *Scene) Meshes() ([]Mesh, error) {
	meshes := []Mesh{}
	var add func(shapes []scenario.Shape, origin geom.Vec) error
	add = func(shapes []scenario.Shape, origin geom.Vec) (err error) {
		for i := 0; i < len(shapes) && err == nil; i++ {
			switch shape := shapes[i].(type) {
			case scenario.Union:
				err = add(shape, origin)
			case scenario.Prism:
				err = add([]scenario.Shape{shape.Shape}, origin)
			case scenario.Hull, scenario.Halfspaces, scenario.Conic:
				var mesh Mesh
				mesh, err = meshOf(shape, s.worlds[0].Dim, origin)
				meshes = append(meshes, mesh)
			}
		}
		return err
	}
	var err error
	for _, v := range s.vehicles {
		err = cmp.Or(err, add(world.BodyShapes(v.alone.Vehicle), geom.Vec{}))
	}
	for _, o := range s.scenario.Obstacles {
		_, pivot := world.LocalMotion(o, s.worlds[0].Origin)
		err = cmp.Or(err, add([]scenario.Shape{o.Shape}, pivot))
	}
	for _, z := range s.scenario.Zones {
		err = cmp.Or(err, add([]scenario.Shape{z.Shape}, s.worlds[0].Origin))
	}
	return meshes, err
}

func meshOf(shape scenario.Shape, dim int, origin geom.Vec) (Mesh, error) {
	parts, err := world.ConvexParts(shape, dim, origin)
	if err != nil {
		return nil, err
	}
	hull, exact := parts[0].(*geom.Polytope)
	if !exact {
		if hull, err = geom.NewPolytope(dim, surfacePoints(parts[0]), 0); err != nil {
			return nil, err
		}
	}
	var mesh Mesh
	for _, face := range facesOf(hull) {
		points := make([]Point, len(face))
		for i, v := range face {
			points[i] = pointOf(v.Add(origin))
		}
		mesh = append(mesh, points)
	}
	return mesh, nil
}

// surfacePoints are supports along circles of latitude. They are snapped to a
// fine grid, so that those which a flat face or an edge repeats are equal.
func surfacePoints(shape geom.Convex) (points []geom.Vec) {
	around, rings := 96, 1
	if shape.Dim() == 3 {
		around, rings = 32, 12
	}
	lo, hi := geom.Bounds(shape, geom.Identity())
	cell := hi.Sub(lo).Norm() * 1e-4
	snap := func(v, from float64) float64 { return from + math.Round((v-from)/cell)*cell }
	for ring := range rings {
		z, radius := math.Sincos(math.Pi * ((float64(ring)+0.5)/float64(rings) - 0.5))
		for i := range around {
			sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(around))
			p := shape.Support(geom.Vec{X: radius * cos, Y: radius * sin, Z: z})
			points = append(points, geom.Vec{X: snap(p.X, lo.X), Y: snap(p.Y, lo.Y), Z: snap(p.Z, lo.Z)})
		}
	}
	return points
}

func facesOf(p *geom.Polytope) (faces [][]geom.Vec) {
	vertices := p.Vertices()
	if p.Dim() == 2 || len(vertices) < 3 {
		return [][]geom.Vec{vertices}
	}
	lo, hi := geom.Bounds(p, geom.Identity())
	tolerance, rows := hi.Sub(lo).Norm()*1e-7, p.Conic()
	for i, normal := range rows.A {
		var face []geom.Vec
		var centre geom.Vec
		for _, v := range vertices {
			if rows.B[i]-normal.Dot(v) < tolerance {
				face, centre = append(face, v), centre.Add(v)
			}
		}
		if len(face) < 3 {
			continue
		}
		centre = centre.Scale(1 / float64(len(face)))
		across := face[0].Sub(centre)
		up := normal.Cross(across)
		angle := func(v geom.Vec) float64 { return math.Atan2(up.Dot(v.Sub(centre)), across.Dot(v.Sub(centre))) }
		slices.SortFunc(face, func(a, b geom.Vec) int { return cmp.Compare(angle(a), angle(b)) })
		faces = append(faces, face)
	}
	return faces
}
