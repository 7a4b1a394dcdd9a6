package chart

import "github.com/obca/obca/internal/draw/canvas"

// The room around a frame for its title, ticks and labels.
const (
	LeftRoom   = 54
	TopRoom    = 24
	RightRoom  = 10
	BottomRoom = 38
)

// The least distances between ticks.
const xTickRoom, yTickRoom = 52, 26

// Frame is an area of a picture with axes, whose ranges are set.
type Frame struct {
	Area canvas.Rect
	X, Y Axis
}

// Inside returns the area for a frame that, with its title and labels, fills the box.
func Inside(box canvas.Rect) canvas.Rect { return box.Inset(LeftRoom, TopRoom, RightRoom, BottomRoom) }

// At places a pair of values on the picture.
func (f Frame) At(x, y float64) canvas.Point {
	return canvas.Point{X: f.Area.Min.X + f.X.share(x)*f.Area.Width(), Y: f.Area.Max.Y - f.Y.share(y)*f.Area.Height()}
}

func (f Frame) ticks() (x, y []float64) {
	return f.X.RoundTicks(f.Area.Width() / xTickRoom), f.Y.RoundTicks(f.Area.Height() / yTickRoom)
}

// DrawGrid draws a faint line at each tick.
func (f Frame) DrawGrid(p *canvas.Picture) {
	line := canvas.Style{Stroke: Faint, Width: 0.7}
	xs, ys := f.ticks()
	for _, x := range xs {
		p.Line(line, f.At(x, f.Y.Min), f.At(x, f.Y.Max))
	}
	for _, y := range ys {
		p.Line(line, f.At(f.X.Min, y), f.At(f.X.Max, y))
	}
}

// DrawAxes draws the border, the ticks, the labels and a title.
func (f Frame) DrawAxes(p *canvas.Picture, title string) {
	line := canvas.Style{Stroke: canvas.Mix(Muted, White, 0.35), Width: 0.8}
	p.Shape(line, f.Area.Ring())
	xs, ys := f.ticks()
	for _, x := range xs {
		at := f.At(x, f.Y.Min)
		p.Line(line, at, canvas.Point{X: at.X, Y: at.Y + 3.5})
		p.Text(canvas.Point{X: at.X, Y: at.Y + 13}, TickLabel(x), Small(canvas.Centre))
	}
	widest := 0.0
	for _, y := range ys {
		at := f.At(f.X.Min, y)
		p.Line(line, at, canvas.Point{X: at.X - 3.5, Y: at.Y})
		p.Text(canvas.Point{X: at.X - 7, Y: at.Y}, TickLabel(y), Small(canvas.Right))
		widest = max(widest, Small(canvas.Right).Width(TickLabel(y)))
	}
	label, centre := canvas.Font{Size: 12, Color: Muted, Align: canvas.Centre}, f.Area.Centre()
	p.Text(canvas.Point{X: centre.X, Y: f.Area.Max.Y + 30}, f.X.Label, label)
	label.Upwards = true
	p.Text(canvas.Point{X: f.Area.Min.X - max(widest, 16) - 19, Y: centre.Y}, f.Y.Label, label)
	DrawTitle(p, f.Area, title)
}

// DrawTitle writes a title above an area.
func DrawTitle(p *canvas.Picture, area canvas.Rect, title string) {
	f := titleFont()
	p.Text(canvas.Point{X: area.Min.X, Y: area.Min.Y - 12}, f.Fit(title, area.Width()), f)
}

func titleFont() canvas.Font { return canvas.Font{Size: 13, Color: Ink, Bold: true} }

// Small is the font of ticks and notes.
func Small(align canvas.Align) canvas.Font { return canvas.Font{Size: 11, Color: Muted, Align: align} }

// Key is one entry of a legend. It shows a patch if its style has a fill, and else a line.
type Key struct {
	Name  string
	Style canvas.Style
}

const keySample, keyGap = 20, 14

func (k Key) width() float64 { return keySample + Small(canvas.Left).Width(k.Name) + keyGap }

// DrawLegend draws the keys in a row.
func DrawLegend(p *canvas.Picture, at canvas.Point, align canvas.Align, keys []Key) {
	at.X -= float64(align) * legendWidth(keys)
	for _, k := range keys {
		if k.Style.Fill.A > 0 {
			p.Shape(k.Style, canvas.Box(at.X, at.Y-4.5, keySample-5, 9).Ring())
		} else {
			p.Line(k.Style, at, canvas.Point{X: at.X + keySample - 6, Y: at.Y})
		}
		p.Text(canvas.Point{X: at.X + keySample, Y: at.Y}, k.Name, Small(canvas.Left))
		at.X += k.width()
	}
}

func legendWidth(keys []Key) float64 {
	width := -float64(keyGap)
	for _, k := range keys {
		width += k.width()
	}
	return width
}
