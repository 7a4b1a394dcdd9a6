package world

import (
	"context"
	"fmt"
	"math"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/scenario"
)

// New compiles a validated scenario.
func New(s *scenario.Scenario) (*World, error) { return new(World).Rebuild(context.Background(), s) }

// Rebuild is like New, but keeps w's System when the vehicle's model is equal, and the parts of a map, a cloud or a mesh that is.
// A grid that has changed gets no cover until [World.Covered] is asked for one.
// If ctx ends first, the error wraps the context's.
func (w *World) Rebuild(ctx context.Context, s *scenario.Scenario) (*World, error) {
	if len(s.Fleet) > 0 {
		return nil, ErrFleet
	}
	compiled, last := w.reusable()
	next, err := newDraft(s, originOf(s), compiled)
	if err == nil {
		err = next.setListed(ctx, s, last)
	}
	if err == nil {
		err = next.setMap(ctx, s, last)
	}
	if err != nil {
		return nil, err
	}
	return &next.World, nil
}

// reusable returns what a compilation may take over. The zero World has nothing.
func (w *World) reusable() (*compiledVehicle, *Scene) {
	if w.Scene == nil {
		return nil, new(Scene)
	}
	return w.compiled, w.Scene
}

// draft is a world whose scene is being compiled. Nobody else has that yet, so its methods may write to it.
type draft struct{ World }

// newDraft compiles all but the obstacles. last may be nil.
func newDraft(s *scenario.Scenario, origin geom.Vec, last *compiledVehicle) (*draft, error) {
	v, err := newVehicle(s.Vehicle, last)
	if err != nil {
		return nil, fmt.Errorf("vehicle: %w", err)
	}
	w := &draft{World{Scene: &Scene{Dim: v.Model.Dim, Origin: origin}, Vehicle: v}}
	if s.Bounds != nil {
		w.Bounded, w.Min, w.Max = true, vec(s.Bounds.Min).Sub(origin), vec(s.Bounds.Max).Sub(origin)
	}
	w.Query = w.queryOf(s)
	w.articulate(s.Vehicle)
	return w, nil
}

// nearOrigin is how far, in metres, the goal may lie from the scenario's origin before the frame moves to it.
const nearOrigin = 128

// originOf puts the origin by the goal, which stays where it is while a control loop moves the start.
func originOf(s *scenario.Scenario) geom.Vec {
	first := GoalsOf(s)[0].State
	goal := geom.Vec{X: first["x"], Y: first["y"], Z: first["z"]}
	if knowsItsPlace(s.Vehicle) || goal.Norm() <= nearOrigin {
		return geom.Vec{}
	}
	return geom.Vec{X: math.Round(goal.X), Y: math.Round(goal.Y), Z: math.Round(goal.Z)}
}

func (w *draft) setListed(ctx context.Context, s *scenario.Scenario, last *Scene) (err error) {
	var listed []Part
	for i, o := range s.Obstacles {
		var parts []Part
		name := obstacleName(o, i)
		if b, ok := BulkOf(o.Shape); ok && len(o.Motion) == 0 {
			err = w.addCloud(ctx, b, name, w.extraOf(o), HeightOf(o), last.clouds)
		} else if len(b.Faces) > coverPieces {
			err = w.addMovingMesh(ctx, o, b, name)
		} else {
			parts, err = obstacleParts(ctx, o, name, w.Dim, w.Origin)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		listed = append(listed, withExtra(parts, w.extraOf(o), w.Dim)...)
	}
	w.listed = new(Parts).with(newLayer(listed))
	var clouds []layer
	for _, c := range w.clouds {
		clouds = append(clouds, c.layers...)
	}
	w.listed = w.listed.with(clouds...)
	w.setCostmap(s, last)
	return w.setZones(ctx, s, last)
}

func (w *draft) setMap(ctx context.Context, s *scenario.Scenario, last *Scene) (err error) {
	switch {
	case s.Map == nil:
		err = w.setParts(nil, nil)
	case s.Map.OctoMap != "":
		err = w.setOctoMap(ctx, s.Map, last.octoMap)
	default:
		if err = w.setGrid(ctx, s.Map.Grid, last.grid); err == nil {
			w.unknown = s.Map.Grid.Unknown
		}
	}
	if err != nil {
		return fmt.Errorf("%s: %w", MapName, err)
	}
	return nil
}
