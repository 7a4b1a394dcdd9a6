package track

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/verify"
	"github.com/obca/obca/internal/world"
)

// The fit looks at the equations at a few instants of each interval, and a narrow feature can lie between them.
// So a witness is confirmed with the verifier's means, which miss none.
const (
	// stepError is the share of an equation's tolerance that the fit's own integration may be off by.
	stepError                  = 0.25
	mostSteps, mostRefinements = 256, 3
)

// findWitness fits a motion to the poses, and returns why it is no witness, if it is none.
func (f *fit) findWitness(ctx context.Context) []verify.Fault {
	for round := 0; ; round++ {
		faults := f.fitMotion(ctx)
		worst := f.refineSteps(ctx)
		switch {
		case worst.share <= stepError && len(faults) == 0:
			return f.brokenBetweenKnots(ctx)
		case worst.share > stepError && round < mostRefinements && (round == 0 || len(faults) == 0) && ctx.Err() == nil:
			continue
		case len(faults) > 0:
			return faults
		}
		name := f.w.Model.States[worst.state].Name
		text := fmt.Sprintf("near %.2f s the vehicle's equations change %s too abruptly for poses to tell: give every state and input", worst.time, name)
		return []verify.Fault{{Kind: verify.Dynamics, Name: "sparse", Time: worst.time, Excess: worst.size, Text: text}}
	}
}

// refineSteps compares the fit's integration with the proven one, and returns the worst difference.
// Where that matters it takes more steps from now on, and beside there too, as the next fit will lie a little differently.
func (f *fit) refineSteps(ctx context.Context) (worst miss) {
	const stepsPerPiece = 8
	flow, predicted, before := f.w.System.Flow(), make([]float64, f.states+len(f.limits)), slices.Clone(f.steps)
	for k := range f.travel {
		z := f.at(k)
		f.evaluator.Advance(z[:f.states], z[f.states:], f.seconds(k), before[k], predicted)
		arrives := flow.Follow(ctx.Done(), z[:f.states], z[f.states:], f.seconds(k))
		end, bound := flow.End()
		own := miss{time: f.times[k]}
		for i, reached := range end {
			size := math.Abs(reached-predicted[i]) - bound[i]
			if share := size / f.leakAllowed(k, i, 1); share > own.share {
				own.state, own.size, own.share = i, size, share
			}
		}
		if !arrives { // more steps are of no use
			return miss{time: f.times[k], size: math.Inf(1), share: math.NaN()}
		}
		for j := max(k-1, 0); j <= min(k+1, len(f.steps)-1) && own.share > stepError; j++ {
			f.steps[j] = min(max(f.steps[j], stepsPerPiece*flow.Pieces(), 4*before[k]), mostSteps)
		}
		if own.share > worst.share {
			worst = own
		}
	}
	return worst
}

// brokenBetweenKnots returns the limits that the witness keeps at its knots only. Since nothing has
// pressed it to keep them in between, it may exceed them there by as much again.
func (f *fit) brokenBetweenKnots(ctx context.Context) (faults []verify.Fault) {
	var witness traj.Trajectory
	for k, time := range f.times {
		witness.T, witness.X = append(witness.T, f.tempo*time), append(witness.X, f.at(k)[:f.states])
		if k < len(f.travel) {
			witness.U = append(witness.U, f.at(k)[f.states:])
		}
	}
	open := f.w.Among(f.w.Emptied().WithZones(f.w.Zones)).For(f.w.WithArticulation(world.Articulation{}))
	report, _ := verify.New().Check(ctx, open, witness, verify.Options{IgnoreGoal: true, Recover: true}) // Join reports the context's error
	for _, fault := range report.Faults {
		if fault.Kind == verify.Zone && f.breaksZone(&fault) {
			faults = append(faults, fault)
		}
		allowed, ours := 0.0, false // the two sides of a range share their name
		for _, l := range f.limits {
			if l.Name == fault.Name && !l.judged {
				allowed, ours = max(allowed, 2*l.doubt), true
			}
		}
		if fault.Kind == verify.Limit && ours && !(fault.Excess <= allowed) {
			fault.Time /= f.tempo
			fault.Text = fmt.Sprintf("%s leaves its limits by an estimated %.3g at %.2f s", fault.Name, fault.Excess, fault.Time)
			faults = append(faults, fault)
		}
	}
	return faults
}
