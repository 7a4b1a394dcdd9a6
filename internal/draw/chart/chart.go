package chart

import (
	"io"
	"math"

	"github.com/obca/obca/internal/draw/canvas"
)

// The colours that all figures share.
var (
	Ink   = canvas.Color{R: 0x1f, G: 0x29, B: 0x37, A: 255}
	Muted = canvas.Color{R: 0x5b, G: 0x65, B: 0x75, A: 255}
	Faint = canvas.Color{R: 0xe6, G: 0xe9, B: 0xee, A: 255}
	White = canvas.Color{R: 255, G: 255, B: 255, A: 255}
)

// Color returns the i-th of a cycle of colours that colour-blind readers can tell apart (Okabe and Ito).
func Color(i int) canvas.Color {
	cycle := [...]uint32{0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9}
	return canvas.RGB(cycle[i%len(cycle)])
}

// Distinct returns one of any number of dark colours, whose hues are a golden angle apart.
func Distinct(i int) canvas.Color {
	const firstHue, golden = 0.57, 0.381966 // in turns
	hue, chroma := firstHue+golden*float64(i), 0.3-0.06*float64(i/8%2)
	channel := func(peak, mean float64) uint8 { return uint8(255 * (mean + chroma*math.Cos(2*math.Pi*(hue-peak)))) }
	return canvas.Color{R: channel(0, 0.48), G: channel(1.0/3, 0.36), B: channel(2.0/3, 0.44), A: 255}
}

// Chart is a Lines or a HeatMap.
type Chart interface {
	// Draw fills the box, titles and labels included, and returns the area of the data.
	Draw(p *canvas.Picture, box canvas.Rect) Frame
}

// Write lays charts out in rows of so many columns, and encodes them as "svg" or "png".
func Write(w io.Writer, format, title string, columns int, charts ...Chart) error {
	const width, height, pad, heading = 540, 330, 16, 34
	columns = max(1, min(columns, len(charts)))
	rows, top := (len(charts)+columns-1)/columns, float64(pad)
	if title != "" {
		top += heading
	}
	p := canvas.New(float64(pad+columns*(width+pad)), top+float64(rows*(height+pad)))
	p.Title = title
	p.Text(canvas.Point{X: pad, Y: pad + 10}, title, canvas.Font{Size: 18, Color: Ink, Bold: true})
	for i, c := range charts {
		c.Draw(p, canvas.Box(float64(pad+i%columns*(width+pad)), top+float64(i/columns*(height+pad)), width, height))
	}
	return p.Write(w, format)
}
