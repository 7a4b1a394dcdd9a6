package world

import (
	"context"
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/world/facet"
	"github.com/obca/obca/scenario"
)

const (
	// The search and the optimiser heed each part that moves by itself. So they see a moving mesh as about this many that cover it.
	coverPieces = 8
	// coverExcess is how much of the room at an end the cover may take, in metres: less than the verifier's tolerance.
	coverExcess = 5e-4
)

// movingMesh is one of many faces.
type movingMesh struct {
	exact layer
	cover []facet.Piece
}

func (w *draft) addMovingMesh(ctx context.Context, o scenario.Obstacle, b Bulk, name string) error {
	motion, pivot := LocalMotion(o, w.Origin)
	facets, err := b.solids(ctx, w.Dim, pivot)
	if err != nil || len(facets) == 0 {
		return err
	}
	exact, err := grown(w.Dim, facets, b.Radius)
	if err != nil {
		return err
	}
	cover, err := facet.Cover(w.Dim, facets, min(coverPieces, len(facets)), b.Radius)
	parts := withHeight(withExtra(partsOf(exact, name, motion), w.extraOf(o), w.Dim), HeightOf(o))
	w.meshes = append(w.meshes, movingMesh{newRigidLayer(parts), cover})
	return err
}

// setParts puts the map's parts after the listed ones, and the meshes that move last. planning is nil if the exact parts serve for it.
func (w *draft) setParts(exact, planning []layer) error {
	if planning == nil && len(w.meshes) > 0 {
		planning = append([]layer{}, exact...)
	}
	for _, m := range w.meshes {
		cover, err := w.coverOf(m)
		if err != nil {
			return err
		}
		exact, planning = append(exact, m.exact), append(planning, cover)
	}
	w.Exact = w.listed.with(exact...)
	w.Obstacles = w.Exact
	if planning != nil {
		w.Obstacles = w.listed.with(planning...)
	}
	return nil
}

// coverOf cuts a mesh's cover finer where it would take room that the vehicle has at an end, with the mesh where it starts or stops.
func (w *World) coverOf(m movingMesh) (_ layer, err error) {
	type room struct {
		shape    geom.Convex
		at, mesh geom.Pose
		metres   float64
	}
	var rooms []room
	takes := func(r room, part geom.Convex) bool {
		return geom.SignedDistance(r.shape, r.at, part, r.mesh).Distance < r.metres
	}
	first := &m.exact.parts[0]
	w.eachBodyAtEnds(func(_ float64, body Body, at geom.Pose) {
		for k, shape := range body.Parts {
			for _, time := range [2]float64{0, math.Inf(1)} {
				r := room{shape, at, first.Pose(time), w.MarginOf(first)}
				if !body.Heights[k].Meets(first.Height) || !slices.ContainsFunc(m.cover, func(p facet.Piece) bool { return takes(r, p.Hull) }) {
					continue
				}
				for i := 0; i < len(m.exact.parts) && r.metres >= 0; i++ {
					r.metres = min(r.metres, geom.SignedDistance(shape, at, m.exact.parts[i].Shape, r.mesh).Distance)
				}
				if r.metres >= 0 {
					r.metres -= coverExcess
					rooms = append(rooms, r)
				}
			}
		}
	})
	var shapes []geom.Convex
	for i := 0; i < len(m.cover) && err == nil; i++ {
		shapes, err = m.cover[i].Refine(func(part geom.Convex) bool {
			return slices.ContainsFunc(rooms, func(r room) bool { return takes(r, part) })
		}, shapes)
	}
	return newLayer(withHeight(withExtra(partsOf(shapes, first.Name, first.Motion), first.Extra, w.Dim), first.Height)), err
}
