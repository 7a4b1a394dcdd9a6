package plan

import (
	"context"

	"github.com/obca/obca/internal/failure"
	"github.com/obca/obca/internal/verify"
	"github.com/obca/obca/internal/world"
)

// Judged returns an outcome that was found, with the report on its trajectory in another world.
func (o Outcome) Judged(ctx context.Context, v *verify.Verifier, w *world.World) Outcome {
	report, err := v.Check(ctx, w, o.Trajectory, verify.Options{Recover: true})
	o.Report, o.Contacts, o.Found = report, report.Episodes(), err == nil && report.Verdict() != verify.Broken
	if o.Message = describeClearance(w, new(ends), &report); !o.Found {
		o.Reason, o.Message = failure.ReasonOf(err), describeRejection(w, &attempt{trajectory: o.Trajectory, report: report})
	}
	return o
}
