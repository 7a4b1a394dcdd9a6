package render

import (
	"fmt"
	"math"

	"github.com/obca/obca/internal/draw/canvas"
	"github.com/obca/obca/internal/draw/chart"
)

// An animation runs in real time, or as many times faster as keeps it within its frames.
const (
	frameSeconds, holdSeconds = 0.06, 1.5
	mostFrames                = 200
)

func (f *figure) animation() canvas.Animation {
	if f.duration() == 0 {
		return canvas.Animation{Still: f.draw().Picture, Frames: 1, Hold: holdSeconds, Overlay: func(int, *canvas.Picture) {}}
	}
	f.animated = true
	still, duration := f.draw(), f.duration()
	pace := math.Ceil(duration / (frameSeconds * mostFrames))
	steps := max(math.Ceil(duration/(pace*frameSeconds)), 1)
	overlay := func(frame int, p *canvas.Picture) {
		now := duration * float64(frame) / steps
		for _, v := range still.views {
			p.Clipped(v.Area, func() { f.drawInstant(p, v, now) })
		}
		for _, plot := range still.plots {
			p.Line(line(chart.Ink, 1), plot.At(now, plot.Y.Min), plot.At(now, plot.Y.Max))
		}
		clock := fmt.Sprintf("%.1f s", now)
		if pace > 1 {
			clock += fmt.Sprintf(" (×%g)", pace)
		}
		p.Text(canvas.Point{X: pageWidth - pagePad - chart.RightRoom, Y: pagePad + 10}, clock, canvas.Font{Size: 16, Color: chart.Ink, Align: canvas.Right})
	}
	return canvas.Animation{Still: still.Picture, Frames: int(steps) + 1, Seconds: frameSeconds, Hold: holdSeconds, Overlay: overlay}
}
