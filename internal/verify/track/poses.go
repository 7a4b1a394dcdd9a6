package track

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/verify"
	"github.com/obca/obca/internal/world"
)

// poses is the rows that were given, laid out as the model's states.
type poses struct {
	traj.Trajectory // local, without inputs; a state that is not given runs evenly from the start's to the goal's

	given    []bool // for each state, and then each input
	placing  []bool // for each state, whether it moves a body
	position []int  // the states that are coordinates
	inputs   [][]float64
	untimed  bool // the times are then the distance along the path
}

func readPoses(w *world.World, times []float64, names []string, rows [][]float64) (*poses, error) {
	p := &poses{placing: poseReads(w, dynamics.PoseSize)[:len(w.Start)], position: w.Position, untimed: len(times) == 0}
	switch {
	case len(rows) == 0:
		return nil, errors.New("there are no poses")
	case p.untimed && len(w.Exact.Moving) > 0:
		return nil, fmt.Errorf("the poses have no times, but %s moves: add a column t", w.Exact.All[w.Exact.Moving[0]].Name)
	case !p.untimed && len(times) != len(rows):
		return nil, fmt.Errorf("there are %d times for %d poses", len(times), len(rows))
	}
	columns, err := p.findColumns(w, names)
	if err != nil {
		return nil, err
	}
	for k, row := range rows {
		switch {
		case len(row) != len(names):
			return nil, fmt.Errorf("pose %d has %d numbers, not %d", k+1, len(row), len(names))
		case slices.ContainsFunc(row, notFinite) || !p.untimed && notFinite(times[k]):
			return nil, fmt.Errorf("pose %d has a number that is not finite", k+1)
		case slices.ContainsFunc(row, tooLarge) || !p.untimed && tooLarge(times[k]-times[0]):
			return nil, fmt.Errorf("pose %d has a number, or a time since the first pose, beyond the limit of %g", k+1, maxMagnitude)
		}
		z := make([]float64, len(columns))
		for i, c := range columns {
			if c >= 0 {
				z[i] = row[c]
			}
		}
		p.X, p.inputs = append(p.X, z[:len(w.Start)]), append(p.inputs, z[len(w.Start):])
	}
	p.T = times
	p.Trajectory = Normalize(w, p.Trajectory)
	if err := p.setTimes(); err != nil {
		return nil, err
	}
	return p, p.fillMissing(w)
}

// maxMagnitude is ten times a scenario's, and still leaves a double millimetres and milliseconds.
const maxMagnitude = 1e13

func tooLarge(v float64) bool { return math.Abs(v) > maxMagnitude }

func notFinite(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }

// poseReads tells which variables the first so many numbers of the bodies' flattened poses depend on.
func poseReads(w *world.World, numbers int) []bool {
	var outputs []int
	for i := range len(w.Bodies) * dynamics.PoseSize {
		if i%dynamics.PoseSize < numbers {
			outputs = append(outputs, i)
		}
	}
	return w.System.Reads(dynamics.Poses, outputs...)
}

// findColumns returns the column of each state and input, or −1 if it has none and can do without.
func (p *poses) findColumns(w *world.World, names []string) ([]int, error) {
	var known []string
	for _, v := range slices.Concat(w.Model.States, w.Model.Inputs) {
		known = append(known, v.Name)
	}
	for c, name := range names {
		if !slices.Contains(known, name) {
			return nil, fmt.Errorf("the column %q is not one of the vehicle's states or inputs: %s", name, strings.Join(known, ", "))
		}
		if slices.Index(names, name) < c {
			return nil, fmt.Errorf("the column %q appears twice", name)
		}
	}
	// A flight is often given as positions alone, from which its tilt follows.
	needed := poseReads(w, map[int]int{2: dynamics.PoseSize, 3: 3}[w.Dim])
	columns := make([]int, len(known))
	for i, name := range known {
		if columns[i] = slices.Index(names, name); columns[i] < 0 && needed[i] {
			return nil, fmt.Errorf("the poses need a column for %s", name)
		}
		p.given = append(p.given, columns[i] >= 0)
	}
	return columns, nil
}

// apart is the largest difference between two rows in a state that is given and moves a body.
func (p *poses) apart(a, b []float64) (most float64) {
	for i := range a {
		if p.placing[i] && p.given[i] {
			most = max(most, math.Abs(a[i]-b[i]))
		}
	}
	return most
}

// turnsBack reports whether a path without times has a cusp between two rows, which one interval would cut off.
func (p *poses) turnsBack(from, to int) bool {
	return p.untimed && p.T[to]-p.T[from]-p.way(from, to) > poseTolerance/2
}

// way is the length of the straight line between two rows, in metres or radians.
func (p *poses) way(from, to int) float64 {
	return max(p.apart(p.X[from], p.X[to]), distance(p.X[from], p.X[to], p.position))
}

// setTimes makes the times increase. Planners repeat a row at a change of gear, give or take their rounding.
// Such a row is kept, an instant later.
func (p *poses) setTimes() error {
	given := p.T
	p.T = make([]float64, len(p.X))
	for k := 1; k < len(p.X); k++ {
		switch {
		case p.untimed:
			p.T[k] = p.T[k-1] + p.way(k-1, k)
		case given[k] > given[k-1] || given[k] > given[k-1]-traj.SameInstant && p.apart(p.X[k-1], p.X[k]) <= 2*poseTolerance:
			p.T[k] = given[k]
		default:
			return fmt.Errorf("the time does not increase at pose %d: %g follows %g, and the vehicle moves", k+1, given[k], given[k-1])
		}
		p.T[k] = max(p.T[k], math.Nextafter(p.T[k-1]+traj.SameInstant/1000, math.Inf(1)))
	}
	return nil
}

// distance is that between two rows, in the given states.
func distance(a, b []float64, states []int) (d float64) {
	for _, i := range states {
		d = math.Hypot(d, a[i]-b[i])
	}
	return d
}

// fillMissing takes the states that are not given from the scenario's ends.
func (p *poses) fillMissing(w *world.World) error {
	turnsFreely := !slices.ContainsFunc(w.Bodies, func(b world.Body) bool {
		return slices.ContainsFunc(b.Parts, func(part geom.Convex) bool { return world.Lever(part) > 0 })
	})
	for i, state := range w.Model.States {
		if p.given[i] {
			continue
		}
		change := 0.0
		if state.Heading && !w.Goal.Free[i] {
			change = math.Remainder(w.Goal.State[i]-w.Start[i], 2*math.Pi)
			change = math.Copysign(max(math.Abs(change)-w.Goal.Tolerance.Yaw, 0), change)
		}
		if p.placing[i] && math.Abs(change) > verify.Tolerance && !turnsFreely {
			return fmt.Errorf("the poses need a column for %s: it differs between the start and the goal, and the body is no ball", state.Name)
		}
		for k, x := range p.X {
			if x[i] = w.Start[i]; k > 0 {
				x[i] += change * p.T[k] / p.Duration()
			}
		}
	}
	return nil
}
