package bench

import (
	"context"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/obca/obca"
	"github.com/obca/obca/scenario"
)

// Run is one run of the benchmarks.
type Run struct {
	Out io.Writer
	// Every thins the problems: only every so-manieth is solved.
	Every int
	// Progress is told how many of a table's problems are done.
	Progress func(done, total int)
}

// each runs a step for i from 0 to n−1, until one fails or ctx ends.
func (r *Run) each(ctx context.Context, n int, step func(i int) error) error {
	for i := range n {
		if err := step(i); err != nil {
			return err
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		r.Progress(i+1, n)
	}
	return nil
}

// planOK makes a failed plan an error, since its time would say nothing.
func planOK(ctx context.Context, s *scenario.Scenario) (*obca.Result, error) {
	r, err := obca.Plan(ctx, s, obca.Options{})
	if err == nil && r.Status != obca.OK && ctx.Err() == nil {
		return nil, fmt.Errorf("%s is %s: %s", s.Name, r.Status, r.Message)
	}
	return r, err
}

// table has a title and rows, whose cells are parted by tabs.
type table struct {
	title string
	rows  []string
}

func newTable(title string, columns ...string) *table {
	return &table{title, []string{strings.Join(columns, "\t")}}
}

func (t *table) add(format string, cells ...any) {
	t.rows = append(t.rows, fmt.Sprintf(format, cells...))
}

// print leaves out the tables that have nothing under their heading.
func (r *Run) print(tables ...*table) error {
	w := tabwriter.NewWriter(r.Out, 0, 0, 2, ' ', 0)
	for _, t := range tables {
		if len(t.rows) > 1 {
			if _, err := fmt.Fprintf(w, "%s\n%s\n\n", t.title, strings.Join(t.rows, "\n")); err != nil {
				return err
			}
		}
	}
	return w.Flush()
}

// sample is a list of measurements.
type sample []float64

func (s *sample) add(v float64) { *s = append(*s, v) }

func (s sample) mean() (sum float64) {
	for _, v := range s {
		sum += v
	}
	return sum / float64(len(s))
}

// percentile is by nearest rank, so 0 is the least and 100 the greatest.
func (s sample) percentile(p float64) float64 {
	if len(s) == 0 {
		return math.NaN()
	}
	return slices.Sorted(slices.Values(s))[max(int(math.Ceil(p/100*float64(len(s))))-1, 0)]
}

func (s sample) median() float64 { return s.percentile(50) }
