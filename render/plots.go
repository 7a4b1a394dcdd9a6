package render

import (
	"math"
	"slices"

	"github.com/obca/obca/internal/draw/canvas"
	"github.com/obca/obca/internal/draw/chart"
	"github.com/obca/obca/internal/model/builtin"
)

// plots returns the charts over time that suit the vehicle.
func (f *figure) plots() []chart.Lines {
	m := f.motion
	if m == nil || m.path.Duration() == 0 {
		return nil
	}
	var plots []chart.Lines
	switch f.w.Drive.Kind {
	case builtin.Steered:
		plots = append(plots, f.statePlot("Speed", "m/s", "speed"), f.steeringPlot())
	case builtin.Differential:
		plots = append(plots, f.statePlot("Speed", "m/s", "speed"), f.statePlot("Turning rate", "rad/s", "yaw_rate"))
	case builtin.Flying:
		plots = append(plots, f.statePlot("Velocity", "m/s", "vx", "vy", "vz"), labelLimit(f.statePlot("Attitude", "rad", "roll", "pitch", "yaw"), "tilt limit"))
	default:
		speed := m.series(func(s sample) float64 { return m.velocity(s).Norm() })
		plots = append(plots, chart.Lines{Title: "Speed", Y: chart.Axis{Label: "m/s"}, Series: []chart.Series{speed}}, f.otherStatesPlot())
	}
	plots = slices.DeleteFunc(append(plots, f.clearancePlot()), func(l chart.Lines) bool { return len(l.Series) == 0 })
	for i := range plots {
		plots[i].X = chart.Axis{Label: "time (s)", Max: m.path.Duration()}
		for _, leg := range m.legs() {
			if leg[0].reverse {
				plots[i].Bands = append(plots[i].Bands, chart.Band{From: leg[0].t, To: leg[len(leg)-1].t, Color: canvas.Fade(orange, 0.11)})
			}
		}
	}
	return plots
}

func (m *motion) series(value func(sample) float64) chart.Series {
	var series chart.Series
	for _, s := range m.samples {
		series.X, series.Y = append(series.X, s.t), append(series.Y, value(s))
	}
	return series
}

// statePlot shows states, or their estimates, with the limits of the first.
func (f *figure) statePlot(title, unit string, names ...string) chart.Lines {
	m, plot := f.motion, chart.Lines{Title: title, Y: chart.Axis{Label: unit}}
	for _, name := range names {
		var series chart.Series
		if i := f.w.State(name); m.columns == nil || slices.Contains(m.columns, name) {
			series = m.series(func(s sample) float64 { return s.state[i] })
		} else {
			for _, e := range m.estimates {
				if e.Name == name {
					series, plot.Title = chart.Series{X: e.T, Y: e.Values}, title+" (estimated)"
				}
			}
		}
		if len(names) > 1 {
			series.Name = name
		}
		if len(series.X) > 0 {
			plot.Series = append(plot.Series, series)
		}
	}
	low, high := f.w.Model.States[f.w.State(names[0])].Limits()
	for _, limit := range []float64{low, high} {
		if !math.IsInf(limit, 0) {
			plot.Rules = append(plot.Rules, chart.Rule{Y: limit})
		}
	}
	return plot
}

// labelLimit names limits that hold for only some of the series, lest the others seem to break them.
func labelLimit(plot chart.Lines, label string) chart.Lines {
	if len(plot.Rules) > 0 {
		plot.Rules[len(plot.Rules)-1].Label = label
	}
	return plot
}

func (f *figure) steeringPlot() chart.Lines {
	plot := f.statePlot("Steering", "rad", "steer")
	if yaw, towed := f.w.State("yaw"), f.w.State("trailer_yaw"); towed >= 0 && len(plot.Series) > 0 {
		hitch := f.motion.series(func(s sample) float64 { return s.state[yaw] - s.state[towed] })
		plot.Series[0].Name, hitch.Name, hitch.Color = "steer", "hitch angle", green
		plot.Series = append(plot.Series, hitch)
		return labelLimit(plot, "steer limit")
	}
	return plot
}

// otherStatesPlot shows a custom model's first states that the scene does not.
func (f *figure) otherStatesPlot() chart.Lines {
	const most = 4
	var names []string
	for i, state := range f.w.Model.States {
		if !state.Heading && state.Name != "speed" && !slices.Contains(f.w.Position, i) && len(names) < most {
			names = append(names, state.Name)
		}
	}
	switch len(names) {
	case 0:
		return chart.Lines{}
	case 1:
		return f.statePlot(names[0], "", names...)
	}
	plot := f.statePlot("States", "", names...)
	plot.Rules = nil
	return plot
}

func (f *figure) clearancePlot() chart.Lines {
	if len(f.w.Exact.All) == 0 {
		return chart.Lines{}
	}
	series := f.motion.series(func(s sample) float64 {
		if c, found := f.w.Exact.Nearest(f.w.Bodies, s.poses, s.t, math.Inf(1)); found {
			return c.Distance
		}
		return math.NaN()
	})
	plot := chart.Lines{Title: "Clearance", Y: chart.Axis{Label: "m"}, Series: []chart.Series{series}, Rules: []chart.Rule{{Y: f.w.Margin, Label: "margin"}}}
	for _, c := range f.report.Contacts {
		plot.Series = append(plot.Series, chart.Series{X: []float64{c.Time}, Y: []float64{c.Clearance}, Color: red})
	}
	return plot
}
