package bench

import (
	"cmp"
	"context"

	"github.com/obca/obca"
	"github.com/obca/obca/internal/format/text"
	"github.com/obca/obca/scenario"
)

// Scenes times any scenarios in new processes, and compares the costs that the two solvers reach.
func (r *Run) Scenes(ctx context.Context, program string, scenes []*scenario.Scenario) error {
	processes, err := r.inProcesses(ctx, program, scenes)
	if err != nil {
		return err
	}
	solvers := newTable("The cost of the same pipeline, on our solver and on IPOPT", "scene", "ours", "IPOPT's", "status on IPOPT")
	for i := 0; i < len(scenes) && hasIPOPT(); i++ {
		ours, err := obca.Plan(ctx, scenes[i], obca.Options{Workers: 1})
		if err != nil {
			return err
		}
		theirs, err := obca.Plan(ctx, scenes[i], obca.Options{Workers: 1, Solver: obca.IPOPT})
		if err != nil || ctx.Err() != nil {
			return cmp.Or(err, ctx.Err())
		}
		r.Progress(i+1, len(scenes))
		solvers.add("%s\t%.2f\t%.2f\t%s", text.Plain(scenes[i].Name), ours.Cost, theirs.Cost, theirs.Status)
	}
	return cmp.Or(r.print(processes, solvers), r.noteIPOPT())
}

func (r *Run) inProcesses(ctx context.Context, program string, scenes []*scenario.Scenario) (*table, error) {
	t := newTable("A new process for each scene", "scene", "status", "manoeuvre s", "search ms", "solve ms", "total_ms", "peak MB, at most")
	var totals sample
	err := r.each(ctx, len(scenes), func(i int) error {
		c, err := planCold(ctx, program, scenes[i])
		totals.add(c.Stats.TotalMS)
		t.add("%s\t%s\t%.2f\t%.1f\t%.1f\t%.1f\t%.0f", text.Plain(scenes[i].Name), c.Status, c.Duration, c.Stats.SearchMS, c.Stats.SolveMS, c.Stats.TotalMS, c.peakMB)
		return err
	})
	t.add("median\t\t\t\t\t%.1f\t", totals.median())
	return t, err
}
