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
	guess, trajectory traj.Trajectory
	report            verify.Report
	cost              float64
	commotion         commotion
	// usable means that the verifier's verdict is one that may be handed out.
	usable, converged bool
	stationary        bool // its dual residual is small too
	outcome           nlp.Outcome
	planes            []ocp.Plane
	memory            *ocp.Memory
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
	return a.cost < b.cost
}

// nearTie is the ratio of costs up to which the calmer of two manoeuvres wins.
const nearTie = 1.01

// ties reports whether a is clear, and costs hardly more than the cheapest.
func (a *attempt) ties(cheapest *attempt) bool {
	return a.usable && a.report.Verdict() == verify.Clear && a.cost <= cheapest.cost+(nearTie-1)*math.Abs(cheapest.cost)
}

// commotion is how much a manoeuvre stirs.
type commotion struct {
	gearChanges int
	travel      float64
}

func commotionOf(w *world.World, t traj.Trajectory) (c commotion) {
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

func (c commotion) lessThan(other commotion) bool {
	const noticeable = 0.95 // of the other's travel
	if c.gearChanges != other.gearChanges {
		return c.gearChanges < other.gearChanges
	}
	return c.travel < noticeable*other.travel
}
