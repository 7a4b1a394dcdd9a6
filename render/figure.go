package render

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/obca/obca"
	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/draw/canvas"
	"github.com/obca/obca/internal/draw/chart"
	"github.com/obca/obca/internal/draw/chassis"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/scenario"
)

// The page, in CSS pixels.
const (
	pageWidth, pagePad = 1120, 18
	lineHeight         = 18
	legendHeight       = 30
	plotHeight         = 190
)

// An animation runs in real time, or as many times faster as keeps it within its frames.
const (
	frameSeconds, holdSeconds = 0.06, 1.5
	mostFrames                = 200
)

// figure is everything that one picture shows, in the world's local frame.
type figure struct {
	w      *world.World
	name   string
	report obca.Report
	scenery
	chassis *chassis.Chassis
	start   sample

	motion   *motion // nil if there is none
	warning  string  // why the motion is not a plan
	guess    []geom.Vec
	animated bool
}

// page is a drawn figure, and what an animation needs to draw over it.
type page struct {
	*canvas.Picture
	views []*view
	plots []chart.Frame
}

func newFigure(s *scenario.Scenario, r *obca.Report) (*figure, error) {
	if s == nil || r == nil {
		return nil, errors.New("a picture needs a scenario and a report")
	}
	if err := s.Validate(); err != nil {
		return nil, err
	}
	w, err := world.New(s)
	if err != nil {
		return nil, err
	}
	e := w.System.Evaluator()
	f := &figure{w: w, name: cmp.Or(s.Name, "Untitled scenario"), report: *r, chassis: chassis.New(w)}
	f.start = sample{state: w.Start, poses: posesOf(w, e, w.Start)}
	f.scenery, err = newScenery(s, w)
	return f, err
}

func (f *figure) write(w io.Writer, format string) error {
	switch format {
	case "svg", "png":
		return f.draw().Write(w, format)
	case "gif":
		return f.animation().WriteGIF(w)
	}
	return fmt.Errorf("unknown picture format %q: use svg, png or gif", format)
}

func (f *figure) draw() page {
	message := f.messageFont().Wrap(f.report.Message, pageWidth-2*pagePad, 4)
	plots := f.plots()
	l := f.arrange(pagePad+58+lineHeight*float64(len(message)), len(plots))
	p := page{Picture: canvas.New(pageWidth, l.bottom+pagePad/2), views: l.views}
	p.Title = f.name + ": " + string(f.report.Status)
	f.drawHeader(p.Picture, message)
	for _, v := range l.views {
		f.drawView(p.Picture, v)
	}
	chart.DrawLegend(p.Picture, l.legend, canvas.Centre, f.keys())
	for i, plot := range plots {
		p.plots = append(p.plots, plot.Draw(p.Picture, l.plots[i]))
	}
	return p
}

func (f *figure) messageFont() canvas.Font {
	return canvas.Font{Size: 13, Color: canvas.Mix(statusColor(f.report.Status), chart.Ink, 0.25)}
}

func (f *figure) drawHeader(p *canvas.Picture, message []string) {
	title := canvas.Font{Size: 20, Color: chart.Ink, Bold: true}
	const badgeAndClock = 250
	name := title.Fit(f.name, pageWidth-badgeAndClock)
	at := canvas.Point{X: pagePad, Y: pagePad + 10}
	p.Text(at, name, title)
	at.X += title.Width(name) + 14
	drawBadge(p, at, string(f.report.Status), statusColor(f.report.Status))
	p.Text(canvas.Point{X: pagePad, Y: pagePad + 36}, f.summary(), canvas.Font{Size: 13, Color: chart.Muted})
	for i, text := range message {
		p.Text(canvas.Point{X: pagePad, Y: pagePad + 38 + lineHeight*float64(i+1)}, text, f.messageFont())
	}
}

// drawBadge writes white on a coloured pill that starts at the point.
func drawBadge(p *canvas.Picture, at canvas.Point, text string, c canvas.Color) {
	const height = 20
	font := canvas.Font{Size: 12, Color: chart.White, Bold: true, Align: canvas.Centre}
	width := font.Width(text) + height
	p.Line(line(c, height), canvas.Point{X: at.X + height/2, Y: at.Y}, canvas.Point{X: at.X + width - height/2, Y: at.Y})
	p.Text(canvas.Point{X: at.X + width/2, Y: at.Y}, text, font)
}

func (f *figure) summary() string {
	facts := []string{f.w.Model.Name}
	if m := f.motion; m != nil {
		facts = append(facts, fmt.Sprintf("%.2f s", m.path.Duration()), fmt.Sprintf("%.2f m", m.length()))
		if changes := len(m.legs()) - 1; changes == 1 {
			facts = append(facts, "1 gear change")
		} else if changes > 1 {
			facts = append(facts, fmt.Sprintf("%d gear changes", changes))
		}
	}
	if least := f.report.MinClearance; least != nil {
		facts = append(facts, "least clearance "+metres(*least))
	}
	facts = append(facts, fmt.Sprintf("margin %g m", f.w.Margin))
	return strings.Join(slices.DeleteFunc(facts, func(s string) bool { return s == "" }), " · ")
}

func metres(v float64) string { return strings.Replace(fmt.Sprintf("%.3f m", v), "-", "−", 1) }

func (f *figure) keys() []chart.Key {
	keys := []chart.Key{{Name: "start", Style: startStyle()}, {Name: "goal", Style: goalStyle()}}
	add := func(shown bool, name string, s canvas.Style) {
		if shown {
			keys = append(keys, chart.Key{Name: name, Style: s})
		}
	}
	goes := func(reverse bool) bool {
		return f.motion != nil && slices.ContainsFunc(f.motion.samples, func(s sample) bool { return s.reverse == reverse })
	}
	add(slices.ContainsFunc(f.w.Targets(), func(t world.Target) bool { return t.Leeway()+t.Tolerance.Yaw > 0 }), "goal region", regionStyle())
	add(len(f.w.Goals) > 1, "other goal", otherGoalStyle())
	add(len(f.w.Via) > 0, "via point", viaStyle())
	add(goes(false) && f.w.Dim == 2, "forward", f.pathStyle(false))
	add(goes(false) && f.w.Dim == 3, "path", f.pathStyle(false))
	add(goes(true), "reverse", f.pathStyle(true))
	add(f.guess != nil, "guess", guessStyle())
	add(len(f.still) > 0 || f.grid != nil, "obstacle", solidStyle())
	add(len(f.moving) > 0, "moving obstacle", movingStyle())
	add(f.w.Bounded && f.w.Dim == 2, "bounds", boundsStyle())
	add(len(f.report.Contacts) > 0, "contact", tinted(red, 0.3, 1.4))
	return keys
}

func (f *figure) animation() canvas.Animation {
	if f.motion == nil || f.motion.path.Duration() == 0 {
		return canvas.Animation{Still: f.draw().Picture, Frames: 1, Hold: holdSeconds, Overlay: func(int, *canvas.Picture) {}}
	}
	f.animated = true
	still, duration := f.draw(), f.motion.path.Duration()
	pace := math.Ceil(duration / (frameSeconds * mostFrames))
	steps := max(math.Ceil(duration/(pace*frameSeconds)), 1)
	overlay := func(frame int, p *canvas.Picture) {
		now := f.motion.at(duration * float64(frame) / steps)
		i, _ := slices.BinarySearchFunc(f.motion.samples, now.t, func(s sample, t float64) int { return cmp.Compare(s.t, t) })
		now.reverse = f.motion.samples[min(i, len(f.motion.samples)-1)].reverse
		for _, v := range still.views {
			p.Clipped(v.Area, func() { f.drawInstant(p, v, now) })
		}
		for _, plot := range still.plots {
			p.Line(line(chart.Ink, 1), plot.At(now.t, plot.Y.Min), plot.At(now.t, plot.Y.Max))
		}
		clock := fmt.Sprintf("%.1f s", now.t)
		if pace > 1 {
			clock += fmt.Sprintf(" (×%g)", pace)
		}
		p.Text(canvas.Point{X: pageWidth - pagePad - chart.RightRoom, Y: pagePad + 10}, clock, canvas.Font{Size: 16, Color: chart.Ink, Align: canvas.Right})
	}
	return canvas.Animation{Still: still.Picture, Frames: int(steps) + 1, Seconds: frameSeconds, Hold: holdSeconds, Overlay: overlay}
}
