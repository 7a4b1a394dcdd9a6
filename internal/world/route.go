package world

import (
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/scenario"
)

// Route is what a world asks for besides its start and its goal.
type Route struct {
	Via []Target
	// Goals, unless it is empty, has those of which any one will do. The world's own goal is then the first.
	Goals []Target
	// GoalIndex is the place among the scenario's goals of the one that has been chosen.
	GoalIndex int
	// Approach is the length of the straight line that leads to the goal; negative in reverse.
	Approach float64
	// AssumesYaw means that the goal's yaw is 0 only because it was left out.
	AssumesYaw bool
	// Hold is for how many seconds after the end the vehicle must stay clear where it is.
	Hold float64
}

// Target is a goal or a via point.
type Target struct {
	State      []float64
	Free       []bool // for each state
	Tolerance  scenario.Tolerance
	Approach   float64
	AssumesYaw bool
}

// Target returns the goal.
func (w *World) Target() Target {
	return Target{w.Goal, w.GoalFree, w.Tolerance, w.Approach, w.AssumesYaw}
}

// Targets returns every goal that will do.
func (w *World) Targets() []Target {
	if len(w.Goals) > 0 {
		return w.Goals
	}
	return []Target{w.Target()}
}

// Towards returns the world with another goal, and no choice of goals.
func (w *World) Towards(t Target) *World {
	other := *w
	other.setGoal(t)
	other.Goals = nil
	return &other
}

func (w *World) setGoal(t Target) {
	w.Goal, w.GoalFree, w.Tolerance, w.Approach, w.AssumesYaw = t.State, t.Free, t.Tolerance, t.Approach, t.AssumesYaw
}

// Choosing returns the world in which only one of the Targets will do.
func (w *World) Choosing(goal int) *World {
	if len(w.Goals) == 0 {
		return w
	}
	chosen := w.Towards(w.Goals[goal])
	chosen.GoalIndex = goal
	return chosen
}

// Yaw returns the place of the first heading among the states, or −1.
func (w *World) Yaw() int {
	if i := w.State("yaw"); i >= 0 {
		return i
	}
	for i, state := range w.Model.States {
		if state.Heading {
			return i
		}
	}
	return -1
}

// IsRectangle reports whether the region of positions is one.
func (t Target) IsRectangle() bool { return t.Tolerance.Along > 0 || t.Tolerance.Across > 0 }

// Leeway is how far from its centre a position in the region may lie.
func (t Target) Leeway() float64 {
	return t.Tolerance.Position + math.Hypot(t.Tolerance.Along, t.Tolerance.Across)
}

// GoalsOf returns a scenario's Goals, or else its one goal.
func GoalsOf(s *scenario.Scenario) []scenario.Target {
	if len(s.Goals) > 0 {
		return s.Goals
	}
	return []scenario.Target{{State: s.Goal, Tolerance: s.Tolerance, Approach: s.Approach}}
}

// originOf puts the origin by the goal, which stays where it is while a control loop moves the start.
func originOf(s *scenario.Scenario) geom.Vec {
	first := GoalsOf(s)[0].State
	goal := geom.Vec{X: first["x"], Y: first["y"], Z: first["z"]}
	if isDerived(s.Vehicle) || goal.Norm() <= nearOrigin {
		return geom.Vec{}
	}
	return geom.Vec{X: math.Round(goal.X), Y: math.Round(goal.Y), Z: math.Round(goal.Z)}
}

func (w *World) setRoute(s *scenario.Scenario) {
	w.Start, w.Hold = w.vehicle.state(s.Start), s.Hold
	w.shift(w.Start, -1)
	for _, via := range s.Via {
		w.Via = append(w.Via, w.target(via, func(string) bool { return true }))
	}
	for _, goal := range GoalsOf(s) {
		w.Goals = append(w.Goals, w.target(goal, func(name string) bool {
			_, towed := w.vehicle.spec.Defaults[name]
			return slices.Contains(w.vehicle.spec.FreeAtGoal, name) || goal.Tolerance.AnyYaw && (name == "yaw" || towed)
		}))
	}
	if w.setGoal(w.Goals[0]); len(s.Goals) == 0 {
		w.Goals = nil
	}
}

// target frees those of the states that are left out which may be free.
func (w *World) target(given scenario.Target, mayBeFree func(state string) bool) Target {
	t := Target{State: w.vehicle.state(given.State), Free: make([]bool, len(w.Start)), Tolerance: given.Tolerance, Approach: given.Approach}
	w.shift(t.State, -1)
	for i, v := range w.Model.States {
		_, named := given.State[v.Name]
		t.Free[i] = !named && mayBeFree(v.Name)
		t.AssumesYaw = t.AssumesYaw || v.Name == "yaw" && !named && !t.Free[i]
	}
	return t
}

// Later returns the world whose clock starts so many seconds after w's.
func (w *World) Later(seconds float64) *World {
	if len(w.Obstacles.Moving) == 0 || seconds == 0 {
		return w
	}
	later := *w
	later.Obstacles = w.Obstacles.later(seconds)
	if later.Exact = later.Obstacles; w.Exact != w.Obstacles {
		later.Exact = w.Exact.later(seconds)
	}
	return &later
}

func (p *Parts) later(seconds float64) *Parts {
	later, shifted := *p, map[*Motion]*Motion{}
	later.All = slices.Clone(p.All)
	for _, i := range p.Moving {
		m := p.All[i].Motion
		if shifted[m] == nil {
			shifted[m] = &Motion{Waypoints: slices.Clone(m.Waypoints)}
			for k := range m.Waypoints {
				shifted[m].Waypoints[k].T -= seconds
			}
		}
		later.All[i].Motion = shifted[m]
	}
	return &later
}

// ApproachKnot returns the last knot that is as far from a trajectory's end as the approach is long, or 0.
func (w *World) ApproachKnot(t traj.Trajectory) (k int) {
	const rounding = 1e-3 // m
	for k = len(t.U); k > 0; k-- {
		if w.Distance(t.X[k], t.X[len(t.U)]) >= math.Abs(w.Approach)-rounding {
			break
		}
	}
	return k
}
