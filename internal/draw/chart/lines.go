package chart

import (
	"cmp"
	"math"

	"github.com/obca/obca/internal/draw/canvas"
)

// Lines is a plot of series against a shared x axis.
type Lines struct {
	Title  string
	X, Y   Axis
	Series []Series
	Rules  []Rule
	Bands  []Band
}

// Series is a line through points. A value that is not finite leaves a gap.
type Series struct {
	Name          string // for the legend; may be empty
	X, Y          []float64
	Color         canvas.Color // if zero, the next of the cycle
	Dashed, Marks bool
}

// Rule is a dashed level line, such as a limit.
type Rule struct {
	Y     float64
	Label string
	Color canvas.Color // if zero, grey
}

// Band shades a stretch of the x axis.
type Band struct {
	From, To float64
	Color    canvas.Color
}

// Draw implements Chart.
func (l Lines) Draw(p *canvas.Picture, box canvas.Rect) Frame {
	f, keys := l.frame(box), l.keys()
	// The legend shares the title's line if it can, and else takes lines of its own.
	legend := canvas.Point{X: f.Area.Max.X, Y: f.Area.Min.Y - 12}
	if len(keys) > 0 && titleFont().Width(l.Title)+keyGap+legendWidth(keys) > f.Area.Width() {
		DrawTitle(p, f.Area, l.Title)
		for l.Title = ""; len(keys) > 0; {
			n := len(keys)
			for n > 1 && legendWidth(keys[:n]) > f.Area.Width() {
				n--
			}
			f.Area.Min.Y += 17
			DrawLegend(p, canvas.Point{X: f.Area.Min.X, Y: f.Area.Min.Y - 12}, canvas.Left, keys[:n])
			keys = keys[n:]
		}
	}
	DrawLegend(p, legend, canvas.Right, keys)
	f.DrawGrid(p)
	p.Clipped(f.Area, func() { l.drawData(p, f) })
	f.DrawAxes(p, l.Title)
	return f
}

func (l Lines) frame(box canvas.Rect) Frame {
	var xs, ys []float64
	xSpare := 0.0
	for _, s := range l.Series {
		if xs, ys = append(xs, s.X...), append(ys, s.Y...); s.Marks {
			xSpare = 0.04
		}
	}
	for _, r := range l.Rules {
		ys = append(ys, r.Y)
	}
	return Frame{Area: Inside(box), X: l.X.fitted(xs, xSpare), Y: l.Y.fitted(ys, 0.08)}
}

func (l Lines) style(i int) canvas.Style {
	style := canvas.Style{Stroke: l.Series[i].Color, Width: 1.7}
	if style.Stroke.A == 0 {
		style.Stroke = Color(i)
	}
	if l.Series[i].Dashed {
		style.Dash = 4
	}
	return style
}

func (l Lines) keys() []Key {
	var keys []Key
	for i, s := range l.Series {
		if s.Name != "" {
			keys = append(keys, Key{s.Name, l.style(i)})
		}
	}
	return keys
}

func (l Lines) drawData(p *canvas.Picture, f Frame) {
	for _, b := range l.Bands {
		p.Shape(canvas.Style{Fill: b.Color}, canvas.Rect{Min: f.At(b.From, f.Y.Max), Max: f.At(b.To, f.Y.Min)}.Ring())
	}
	for _, r := range l.Rules {
		p.Line(canvas.Style{Stroke: cmp.Or(r.Color, Muted), Width: 0.8, Dash: 3.5}, f.At(f.X.Min, r.Y), f.At(f.X.Max, r.Y))
	}
	for i, s := range l.Series {
		points := make([]canvas.Point, min(len(s.X), len(s.Y)))
		for k := range points {
			points[k] = f.At(s.X[k], s.Y[k])
		}
		style := l.style(i)
		p.Line(style, points...)
		for k := 0; k < len(points) && (s.Marks || len(points) == 1); k++ {
			p.Shape(canvas.Style{Fill: style.Stroke, Stroke: White, Width: 1}, canvas.Circle(points[k], 3.6))
		}
	}
	for _, r := range l.Rules {
		note := Small(canvas.Left)
		note.Halo, note.Color = White, cmp.Or(r.Color, note.Color)
		if at := f.At(f.X.Min, r.Y); math.Abs(f.Y.share(r.Y)-0.5) <= 0.5 {
			p.Text(canvas.Point{X: at.X + 6, Y: max(at.Y-8, f.Area.Min.Y+8)}, r.Label, note)
		}
	}
}
