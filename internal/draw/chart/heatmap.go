package chart

import (
	"math"
	"slices"

	"github.com/obca/obca/internal/draw/canvas"
)

// HeatMap colours the cells of a grid by their values, beside a colour bar.
type HeatMap struct {
	Title         string
	X, Y          Axis
	Columns, Rows []float64   // the cells' centres, increasing
	Values        [][]float64 // by row, then column; a cell with NaN is crossed out
	Value         Axis        // the colour bar
}

const barRoom, barWidth, barSteps = 78, 12, 64

// Draw implements Chart.
func (h HeatMap) Draw(p *canvas.Picture, box canvas.Rect) Frame {
	xs, ys := cellEdges(h.Columns), cellEdges(h.Rows)
	f := Frame{Area: Inside(box.Inset(0, 0, barRoom, 0)), X: h.X.fitted(xs, 0), Y: h.Y.fitted(ys, 0)}
	if f.Y.Ticks == nil && float64(len(h.Rows))*yTickRoom <= f.Area.Height() {
		f.Y.Ticks = h.Rows
	}
	if f.X.Ticks == nil && float64(len(h.Columns))*yTickRoom <= f.Area.Width() {
		f.X.Ticks = h.Columns
	}
	scale := h.Value.fitted(slices.Concat(h.Values...), 0)
	p.Clipped(f.Area, func() {
		for row, values := range h.Values[:min(len(h.Values), len(h.Rows))] {
			for column, v := range values[:min(len(values), len(h.Columns))] {
				drawCell(p, canvas.Rect{Min: f.At(xs[column], ys[row+1]), Max: f.At(xs[column+1], ys[row])}, scale.share(v))
			}
		}
	})
	f.DrawAxes(p, h.Title)
	drawBar(p, canvas.Box(f.Area.Max.X+12, f.Area.Min.Y, barWidth, f.Area.Height()), scale)
	return f
}

func cellEdges(centres []float64) []float64 {
	n := len(centres)
	switch n {
	case 0:
		return nil
	case 1:
		return []float64{centres[0] - 0.5, centres[0] + 0.5}
	}
	edges := []float64{1.5*centres[0] - centres[1]/2}
	for i := 1; i < n; i++ {
		edges = append(edges, (centres[i-1]+centres[i])/2)
	}
	return append(edges, 1.5*centres[n-1]-centres[n-2]/2)
}

func drawCell(p *canvas.Picture, cell canvas.Rect, share float64) {
	if !math.IsNaN(share) {
		p.Shape(canvas.Style{Fill: shade(share), Stroke: White, Width: 0.6}, cell.Ring())
		return
	}
	c, arm := cell.Centre(), min(cell.Width(), cell.Height())/4
	for _, lean := range []float64{arm, -arm} {
		p.Line(canvas.Style{Stroke: Color(1), Width: 1.5}, canvas.Point{X: c.X - arm, Y: c.Y - lean}, canvas.Point{X: c.X + arm, Y: c.Y + lean})
	}
}

func drawBar(p *canvas.Picture, bar canvas.Rect, scale Axis) {
	// Each step reaches to the top and is painted over by the next, which leaves no seams.
	for i := 0.0; i < barSteps; i++ {
		p.Shape(canvas.Style{Fill: shade((i + 0.5) / barSteps)}, bar.Inset(0, 0, 0, i/barSteps*bar.Height()).Ring())
	}
	for _, v := range scale.RoundTicks(bar.Height() / yTickRoom) {
		y := bar.Max.Y - scale.share(v)*bar.Height()
		p.Line(canvas.Style{Stroke: Muted, Width: 0.8}, canvas.Point{X: bar.Max.X, Y: y}, canvas.Point{X: bar.Max.X + 3, Y: y})
		p.Text(canvas.Point{X: bar.Max.X + 6, Y: y}, TickLabel(v), Small(canvas.Left))
	}
	p.Text(canvas.Point{X: bar.Max.X + 50, Y: bar.Centre().Y}, scale.Label, canvas.Font{Size: 12, Color: Muted, Align: canvas.Centre, Upwards: true})
}

// shade darkens steadily from 0 to 1, so that it also reads in grey.
func shade(share float64) canvas.Color {
	stops := [...]uint32{0xf6f3c6, 0xa9dcb0, 0x45b0b8, 0x2a6cab, 0x1b2563}
	at := min(max(share, 0), 1) * float64(len(stops)-1)
	i := min(int(at), len(stops)-2)
	return canvas.Mix(canvas.RGB(stops[i]), canvas.RGB(stops[i+1]), at-float64(i))
}
