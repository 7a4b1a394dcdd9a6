package render

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/obca/obca"
	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/draw/canvas"
	"github.com/obca/obca/internal/draw/chart"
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

// figure is everything that one picture shows, in the world's local frame.
type figure struct {
	w      *world.World // the first actor's, for all that they share
	name   string
	report obca.Report
	scenery
	actors []*actor
	worlds []*world.World // the actors'

	warning  string // why the motion is not a plan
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
	worlds, err := world.Each(s)
	if err != nil {
		return nil, err
	}
	f := &figure{w: worlds[0], worlds: worlds, name: cmp.Or(s.Name, "Untitled scenario"), report: *r}
	for i, w := range worlds {
		vehicle := s.Vehicle
		if len(s.Fleet) > 0 {
			vehicle = s.Alone(i).Vehicle
		}
		a, err := newActor(w, vehicle)
		if err != nil {
			return nil, err
		}
		if f.actors = append(f.actors, a); len(s.Fleet) > 0 {
			a.name, a.color = s.Fleet[i].Name, chart.Distinct(i)
		}
	}
	f.scenery, err = newScenery(s, f.w)
	return f, err
}

func (f *figure) isFleet() bool { return f.actors[0].name != "" }

func (f *figure) hasMotion() bool { return f.longest() != nil }

// longest is nil if no vehicle has a motion.
func (f *figure) longest() (m *motion) {
	for _, a := range f.actors {
		if m == nil || a.motion != nil && a.motion.path.Duration() > m.path.Duration() {
			m = a.motion
		}
	}
	return m
}

func (f *figure) duration() float64 {
	if !f.hasMotion() {
		return 0
	}
	return f.longest().path.Duration()
}

// posesAt is indexed by actor and body.
func (f *figure) posesAt(t float64) [][]geom.Pose {
	poses := make([][]geom.Pose, len(f.actors))
	for i, a := range f.actors {
		poses[i] = a.at(t).poses
	}
	return poses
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
	facts := []string{f.w.Model.Name, f.vehicleHeights()}
	if len(f.actors) > 1 {
		facts[0] = fmt.Sprintf("%d vehicles", len(f.actors))
	}
	length, changes := 0.0, 0
	for _, a := range f.actors {
		if a.motion != nil {
			length, changes = length+a.motion.length(), changes+max(len(a.motion.legs())-1, 0)
		}
	}
	if f.hasMotion() {
		facts = append(facts, fmt.Sprintf("%.2f s", f.duration()), fmt.Sprintf("%.2f m", length))
	}
	if changes == 1 {
		facts = append(facts, "1 gear change")
	} else if changes > 1 {
		facts = append(facts, fmt.Sprintf("%d gear changes", changes))
	}
	if least := f.report.MinClearance; least != nil {
		facts = append(facts, "least clearance "+metres(*least))
	}
	facts = append(facts, fmt.Sprintf("margin %.4g m", f.w.Margin))
	return strings.Join(slices.DeleteFunc(facts, func(s string) bool { return s == "" }), " · ")
}

func metres(v float64) string { return strings.Replace(fmt.Sprintf("%.3f m", v), "-", "−", 1) }

func (f *figure) keys() []chart.Key {
	keys := []chart.Key{{Name: "start", Style: startStyle()}, {Name: "goal", Style: goalStyle()}}
	plain := *f.actors[0]
	if f.isFleet() {
		plain.color, keys[0].Style, keys[1].Style = chart.Muted, memberStartStyle(chart.Muted), memberGoalStyle(chart.Muted)
	}
	add := func(shown bool, name string, s canvas.Style) {
		if shown {
			keys = append(keys, chart.Key{Name: name, Style: s})
		}
	}
	some := func(has func(a *actor) bool) bool { return slices.ContainsFunc(f.actors, has) }
	goes := func(reverse bool) bool {
		return some(func(a *actor) bool {
			return a.motion != nil && slices.ContainsFunc(a.motion.samples, func(s sample) bool { return s.reverse == reverse })
		})
	}
	isRegion := func(t world.Target) bool { return t.Leeway()+t.Tolerance.Yaw > 0 }
	add(some(func(a *actor) bool { return slices.ContainsFunc(a.w.Targets(), isRegion) }), "goal region", regionStyle())
	add(some(func(a *actor) bool { return len(a.w.Goals) > 1 }), "other goal", otherGoalStyle())
	add(some(func(a *actor) bool { return len(a.w.Via) > 0 }), "via point", viaStyle())
	add(some(func(a *actor) bool { return a.w.Follow.Line != nil }), "line to follow", followStyle())
	add(goes(false) && f.w.Dim == 2, "forward", plain.pathStyle(false))
	add(goes(false) && f.w.Dim == 3, "path", plain.pathStyle(false))
	add(goes(true), "reverse", plain.pathStyle(true))
	add(some(func(a *actor) bool { return a.guess != nil }), "guess", guessStyle())
	add(len(f.still) > 0 || f.grid != nil, "obstacle", solidStyle())
	add(f.hasRanged(), "with a height", rangedStyle())
	add(len(f.moving) > 0, "moving obstacle", movingStyle())
	add(f.w.Bounded && f.w.Dim == 2, "bounds", boundsStyle())
	add(len(f.report.Contacts) > 0, "contact", tinted(red, 0.3, 1.4))
	return append(keys, f.zoneKeys()...)
}
