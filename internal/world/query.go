package world

import (
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/scenario"
)

// Query is what is asked of a vehicle in a scene. It is a small value: copy it, change the copy, and give that to
// [World.Asking]. Copies share their slices, so replace a slice instead of writing into it.
type Query struct {
	Start []float64 // headings as given, here and in targets, but a trailer's is within π of its tractor's
	Via   []Target
	Goal  Target
	// Goals, unless it is empty, has those of which any one will do. Goal is then the first.
	Goals []Target
	// GoalIndex is the place among the scenario's goals of the one that has been chosen.
	GoalIndex int
	// Hold is for how many seconds after the end the vehicle must stay clear where it is.
	Hold    float64
	Gearbox Gearbox
	Follow  Follow

	// Backtracked is nil, or has for each zone the metres of its backtrack that earlier plans have used.
	Backtracked []float64

	Margin, PreferredMargin float64

	TimeWeight   float64
	InputWeights []float64 // the scenario's cost.effort, for each input
	TravelWeights
}

// Target is a goal or a via point.
type Target struct {
	State     []float64
	Free      []bool // for each state
	Tolerance scenario.Tolerance
	// Approach is the length of the straight line that leads to a goal; negative in reverse.
	Approach float64
	// AssumesYaw means that the yaw is 0 only because it was left out.
	AssumesYaw bool
}

// Exactly returns the target that only one state meets.
func Exactly(x []float64) Target { return Target{State: x, Free: make([]bool, len(x))} }

// IsRectangle reports whether the region of positions is one.
func (t Target) IsRectangle() bool { return t.Tolerance.Along > 0 || t.Tolerance.Across > 0 }

// Leeway is how far from its centre a position in the region may lie.
func (t Target) Leeway() float64 {
	return t.Tolerance.Position + math.Hypot(t.Tolerance.Along, t.Tolerance.Across)
}

// Targets returns every goal that will do.
func (q Query) Targets() []Target {
	if len(q.Goals) > 0 {
		return q.Goals
	}
	return []Target{q.Goal}
}

// From returns the query with another start.
func (q Query) From(start []float64) Query {
	q.Start = start
	return q
}

// To returns the query that asks only to reach a target: it has no via points, no line, no choice of goals and no hold.
func (q Query) To(goal Target) Query {
	q.Via, q.Goal, q.Goals, q.GoalIndex, q.Hold = nil, goal, nil, 0, 0
	q.Follow = Follow{}
	return q
}

// ApproachKnot returns the last knot that is as far from a trajectory's end as the approach is long, or 0.
func (w *World) ApproachKnot(t traj.Trajectory) (k int) {
	const rounding = 1e-3 // m
	for k = len(t.U); k > 0; k-- {
		if w.Distance(t.X[k], t.X[len(t.U)]) >= math.Abs(w.Goal.Approach)-rounding {
			break
		}
	}
	return k
}

// FrameOf returns a target's position, and the level unit vectors along its heading and to its left.
func (w *World) FrameOf(t Target) (centre, ahead, left geom.Vec) {
	var at [3]float64
	for axis, i := range w.Position {
		at[axis] = t.State[i]
	}
	if yaw := w.Yaw(); yaw >= 0 {
		ahead.Y, ahead.X = math.Sincos(t.State[yaw])
	}
	return geom.Vec{X: at[0], Y: at[1], Z: at[2]}, ahead, geom.Vec{X: -ahead.Y, Y: ahead.X}
}

// GoalsOf returns a scenario's Goals, or else its one goal.
func GoalsOf(s *scenario.Scenario) []scenario.Target {
	if len(s.Goals) > 0 {
		return s.Goals
	}
	return []scenario.Target{{State: s.Goal, Tolerance: s.Tolerance, Approach: s.Approach}}
}

// queryOf needs the world's vehicle and frame.
func (w *World) queryOf(s *scenario.Scenario) Query {
	q := Query{
		Start: w.compiled.state(s.Start), Hold: s.Hold, Margin: scenario.DefaultMargin, PreferredMargin: s.PreferredMargin,
		TimeWeight: scenario.DefaultTimeWeight, InputWeights: slices.Repeat([]float64{scenario.DefaultEffortWeight}, len(w.Model.Inputs)),
		TravelWeights: TravelWeights{s.Cost.Distance, s.Cost.Reverse, s.Cost.GearChange}, Gearbox: gearboxOf(s),
	}
	w.shift(q.Start, -1)
	q.Follow = w.followOf(s.Follow)
	for _, via := range s.Via {
		q.Via = append(q.Via, w.target(via, func(string) bool { return true }))
	}
	for _, goal := range GoalsOf(s) {
		q.Goals = append(q.Goals, w.target(goal, func(name string) bool {
			_, towed := w.compiled.spec.Defaults[name]
			return slices.Contains(w.compiled.spec.FreeAtGoal, name) || goal.Tolerance.AnyYaw && (name == "yaw" || towed)
		}))
	}
	if q.Goal = q.Goals[0]; len(s.Goals) == 0 {
		q.Goals = nil
	}
	if s.Margin != nil {
		q.Margin = *s.Margin
	}
	if s.Cost.Time != nil {
		q.TimeWeight = *s.Cost.Time
	}
	if given := s.Cost.Effort; len(given) > 0 {
		for i := range q.InputWeights {
			q.InputWeights[i] = given[min(i, len(given)-1)]
		}
	}
	return q
}

// target frees those of the states that are left out which may be free.
func (w *World) target(given scenario.Target, mayBeFree func(state string) bool) Target {
	t := Target{State: w.compiled.state(given.State), Free: make([]bool, len(w.Model.States)), Tolerance: given.Tolerance, Approach: given.Approach}
	w.shift(t.State, -1)
	for i, v := range w.Model.States {
		_, named := given.State[v.Name]
		t.Free[i] = !named && mayBeFree(v.Name)
		t.AssumesYaw = t.AssumesYaw || v.Name == "yaw" && !named && !t.Free[i]
	}
	return t
}
