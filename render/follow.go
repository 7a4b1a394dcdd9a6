package render

import (
	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/draw/canvas"
)

func followStyle() canvas.Style { return dashed(teal, 1.6) }

// drawLine draws the line to follow in its corridor, with arrows along it, and the track of a led point that is not the reference point.
func (a *actor) drawLine(p *canvas.Picture, v *view) {
	const arrowEvery, arrowPixels, mostArrows = 90, 5, 200 // pixels, but for the last
	f := a.w.Follow
	if f.Line == nil {
		return
	}
	points := v.points(geom.Identity(), f.Line.Points)
	if f.IsRule() {
		p.Line(line(canvas.Fade(teal, 0.13), min(2*f.Within*v.scale, 1e4)), points...)
	}
	p.Line(followStyle(), points...)
	size, spacing := arrowPixels/v.scale, max(arrowEvery/v.scale, f.Line.Length()/mostArrows)
	for place := spacing / 2; place < f.Line.Length(); place += spacing {
		tip := f.Line.At(place)
		back := f.Line.At(place - size).Sub(tip).Unit().Scale(size)
		side := geom.Vec{X: -back.Y, Y: back.X}.Scale(0.7)
		p.Line(line(teal, 1.6), v.point(tip.Add(back).Add(side)), v.point(tip), v.point(tip.Add(back).Sub(side)))
	}
	if a.motion != nil && f.Point != (geom.Vec{}) {
		var track []canvas.Point
		for _, s := range a.motion.samples {
			track = append(track, v.point(s.poses[0].Apply(f.Point)))
		}
		p.Line(line(teal, 0.8), track...)
	}
}
