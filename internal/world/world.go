package world

import (
	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/model/traj"
)

// World is a query to a vehicle in a scene.
type World struct {
	*Scene
	*Vehicle
	Query
}

// Asking returns the world with another query.
func (w *World) Asking(q Query) *World { return &World{w.Scene, w.Vehicle, q} }

// Among returns the world with another scene in the same frame. It is w itself if the scene is w's.
func (w *World) Among(s *Scene) *World {
	if s == w.Scene {
		return w
	}
	return &World{s, w.Vehicle, w.Query}
}

// For returns the world with another vehicle that has the same states.
func (w *World) For(v *Vehicle) *World { return &World{w.Scene, v, w.Query} }

// Choosing returns the world in which only one of the Targets will do. It is w itself if there is no choice.
func (w *World) Choosing(goal int) *World {
	if len(w.Goals) == 0 {
		return w
	}
	q := w.Query
	q.Goal, q.Goals, q.GoalIndex = q.Goals[goal], nil, goal
	return w.Asking(q)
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

// Kinematics returns the vehicle as the search sees it, for one goroutine. It is nil for a model
// whose motion is not that of a pose, such as a crane's.
func (w *World) Kinematics() *motion.Kinematics { return w.withinJoints(w.compiled.kinematics()) }
