package world

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/builtin"
	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/scenario"
	"github.com/obca/obca/vehicle"
)

// nearOrigin is how far, in metres, the goal may lie from the scenario's origin before the frame moves to it.
const nearOrigin = 128

// World is a scenario in its local frame.
type World struct {
	Dim    int
	Origin geom.Vec // local = scenario − Origin; zero for a custom model, whose dynamics may depend on position

	Model      *vehicle.Model
	Traits     *motion.Traits
	Appearance *motion.Appearance
	System     *dynamics.System
	Bodies     []Body
	Articulation
	Position []int // the places of the states named x, y and z, as far as the model has them

	Start, Goal []float64 // headings as given, but a trailer's is within π of its tractor's
	GoalFree    []bool
	Tolerance   scenario.Tolerance
	Route

	Bounded  bool
	Min, Max geom.Vec

	Margin, TimeWeight float64
	Effort             []float64 // one for each input
	TravelWeights
	PreferredMargin float64

	Obstacles *Parts // for planning: map cells and moving meshes as few convex parts that cover them
	Exact     *Parts // for verifying: those exactly; the same pointer when nothing is covered

	vehicle *compiledVehicle
	listed  *Parts         // all but the map and the meshes that move
	extras  scenario.Range // of the parts
	clouds  []*compiledCloud
	meshes  []movingMesh
	grid    *compiledGrid
	unknown []bool // the grid's, which may change while its blocked cells do not
	octoMap *compiledOctoMap
}

// Body is one rigid piece of the vehicle, in its own frame.
type Body struct {
	Name  string
	Parts []geom.Convex
	Reach float64 // no point is farther from the frame's origin

	balls []ball // for each part
}

// New compiles a validated scenario.
func New(s *scenario.Scenario) (*World, error) { return new(World).Rebuild(context.Background(), s) }

// Rebuild is like New, but keeps w's System when the vehicle's model is equal, and the parts of a map, a cloud or a mesh that is.
// A grid that has changed gets no cover until [World.Covered] is asked for one.
// If ctx ends first, the error wraps the context's.
func (w *World) Rebuild(ctx context.Context, s *scenario.Scenario) (*World, error) {
	if len(s.Fleet) > 0 {
		return nil, ErrFleet
	}
	next, err := w.withVehicle(s, originOf(s))
	if err == nil {
		err = next.setListed(ctx, s, w)
	}
	if err == nil {
		err = next.setMap(ctx, s, w)
	}
	if err != nil {
		return nil, err
	}
	return next, nil
}

// withVehicle returns a world that has all but its obstacles.
func (w *World) withVehicle(s *scenario.Scenario, origin geom.Vec) (*World, error) {
	v, err := w.vehicle.update(s.Vehicle)
	if err != nil {
		return nil, fmt.Errorf("vehicle: %w", err)
	}
	next := &World{
		Dim: v.model.Dim, Origin: origin, Model: v.model, Traits: &v.traits, Appearance: &v.appearance, System: v.system, Position: v.position,
		vehicle: v,
	}
	if next.Bodies, err = v.bodies(s.Vehicle); err != nil {
		return nil, fmt.Errorf("vehicle: %w", err)
	}
	next.setRoute(s)
	next.setSettings(s)
	next.articulate(s.Vehicle)
	return next, nil
}

// WithExactObstacles returns the world in which planning, too, sees a map's cells and a moving mesh exactly.
// It is w itself when that is so already.
func (w *World) WithExactObstacles() *World {
	if w.Obstacles == w.Exact {
		return w
	}
	exact := *w
	exact.Obstacles = w.Exact
	return &exact
}

func (w *World) setSettings(s *scenario.Scenario) {
	w.Margin, w.TimeWeight = scenario.DefaultMargin, scenario.DefaultTimeWeight
	w.TravelWeights, w.PreferredMargin = TravelWeights{s.Cost.Distance, s.Cost.Reverse, s.Cost.GearChange}, s.PreferredMargin
	if s.Margin != nil {
		w.Margin = *s.Margin
	}
	if s.Cost.Time != nil {
		w.TimeWeight = *s.Cost.Time
	}
	w.Effort = slices.Repeat([]float64{scenario.DefaultEffortWeight}, len(w.Model.Inputs))
	if given := s.Cost.Effort; len(given) > 0 {
		for i := range w.Effort {
			w.Effort[i] = given[min(i, len(given)-1)]
		}
	}
	if s.Bounds != nil {
		w.Bounded, w.Min, w.Max = true, vec(s.Bounds.Min).Sub(w.Origin), vec(s.Bounds.Max).Sub(w.Origin)
	}
}

func (w *World) setListed(ctx context.Context, s *scenario.Scenario, last *World) (err error) {
	var listed []Part
	for i, o := range s.Obstacles {
		var parts []Part
		name := obstacleName(o, i)
		if b, ok := BulkOf(o.Shape); ok && len(o.Motion) == 0 {
			err = w.addCloud(ctx, b, name, w.extraOf(o), last.clouds)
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
	return nil
}

func (w *World) setMap(ctx context.Context, s *scenario.Scenario, last *World) (err error) {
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

// ToLocal returns a copy of a trajectory in the scenario's frame, moved into the local one.
func (w *World) ToLocal(t traj.Trajectory) traj.Trajectory { return w.moved(t, -1) }

// ToScenario returns a copy of a local trajectory, moved into the scenario's frame.
func (w *World) ToScenario(t traj.Trajectory) traj.Trajectory { return w.moved(t, 1) }

func (w *World) moved(t traj.Trajectory, sign float64) traj.Trajectory {
	t = t.Clone()
	for _, x := range t.X {
		w.shift(x, sign)
	}
	return t
}

// shift leaves a row of the wrong length for the verifier to report.
func (w *World) shift(x []float64, sign float64) {
	if w.Origin == (geom.Vec{}) || len(x) != len(w.Model.States) {
		return
	}
	for axis, i := range w.Position {
		x[i] += sign * [3]float64{w.Origin.X, w.Origin.Y, w.Origin.Z}[axis]
	}
}

// Distance is that between the positions of two states.
func (w *World) Distance(from, to []float64) float64 {
	squared := 0.0
	for _, i := range w.Position {
		squared += (to[i] - from[i]) * (to[i] - from[i])
	}
	return math.Sqrt(squared)
}

// Kinematics returns the vehicle as the search sees it, for one goroutine. It is nil for a model
// whose motion is not that of a pose, such as a crane's.
func (w *World) Kinematics() *motion.Kinematics { return w.withinJoints(w.vehicle.kinematics()) }

// LacksLimit reports whether the vehicle could have an optional limit, and has not.
func (w *World) LacksLimit(key string) bool {
	_, given := w.vehicle.values.Limits[key]
	return !given && slices.ContainsFunc(w.vehicle.spec.Limits, func(l builtin.Limit) bool { return l.Key == key })
}

// State returns the place of the state with that name, or −1.
func (w *World) State(name string) int { return w.vehicle.place(name) }
