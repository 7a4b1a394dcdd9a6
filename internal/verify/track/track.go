package track

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/obca/obca/expr"
	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/builtin"
	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/vehicle"
)

// Track is a list of poses as a motion.
type Track struct {
	World     *world.World    // with the stand-in model; its ends and limits apply only to the columns given
	Path      traj.Trajectory // local
	Estimates []Estimate
}

// Normalize returns a local copy of a trajectory whose times count from its first, whose headings are
// continuous, and whose further headings start within π of the first. Misshapen rows are left as they are.
func Normalize(w *world.World, t traj.Trajectory) traj.Trajectory {
	t = w.ToLocal(t)
	for k := len(t.T) - 1; k >= 0; k-- {
		t.T[k] -= t.T[0]
	}
	states := w.Model.States
	if len(t.X) == 0 || slices.ContainsFunc(t.X, func(x []float64) bool { return len(x) != len(states) }) {
		return t
	}
	lead := slices.IndexFunc(states, func(v vehicle.Variable) bool { return v.Heading })
	expected := expectedTurns(w, t)
	for i, state := range states {
		if !state.Heading {
			continue
		}
		near := t.X[0][lead] + w.Start[i] - w.Start[lead]
		for k, x := range t.X {
			x[i] -= 2 * math.Pi * math.Round((x[i]-near)/(2*math.Pi))
			near = x[i] + expected[k][i]
		}
	}
	return t
}

// expectedTurns predicts each state's change over the interval after each knot, since a true turn may exceed π.
// It is zero where there are no inputs.
func expectedTurns(w *world.World, t traj.Trajectory) [][]float64 {
	const steps = 4 // it need only be right to within π
	e, change := w.System.Evaluator(), traj.Rows(len(t.X), len(w.Start))
	for k := range min(len(t.U), len(t.T)-1, len(t.X)) {
		e.Advance(t.X[k], t.U[k], t.T[k+1]-t.T[k], steps, change[k])
		for i, x := range t.X[k] {
			if change[k][i] -= x; !(math.Abs(change[k][i]) < 1e6) {
				change[k][i] = 0
			}
		}
	}
	return change
}

// New joins poses, given as rows of the named states in the scenario's frame.
func New(w *world.World, times []float64, names []string, rows [][]float64) (*Track, error) {
	columns, err := findColumns(w, names)
	if err != nil {
		return nil, err
	}
	path, err := gather(times, rows, columns, len(names))
	if err != nil {
		return nil, err
	}
	path = Normalize(w, path)
	path.U = traj.Rows(len(path.T)-1, len(columns))
	for k, rates := range path.U {
		for i := range rates {
			rates[i] = (path.X[k+1][i] - path.X[k][i]) / (path.T[k+1] - path.T[k])
		}
	}
	standIn, err := standInWorld(w, columns)
	if err != nil {
		return nil, err
	}
	return &Track{World: standIn, Path: path, Estimates: estimate(w, path)}, nil
}

// findColumns returns each state's column, or −1 if it has none and can do without.
func findColumns(w *world.World, names []string) ([]int, error) {
	var known []string
	for _, state := range w.Model.States {
		known = append(known, state.Name)
	}
	for c, name := range names {
		if !slices.Contains(known, name) {
			return nil, fmt.Errorf("the column %q is not one of the vehicle's states: %s", name, strings.Join(known, ", "))
		}
		if slices.Index(names, name) < c {
			return nil, fmt.Errorf("the column %q appears twice", name)
		}
	}
	columns := make([]int, len(known))
	for i, name := range known {
		// A flight is often given as positions alone. It is then taken to be level.
		needed := slices.Contains(w.Position, i) || w.Drive.Kind != builtin.Flying && movesABody(w, i)
		if columns[i] = slices.Index(names, name); columns[i] < 0 && needed {
			return nil, fmt.Errorf("the poses need a column for %s", name)
		}
	}
	return columns, nil
}

func movesABody(w *world.World, state int) bool {
	e, x := w.System.Evaluator(), slices.Repeat([]float64{0.3}, len(w.Start))
	before, after := make([]geom.Pose, len(w.Bodies)), make([]geom.Pose, len(w.Bodies))
	e.Poses(x, before)
	x[state] += 0.1
	e.Poses(x, after)
	return !slices.Equal(before, after)
}

// gather lays the rows out as states, without the exact repeats that planners write at a change of gear.
func gather(times []float64, rows [][]float64, columns []int, width int) (traj.Trajectory, error) {
	if len(times) == 0 {
		return traj.Trajectory{}, errors.New("there are no poses")
	}
	if len(times) != len(rows) {
		return traj.Trajectory{}, fmt.Errorf("there are %d times for %d poses", len(times), len(rows))
	}
	var path traj.Trajectory
	notFinite := func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }
	for k, row := range rows {
		switch {
		case len(row) != width:
			return path, fmt.Errorf("pose %d has %d numbers, not %d", k+1, len(row), width)
		case notFinite(times[k]) || slices.ContainsFunc(row, notFinite):
			return path, fmt.Errorf("pose %d has a number that is not finite", k+1)
		case k > 0 && times[k] == times[k-1] && slices.Equal(row, rows[k-1]):
			continue
		case k > 0 && times[k] <= times[k-1]:
			return path, fmt.Errorf("the time does not increase at pose %d: %g follows %g", k+1, times[k], times[k-1])
		}
		x := make([]float64, len(columns))
		for i, c := range columns {
			if c >= 0 {
				x[i] = row[c]
			}
		}
		path.T, path.X = append(path.T, times[k]), append(path.X, x)
	}
	return path, nil
}

func standInWorld(w *world.World, columns []int) (*world.World, error) {
	standIn, model := *w, *w.Model
	standIn.Model, standIn.Start, standIn.GoalFree = &model, slices.Clone(w.Start), slices.Clone(w.GoalFree)
	model.States, model.Inputs, model.Cost = slices.Clone(model.States), make([]vehicle.Variable, len(columns)), nil
	model.Dynamics = func(_, rates []expr.Expr) []expr.Expr { return rates }
	if w.Drive.Kind == builtin.Unknown { // its constraints may need inputs, or states that are not given
		model.Constraints = nil
	}
	for i, c := range columns {
		if c < 0 {
			model.States[i].Min, model.States[i].Max, standIn.Start[i], standIn.GoalFree[i] = 0, 0, 0, true
		}
	}
	var err error
	standIn.System, err = dynamics.Compile(&model)
	return &standIn, err
}
