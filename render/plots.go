package render

import (
	"math"
	"slices"
	"strings"

	"github.com/obca/obca/internal/draw/canvas"
	"github.com/obca/obca/internal/draw/chart"
	seam "github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/world"
)

// plots returns the charts over time that suit the vehicle, or the fleet.
func (f *figure) plots() []chart.Lines {
	if f.duration() == 0 {
		return nil
	}
	var plots []chart.Lines
	var reversing []chart.Band
	if m := f.actors[0].motion; f.isFleet() {
		plots = append(plots, f.speedPlot())
	} else {
		for _, plot := range f.w.Appearance.Plots {
			plots = append(plots, m.chart(plot))
		}
		for _, leg := range m.legs() {
			if leg[0].reverse {
				reversing = append(reversing, chart.Band{From: leg[0].t, To: leg[len(leg)-1].t, Color: canvas.Fade(orange, 0.11)})
			}
		}
	}
	plots = slices.DeleteFunc(append(f.withZoneLimits(plots), f.clearancePlot()), func(l chart.Lines) bool { return len(l.Series) == 0 })
	for i := range plots {
		plots[i].X, plots[i].Bands = chart.Axis{Label: "time (s)", Max: f.duration()}, reversing
	}
	return plots
}

// speedPlot has a curve for each member of a fleet, below zero in reverse.
func (f *figure) speedPlot() chart.Lines {
	plot := chart.Lines{Title: "Speed", Y: chart.Axis{Label: "m/s"}}
	for _, a := range f.actors {
		if a.motion == nil {
			continue
		}
		series := a.motion.series(func(s sample) float64 {
			if s.reverse {
				return -a.motion.velocity(s).Norm()
			}
			return a.motion.velocity(s).Norm()
		})
		series.Color = a.color
		plot.Series = append(plot.Series, series)
	}
	return plot
}

func (m *motion) series(value func(sample) float64) chart.Series {
	var series chart.Series
	for _, s := range m.samples {
		series.X, series.Y = append(series.X, s.t), append(series.Y, value(s))
	}
	return series
}

// chart draws a plot's curves, each with its own limits.
func (m *motion) chart(plot seam.Plot) chart.Lines {
	lines := chart.Lines{Title: plot.Title, Y: chart.Axis{Label: plot.Unit}}
	var shown []seam.Trace
	for _, trace := range plot.Traces {
		series, estimated := m.curve(trace)
		if len(series.X) == 0 {
			continue
		}
		if estimated {
			lines.Title = plot.Title + " (estimated)"
		}
		if len(plot.Traces) > 1 {
			series.Name = trace.Name
		}
		lines.Series, shown = append(lines.Series, series), append(shown, trace)
	}
	lines.Rules = limitRules(shown)
	return lines
}

// curve follows a trace. Of bare poses, what is not given is estimated, if there are times.
func (m *motion) curve(trace seam.Trace) (series chart.Series, estimated bool) {
	states := m.w.Model.States
	given := func(i int) bool { return i < len(states) && slices.Contains(m.columns, states[i].Name) }
	if m.columns == nil || given(trace.Variable) && (trace.Less == seam.None || given(trace.Less)) {
		return m.series(func(s sample) float64 { return trace.Of(slices.Concat(s.state, m.path.U[m.path.Interval(s.t)])) }), false
	}
	for _, e := range m.estimates {
		if e.Name == trace.Name {
			return chart.Series{X: e.T, Y: e.Values}, true
		}
	}
	return series, false
}

// limitRules has a pair of rules for each different limit. One that does not hold for all the
// curves names its own and takes the colour of the first, lest the others seem to break it.
func limitRules(traces []seam.Trace) (rules []chart.Rule) {
	for i, trace := range traces {
		alike := func(t seam.Trace) bool { return t.Limit == trace.Limit }
		if slices.ContainsFunc(traces[:i], alike) {
			continue
		}
		var names []string
		for _, t := range traces {
			if alike(t) {
				names = append(names, t.Name)
			}
		}
		var rule chart.Rule
		if len(names) < len(traces) {
			rule = chart.Rule{Label: strings.Join(names, ", ") + " limit", Color: chart.Color(i)}
		}
		for _, rule.Y = range []float64{trace.Limit.Max, trace.Limit.Min} {
			if slices.ContainsFunc(rules, func(r chart.Rule) bool { return r.Y == rule.Y && r.Label != "" }) {
				rules = append(rules, chart.Rule{Y: rule.Y, Color: rule.Color}) // its label goes on its other line
			} else if !math.IsInf(rule.Y, 0) {
				rules, rule.Label = append(rules, rule), ""
			}
		}
	}
	return rules
}

// clearancePlot has the least of any vehicle's, sampled as the longest motion is.
func (f *figure) clearancePlot() chart.Lines {
	if _, meets := world.NearestAmong(f.worlds, f.posesAt(0), 0, 0, math.Inf(1)); !meets && len(f.actors) == 1 {
		return chart.Lines{}
	}
	series := f.longest().series(func(s sample) float64 {
		least, poses := math.Inf(1), f.posesAt(s.t)
		for i := range f.actors {
			if c, found := world.NearestAmong(f.worlds, poses, i, s.t, least); found {
				least = c.Distance
			}
		}
		return least
	})
	plot := chart.Lines{Title: "Clearance", Y: chart.Axis{Label: "m"}, Series: []chart.Series{series}, Rules: []chart.Rule{{Y: f.w.Margin, Label: "margin"}}}
	for _, c := range f.report.Contacts {
		plot.Series = append(plot.Series, chart.Series{X: []float64{c.Time}, Y: []float64{c.Clearance}, Color: red})
	}
	return plot
}
