package chart

import (
	"math"
	"strings"
	"testing"

	"github.com/obca/obca/internal/draw/canvas"
)

func TestTicks(t *testing.T) {
	for want, axis := range map[string]Axis{
		"−0.2 0 0.2 0.4 0.6":   {Min: -0.3, Max: 0.6},
		"691200 691205 691210": {Min: 691198, Max: 691211},
		"1 2 5 10 20":          {Log: true, Min: 0.8, Max: 30},
		"0.1 1 10 100 1000":    {Log: true, Min: 0.1, Max: 1000},
		"4 6 8":                {Log: true, Min: 3, Max: 9},
		"7 9":                  {Min: 0, Max: 10, Ticks: []float64{7, 9}},
	} {
		var labels []string
		for _, tick := range axis.RoundTicks(5) {
			labels = append(labels, TickLabel(tick))
		}
		if got := strings.Join(labels, " "); got != want {
			t.Errorf("%+v has the ticks %s, want %s", axis, got, want)
		}
	}
}

func TestLogAxisPutsTheGeometricMeanInTheMiddle(t *testing.T) {
	plot := Lines{X: Axis{Log: true}, Y: Axis{Log: true}, Series: []Series{{X: []float64{1, 10, 100}, Y: []float64{4, 0, 400}}}}
	f := plot.Draw(canvas.New(400, 300), canvas.Box(0, 0, 400, 300))
	if got, want := f.At(10, 40), f.Area.Centre(); math.Hypot(got.X-want.X, got.Y-want.Y) > 1e-9 {
		t.Errorf("(10, 40) lies at %v, want %v", got, want)
	}
}

func TestHeatMapColoursItsCells(t *testing.T) {
	p := canvas.New(400, 300)
	f := HeatMap{Columns: []float64{1, 2}, Rows: []float64{10, 20}, Values: [][]float64{{1, 10}, {100, math.NaN()}}, Value: Axis{Log: true}}.Draw(p, canvas.Box(0, 0, 400, 300))
	img := p.Image(1)
	for _, c := range []struct {
		x, y float64
		want canvas.Color
	}{{1, 10, shade(0)}, {2, 10, shade(0.5)}, {1, 20, shade(1)}, {2.4, 20, White}} {
		at := f.At(c.x, c.y)
		if got := canvas.Color(img.RGBAAt(int(at.X), int(at.Y))); got != c.want {
			t.Errorf("the cell at (%v, %v) is %v, want %v", c.x, c.y, got, c.want)
		}
	}
}

func TestDegenerateDataStillDraws(t *testing.T) {
	flat := Series{Name: strings.Repeat("long name ", 6), X: []float64{3, 3}, Y: []float64{math.NaN(), 5}, Marks: true}
	var b strings.Builder
	err := Write(&b, "svg", "Odd data", 2, Lines{}, HeatMap{}, Lines{Title: "Flat", Series: []Series{flat, flat}}, HeatMap{Columns: []float64{1}, Rows: []float64{1}, Values: [][]float64{{2}}})
	if svg := b.String(); err != nil || strings.Contains(svg, "NaN") || strings.Contains(svg, "Inf") || strings.Count(svg, flat.Name) != 2 {
		t.Errorf("%v\n%s", err, svg)
	}
}
