package render

import (
	"math"
	"slices"

	"github.com/obca/obca/internal/draw/canvas"
)

const (
	longestLabel = 190 // pixels
	labelHeight  = 14
	// A crowded scene stops getting labels after this many.
	mostLabels = 60
)

// reserveLine keeps labels off a finely sampled line, where there is room elsewhere.
func (v *view) reserveLine(points []canvas.Point) { v.busy = append(v.busy, points...) }

// labelShape writes a text as deep inside the visible part of a shape as it can, or else beside it.
func (v *view) labelShape(p *canvas.Picture, text string, rings [][]canvas.Point, c canvas.Color) {
	const tries = 11 // along each side of a ring's box
	if text == "" || len(v.taken) >= mostLabels {
		return
	}
	font := note(c)
	text = font.Fit(text, longestLabel)
	width, best, bestScore := font.Width(text), canvas.Rect{}, math.Inf(-1)
	overhang := 2.0
	if v.oblique { // beside a shape there is mostly another one
		overhang = width / 2
	}
	for _, ring := range rings {
		ring = v.Area.Cut(ring)
		box := canvas.Around(ring)
		for i := 0; i < tries*tries && box.Width() >= width-2*overhang; i++ {
			across, down := (float64(i%tries)+0.5)/tries, (float64(i/tries)+0.5)/tries
			place := labelBox(canvas.Point{X: box.Min.X + across*box.Width(), Y: box.Min.Y + down*box.Height()}, width)
			room := math.Inf(1)
			for _, corner := range place.Ring() {
				room = min(room, depthInside(ring, corner))
			}
			score := room - 4*math.Hypot(across-0.5, down-0.5)
			if room <= -overhang || score <= bestScore || !v.isFree(place) {
				continue
			}
			if v.isBusy(place) {
				score -= v.Area.Width()
			}
			if score > bestScore {
				best, bestScore = place, score
			}
		}
	}
	if !math.IsInf(bestScore, -1) {
		v.taken = append(v.taken, best)
		p.Text(best.Centre(), text, font)
	} else {
		v.labelBeside(p, text, rings, c)
	}
}

// labelBeside writes a text on the quietest side of the visible part of a shape, or not at all if every side is taken.
func (v *view) labelBeside(p *canvas.Picture, text string, rings [][]canvas.Point, c canvas.Color) {
	var visible []canvas.Point
	for _, ring := range rings {
		visible = append(visible, v.Area.Cut(ring)...)
	}
	if len(visible) == 0 {
		return
	}
	font, box := note(c), canvas.Around(visible)
	width, centre := font.Width(text), box.Centre()
	sides := []canvas.Rect{
		labelBox(canvas.Point{X: centre.X, Y: box.Min.Y - 10}, width), labelBox(canvas.Point{X: centre.X, Y: box.Max.Y + 10}, width),
		labelBox(canvas.Point{X: box.Max.X + width/2 + 6, Y: centre.Y}, width), labelBox(canvas.Point{X: box.Min.X - width/2 - 6, Y: centre.Y}, width),
	}
	if sides = slices.DeleteFunc(sides, func(r canvas.Rect) bool { return !v.isFree(r) }); len(sides) == 0 {
		return
	}
	quiet := slices.IndexFunc(sides, func(r canvas.Rect) bool { return !v.isBusy(r) && !v.isSolid(r.Centre()) })
	if quiet < 0 {
		quiet = slices.IndexFunc(sides, func(r canvas.Rect) bool { return !v.isBusy(r) })
	}
	best := sides[max(quiet, 0)]
	v.taken = append(v.taken, best)
	p.Text(best.Centre(), text, font)
}

// labelMoving keeps a text in one place on its shape, since the best place would jump from frame to frame.
func (v *view) labelMoving(p *canvas.Picture, text string, rings [][]canvas.Point, c canvas.Color) {
	font, box := note(c), canvas.Around(slices.Concat(rings...))
	text, at := font.Fit(text, longestLabel), box.Centre()
	if box.Width() < font.Width(text) {
		at.Y = box.Min.Y - labelHeight/2
	}
	if v.Area.Holds(labelBox(at, font.Width(text))) {
		p.Text(at, text, font)
	}
}

func labelBox(centre canvas.Point, width float64) canvas.Rect {
	return canvas.Box(centre.X-width/2-2, centre.Y-labelHeight/2, width+4, labelHeight)
}

func (v *view) isFree(r canvas.Rect) bool {
	return v.Area.Holds(r) && !slices.ContainsFunc(v.taken, r.Meets)
}

func (v *view) isBusy(r canvas.Rect) bool {
	r = r.Inset(-2, -2, -2, -2)
	return slices.ContainsFunc(v.busy, func(p canvas.Point) bool { return r.Meets(canvas.Rect{Min: p, Max: p}) })
}

func (v *view) isSolid(p canvas.Point) bool {
	return slices.ContainsFunc(v.solid, func(ring []canvas.Point) bool { return depthInside(ring, p) > 0 })
}

// depthInside is the distance from a point to a ring, negative outside it.
func depthInside(ring []canvas.Point, p canvas.Point) float64 {
	square, sign := math.Inf(1), -1.0
	for i, a := range ring {
		b := ring[(i+1)%len(ring)]
		ex, ey, px, py := b.X-a.X, b.Y-a.Y, p.X-a.X, p.Y-a.Y
		if (a.Y > p.Y) != (b.Y > p.Y) && px < py/ey*ex {
			sign = -sign
		}
		share := min(max((px*ex+py*ey)/(ex*ex+ey*ey+1e-12), 0), 1)
		px, py = px-share*ex, py-share*ey
		square = min(square, px*px+py*py)
	}
	return sign * math.Sqrt(square)
}
