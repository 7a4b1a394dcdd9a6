package bench

import (
	"context"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/obca/obca"
	"github.com/obca/obca/internal/draw/chart"
)

// Figure is what a benchmark draws.
type Figure struct {
	title   string
	columns int
	charts  []chart.Chart
}

// Write encodes the figure as "svg" or "png".
func (f *Figure) Write(w io.Writer, format string) error {
	return chart.Write(w, format, f.title, f.columns, f.charts...)
}

// experiment is one set under one formulation, in milliseconds.
type experiment struct {
	search, asPublished, verified sample
	grid                          [][]float64 // asPublished, with NaN where it did not converge
}

// Paper reruns the paper's experiments, prints its two tables, and draws its solve-time maps.
func (r *Run) Paper(ctx context.Context) (*Figure, error) {
	columns := []string{"", "paper: min", "max", "mean", "as published: min", "max", "mean", "converged", "verified: min", "max", "mean", "ok"}
	flight := newTable("Table 1 of the paper: computation times for the quadcopter, in ms", columns...)
	parking := newTable("Table 2 of the paper: computation times for parking, in ms", columns...)
	figure := &Figure{title: "Solve times of the paper's problems, as published", columns: 2}
	for _, set := range r.paperSets() {
		into := parking
		if set.end == "goal" {
			into = flight
		}
		for i, form := range []obca.Formulation{obca.Distance, obca.SignedDistance} {
			e, err := r.experiment(ctx, set, form)
			if err != nil {
				return nil, err
			}
			if i == 0 {
				into.add("%s, warm start\t%s\t%s\t\t%[3]s\t", set.title, publishedRange(set.published[0]), e.search.summary())
			}
			into.add("%s, %s\t%s\t%s\t%d/%d\t%s\t%d/%[6]d", set.title, form, publishedRange(set.published[i+1]),
				e.asPublished.summary(), len(e.asPublished), len(set.problems), e.verified.summary(), len(e.verified))
			figure.charts = append(figure.charts, chart.HeatMap{
				Title: fmt.Sprintf("%s, %s", set.title, form), Columns: set.columns, Rows: set.rows, Values: e.grid,
				X: chart.Axis{Label: set.end + " " + set.axes[0] + " (m)"}, Y: chart.Axis{Label: set.end + " " + set.axes[1] + " (m)"},
				Value: chart.Axis{Label: "ms"},
			})
		}
	}
	return figure, r.print(flight, parking)
}

// experiment optimises one guess on one core, as the paper does.
func (r *Run) experiment(ctx context.Context, set *set, form obca.Formulation) (e experiment, err error) {
	for range set.rows {
		e.grid = append(e.grid, slices.Repeat([]float64{math.NaN()}, len(set.columns)))
	}
	err = r.each(ctx, len(set.problems), func(i int) error {
		p, options := set.problems[i], obca.Options{Formulation: form, Effort: obca.Fast, Workers: 1}
		verified, err := obca.Plan(ctx, p.Scenario, options)
		if err != nil {
			return err
		}
		if e.search.add(verified.Stats.SearchMS); verified.Status == obca.OK {
			e.verified.add(verified.Stats.SolveMS + verified.Stats.VerifyMS)
		}
		options.AsPublished = true
		published, err := obca.Plan(ctx, p.Scenario, options)
		if err == nil && published.Stats.Converged {
			e.asPublished.add(published.Stats.SolveMS)
			e.grid[p.row][p.column] = published.Stats.SolveMS
		}
		return err
	})
	return e, err
}

func (s sample) summary() string {
	return fmt.Sprintf("%.1f\t%.1f\t%.1f", s.percentile(0), s.percentile(100), s.mean())
}

func publishedRange(seconds [3]float64) string {
	return fmt.Sprintf("%.0f\t%.0f\t%.0f", 1e3*seconds[0], 1e3*seconds[1], 1e3*seconds[2])
}
