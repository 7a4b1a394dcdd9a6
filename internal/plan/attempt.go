package plan

import (
	"math"

	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/optimize/nlp"
	"github.com/obca/obca/internal/optimize/ocp"
	"github.com/obca/obca/internal/verify"
	"github.com/obca/obca/internal/world"
)

// attempt is what became of one guess.
type attempt struct {
	variant           *variant
	guess, trajectory traj.Trajectory
	report            verify.Report
	cost              float64
	exertion          exertion
	// usable means that the verifier's verdict is one that may be handed out.
	usable, converged bool
	stationary        bool // its dual residual is small too
	outcome           nlp.Outcome
	planes            []ocp.Plane
	memory            *ocp.Memory
	resumed           bool // it continues a previous trajectory
	// seconds is its cost as the search would count it, and work what it took.
	seconds float64
	work    int
	// straying is the price of leaving a line to follow, in the cost's units.
	straying float64
	// wantedRoom, if it is not 0, is the clearance that it lacks, and that another way might have.
	wantedRoom float64
	// rival is set for a guess that may be given up.
	rival rival
}

// Overlaps this close, in metres, are as good as each other.
const sameDepth = 2e-3

func (a *attempt) betterThan(b *attempt) bool {
	switch {
	case a.trajectory.T == nil || b.trajectory.T == nil:
		return a.trajectory.T != nil
	case a.usable != b.usable:
		return a.usable
	case a.report.Verdict() != b.report.Verdict():
		return a.report.Verdict() > b.report.Verdict()
	case !a.usable && a.converged != b.converged:
		return a.converged
	case a.report.Verdict() != verify.Clear && math.Abs(a.report.Clearance-b.report.Clearance) > sameDepth:
		return a.report.Clearance > b.report.Clearance
	}
	return a.merit() < b.merit()
}

func (a *attempt) isClear() bool { return a.usable && a.report.Verdict() == verify.Clear }

// merit is the cost by which attempts are compared.
func (a *attempt) merit() float64 {
	if a.wantedRoom > 0 {
		return worthDetour * (a.cost + a.straying)
	}
	return a.cost + a.straying
}

// exertion is the gear changes and the travel of a manoeuvre.
type exertion struct {
	gearChanges int
	travel      float64
}

func exertionOf(w *world.World, t traj.Trajectory) (c exertion) {
	c.gearChanges = w.GearChanges(t)
	for k := range t.U {
		c.travel += travel(w, t.X[k], t.X[k+1])
	}
	return c
}

// travel is about how far the first body's farthest point moves between two states.
func travel(w *world.World, from, to []float64) float64 {
	turned := 0.0
	for i, state := range w.Model.States {
		if state.Heading {
			turned += math.Abs(to[i] - from[i])
		}
	}
	return w.Distance(from, to) + w.Bodies[0].Reach*turned
}

func (c exertion) lessThan(other exertion) bool {
	const noticeable = 0.95 // of the other's travel
	if c.gearChanges != other.gearChanges {
		return c.gearChanges < other.gearChanges
	}
	return c.travel < noticeable*other.travel
}
