// Gallery draws the manual's picture of what each preference does, from real plans.
//
//	go run ./internal/dev/gallery docs/images/preferences.svg
package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"log"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/obca/obca"
	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/draw/canvas"
	"github.com/obca/obca/internal/draw/chart"
	"github.com/obca/obca/internal/format/atomicfile"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/scenario"
)

const columns, panelWidth, panelHeight, legendHeight = 3, 370, 270, 30

var (
	forwards = canvas.Style{Stroke: canvas.RGB(0x006cb5), Width: 2.4}
	reverse  = canvas.Style{Stroke: canvas.RGB(0xe07400), Width: 2.4}
	before   = canvas.Style{Stroke: chart.Muted, Width: 1.4, Dash: 4}
	solid    = canvas.Style{Fill: canvas.RGB(0xd3d6dc), Stroke: canvas.RGB(0x748093), Width: 1}
	start    = canvas.Style{Fill: canvas.Fade(chart.Ink, 0.1), Stroke: chart.Ink, Width: 1.2}
	goal     = canvas.Style{Fill: canvas.Fade(canvas.RGB(0x00875f), 0.16), Stroke: canvas.RGB(0x00875f), Width: 1.2}
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("name the file to write: a .svg or a .png")
	}
	p, err := gallery()
	if err == nil {
		err = atomicfile.Write(os.Args[1], func(w io.Writer) error { return p.Write(w, strings.TrimPrefix(filepath.Ext(os.Args[1]), ".")) })
	}
	if err != nil {
		log.Fatal(err)
	}
}

func gallery() (*canvas.Picture, error) {
	height := float64((len(panels) + columns - 1) / columns * panelHeight)
	p := canvas.New(columns*panelWidth, height+legendHeight)
	p.Title = "The same scenes with and without a preference"
	for i, panel := range panels {
		if err := panel.draw(p, canvas.Box(float64(i%columns*panelWidth), float64(i/columns*panelHeight), panelWidth, panelHeight)); err != nil {
			return nil, fmt.Errorf("%s: %w", panel.title, err)
		}
	}
	chart.DrawLegend(p, canvas.Point{X: p.Width / 2, Y: height + legendHeight/2}, canvas.Centre, []chart.Key{
		{Name: "start", Style: start}, {Name: "goal", Style: goal}, {Name: "without the key", Style: before},
		{Name: "with it, forwards", Style: forwards}, {Name: "with it, in reverse", Style: reverse},
	})
	return p, nil
}

// stroke is a line, or a shape if it is closed.
type stroke struct {
	style  canvas.Style
	points []geom.Vec
	closed bool
}

func (panel panel) draw(p *canvas.Picture, area canvas.Rect) error {
	s, err := scenario.Parse([]byte(panel.scene), "panel.yaml")
	if err != nil {
		return err
	}
	plain := s.Clone()
	panel.without(plain)
	w, compiling := world.New(s)
	with, planning := plan(s)
	without, err := plan(plain)
	if err := cmp.Or(compiling, planning, err); err != nil {
		return err
	}
	var strokes []stroke
	for _, part := range w.Obstacles.All {
		strokes = append(strokes, stroke{solid, outline(part.Shape, geom.Identity()), true})
	}
	for i, x := range [][]float64{with.States[0], with.States[len(with.T)-1]} {
		strokes = append(strokes, stroke{[]canvas.Style{start, goal}[i], outline(w.Bodies[0].Parts[0], geom.PlanarPose(x[0], x[1], x[2])), true})
	}
	strokes = append(strokes, stroke{style: before, points: pathOf(without, 0, without.Duration)})
	for _, run := range with.Segments() {
		strokes = append(strokes, stroke{style: forwards, points: pathOf(with, run.Start, run.Start+run.T[len(run.T)-1])})
		if run.Reverse {
			strokes[len(strokes)-1].style = reverse
		}
	}
	place := fit(strokes, area.Inset(16, 66, 16, 10))
	for _, each := range strokes {
		points := make([]canvas.Point, len(each.points))
		for i, at := range each.points {
			points[i] = place(at)
		}
		if each.closed {
			p.Shape(each.style, points)
		} else {
			p.Line(each.style, points...)
		}
	}
	for _, time := range with.ViaTimes {
		p.Shape(canvas.Style{Fill: chart.White, Stroke: forwards.Stroke, Width: 2}, canvas.Circle(place(pathOf(with, time, time)[0]), 4))
	}
	for i, text := range []string{panel.title, "without: " + describe(without), "with: " + describe(with)} {
		font := canvas.Font{Size: 11.5, Color: chart.Muted}
		if i == 0 {
			font = canvas.Font{Size: 14, Color: chart.Ink, Bold: true}
		}
		p.Text(canvas.Point{X: area.Min.X + 16, Y: area.Min.Y + 18 + 17*float64(i)}, text, font)
	}
	return nil
}

func plan(s *scenario.Scenario) (*obca.Result, error) {
	r, err := obca.Plan(context.Background(), s, obca.Options{})
	if err == nil && r.Status != obca.OK {
		return nil, fmt.Errorf("%s: %s", r.Status, r.Message)
	}
	return r, err
}

func describe(r *obca.Result) string {
	text := fmt.Sprintf("%.1f s, %.1f m, %.1f m/s² sideways", r.Duration, r.Distance, r.MaxLateralAccel)
	if r.MinClearance != nil {
		text += fmt.Sprintf(", %.2f m clear", *r.MinClearance)
	} else {
		text += fmt.Sprintf(", %.1f m in reverse", r.ReverseDistance)
	}
	return text
}

func pathOf(r *obca.Result, from, to float64) (points []geom.Vec) {
	const samples = 80
	for i := range samples + 1 {
		x, _, _ := r.Sample(from + (to-from)*float64(i)/samples) // the result has a trajectory
		points = append(points, geom.Vec{X: x[0], Y: x[1]})
	}
	return points
}

func outline(shape geom.Convex, at geom.Pose) (points []geom.Vec) {
	const directions = 40
	for i := range directions {
		sin, cos := math.Sincos(2 * math.Pi * (float64(i) + 0.5) / directions)
		points = append(points, at.Apply(shape.Support(geom.Vec{X: cos, Y: sin})))
	}
	return slices.Compact(points)
}

// fit returns the mapping that puts the strokes in the middle of an area, as large as they fit.
func fit(strokes []stroke, area canvas.Rect) func(geom.Vec) canvas.Point {
	var all []canvas.Point
	for _, each := range strokes {
		for _, at := range each.points {
			all = append(all, canvas.Point{X: at.X, Y: at.Y})
		}
	}
	box := canvas.Around(all)
	scale := min(area.Width()/box.Width(), area.Height()/box.Height())
	return func(at geom.Vec) canvas.Point {
		return canvas.Point{X: area.Centre().X + scale*(at.X-box.Centre().X), Y: area.Centre().Y - scale*(at.Y-box.Centre().Y)}
	}
}
