package track

import (
	"context"
	"slices"

	"github.com/obca/obca/expr"
	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/verify"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/vehicle"
)

// Track is a list of poses as a motion.
type Track struct {
	World     *world.World    // with the stand-in model; its ends and limits apply only to the columns given
	Path      traj.Trajectory // local
	Estimates []Estimate
	// Untimed tells that there were no times. Path's are then the distance along it, and only its shape was judged.
	Untimed bool
	// Faults says why the vehicle cannot drive through the poses. Those of the path itself are left to the verifier.
	Faults []Fault
	// Unjudged names the rules that such poses cannot show to be kept or broken.
	Unjudged []string

	fit *fit
}

// Estimate is a state or an input of the motion that was fitted to the poses.
type Estimate struct {
	Name      string
	T, Values []float64
}

// Fault is a broken rule.
type Fault struct {
	verify.Fault
	Estimated bool // it is one of the fitted motion, not of the numbers given
}

// New is Join with no deadline.
func New(w *world.World, times []float64, names []string, rows [][]float64) (*Track, error) {
	return Join(context.Background(), w, times, names, rows)
}

// Join joins poses, given as rows of the named states and inputs in the scenario's frame. There may be no times.
func Join(ctx context.Context, w *world.World, times []float64, names []string, rows [][]float64) (*Track, error) {
	p, err := readPoses(w, times, names, rows)
	if err != nil {
		return nil, err
	}
	w = w.Choosing(verify.NearestGoal(withGiven(w, p), p.X[len(p.X)-1]))
	t := &Track{Untimed: p.untimed, Faults: append(inputFaults(w, p), gearFaults(w, p)...), fit: newFit(w, p)}
	if t.World, err = standInWorld(w, p); err != nil {
		return nil, err
	}
	faults := t.fit.findWitness(ctx)
	if len(faults) == 0 {
		faults = t.fit.passVia(ctx, t.World.Via)
	}
	for _, f := range faults {
		t.Faults = append(t.Faults, Fault{f, true})
	}
	if restless := verify.Restless(w, p.end(w), p.Duration()); restless != nil {
		t.Faults = append(t.Faults, Fault{Fault: *restless})
	}
	t.Unjudged = t.fit.unjudged()
	if !p.untimed {
		t.Estimates = t.fit.estimates()
	}
	if len(faults) == 0 {
		t.fit.completeAttitude()
	}
	t.Path = straightLines(p.T, p.X)
	return t, ctx.Err()
}

// end is the last row, with the goal's values for the states that it lacks.
func (p *poses) end(w *world.World) []float64 {
	x := slices.Clone(p.X[len(p.X)-1])
	for i := range x {
		if !p.given[i] {
			x[i] = w.Goal.State[i]
		}
	}
	return x
}

// straightLines gives states the inputs of the stand-in model.
func straightLines(times []float64, states [][]float64) traj.Trajectory {
	path := traj.Trajectory{T: times, X: states, U: traj.Rows(len(times)-1, len(states[0]))}
	for k, rates := range path.U {
		for i := range rates {
			rates[i] = (states[k+1][i] - states[k][i]) / (times[k+1] - times[k])
		}
	}
	return path
}

// standInWorld keeps the rules that can be judged from the given states alone. The fit has the others.
func standInWorld(w *world.World, p *poses) (*world.World, error) {
	model, states := *w.Model, len(w.Start)
	model.States, model.Inputs, model.Cost = slices.Clone(model.States), make([]vehicle.Variable, states), nil
	model.Dynamics = func(_, rates []expr.Expr) []expr.Expr { return rates }
	if model.Constraints != nil {
		model.Constraints = func(x, _ []expr.Expr) (kept []vehicle.Constraint) {
			for c, constraint := range w.Model.Constraints(x, make([]expr.Expr, len(w.Model.Inputs))) {
				if p.decides(w.System.Reads(dynamics.Constraints, c)) {
					kept = append(kept, constraint)
				}
			}
			return kept
		}
	}
	for i, given := range p.given[:states] {
		if !given {
			model.States[i].Min, model.States[i].Max = 0, 0
		}
	}
	standIn, err := w.WithModel(&model)
	if err != nil {
		return nil, err
	}
	return withGiven(w, p).For(standIn).Among(w.WithZones(nil)), nil // the witness answers for the zones
}

// withGiven returns the world whose via points and goals leave free every state that is not given.
func withGiven(w *world.World, p *poses) *world.World {
	freed := func(targets ...world.Target) []world.Target {
		targets = slices.Clone(targets)
		for k := range targets {
			targets[k].Free = slices.Clone(targets[k].Free)
			for i := range targets[k].Free {
				targets[k].Free[i] = targets[k].Free[i] || !p.given[i]
			}
		}
		return targets
	}
	seen := w.Query
	seen.Gearbox = world.Gearbox{} // see gearFaults
	seen.Via, seen.Goal, seen.Goals = freed(w.Via...), freed(w.Goal)[0], freed(w.Goals...)
	return w.Asking(seen)
}

// decides reports whether a function that reads these variables needs only states that are given.
func (p *poses) decides(reads []bool) bool {
	for i, read := range reads {
		if read && (i >= len(p.placing) || !p.given[i]) {
			return false
		}
	}
	return true
}
