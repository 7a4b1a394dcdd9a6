package render

import (
	"fmt"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/draw/canvas"
	"github.com/obca/obca/internal/draw/chart"
	"github.com/obca/obca/internal/world"
)

// A still picture shows the moving obstacles at up to this many times after the start.
const snapshots = 5

func (f *figure) drawView(p *canvas.Picture, v *view) {
	if v.oblique {
		f.drawRoom(p, v)
	} else {
		v.DrawGrid(p)
	}
	p.Clipped(v.Area, func() {
		var obstacles [][][]canvas.Point
		zones := f.drawZones(p, v)
		if f.w.Dim == 3 {
			obstacles = f.drawInSpace(p, v)
		} else {
			obstacles = f.drawGround(p, v)
			f.drawMotions(p, v, nil)
		}
		for _, a := range f.actors {
			a.drawEnds(p, v, f.warning == "" && f.report.Violations == nil, f.animated)
		}
		f.drawContacts(p, v)
		if !f.animated {
			f.drawSnapshots(p, v)
		}
		if v.oblique || f.w.Dim == 2 {
			if f.warning != "" { // it stays with the scene when the figure is cropped
				drawBadge(p, canvas.Point{X: v.Area.Min.X + 8, Y: v.Area.Min.Y + 18}, f.warning, red)
			}
			for i, rings := range obstacles {
				v.labelShape(p, f.still[i].name, rings, chart.Ink)
			}
			f.labelZones(p, v, zones)
		}
	})
	if !v.oblique {
		v.DrawAxes(p, v.title)
	}
}

// drawGround returns the outlines of each still obstacle.
func (f *figure) drawGround(p *canvas.Picture, v *view) [][][]canvas.Point {
	if f.grid != nil {
		f.drawMap(p, v)
	}
	outlines := make([][][]canvas.Point, len(f.still))
	f.drawRanged(p, v, outlines)
	f.drawSensed(p, v)
	for i, o := range f.still {
		if o.ranged {
			continue
		}
		outlines[i] = o.rings(v, geom.Identity())
		drawRings(p, solidStyle(), outlines[i])
		v.solid = append(v.solid, outlines[i]...)
	}
	if f.w.Bounded {
		p.Shape(boundsStyle(), canvas.Rect{Min: v.point(f.w.Min), Max: v.point(f.w.Max)}.Ring())
	}
	return outlines
}

// drawMotions leaves out a fleet's footprints, which would hide its paths.
func (f *figure) drawMotions(p *canvas.Picture, v *view, hidden func(geom.Vec) bool) {
	for _, a := range f.actors {
		a.drawMotion(p, v, !f.animated && len(f.actors) == 1, hidden)
	}
}

// drawContacts marks every contact, and shows the vehicle at the worst few.
func (f *figure) drawContacts(p *canvas.Picture, v *view) {
	const described = 3
	contacts := slices.SortedStableFunc(slices.Values(f.report.Contacts), byClearance)
	for i, c := range contacts {
		at := v.point(f.contactPoint(c))
		for _, a := range f.actors {
			involved := a.name == c.Vehicle || a.name == c.Obstacle
			if involved && i < described && a.motion != nil && !f.animated {
				a.drawVehicle(p, v, a.at(c.Time).poses, tinted(red, 0.08, 1.3))
			}
		}
		ring := canvas.Circle(at, 6)
		p.Shape(tinted(red, 0.3, 1.6), ring)
		if text := metres(c.Clearance); i < described {
			if f.hasMotion() {
				text += fmt.Sprintf(" at %.1f s", c.Time)
			}
			v.labelBeside(p, text, [][]canvas.Point{ring}, red)
		}
	}
}

// drawSnapshots shows each moving obstacle at a few round times, and marks those times on the path.
func (f *figure) drawSnapshots(p *canvas.Picture, v *view) {
	times := []float64{0}
	if duration := f.duration(); len(f.moving) > 0 && duration > 0 {
		for step := chart.RoundStep(duration / (snapshots + 1)); float64(len(times))*step <= duration; {
			t := float64(len(times)) * step
			if times = append(times, t); len(f.actors) == 1 {
				dot := canvas.Circle(v.point(f.actors[0].at(t).position()), 3.2)
				p.Shape(canvas.Style{Fill: chart.White, Stroke: purple, Width: 1.6}, dot)
				v.labelBeside(p, fmt.Sprintf("%.4g s", t), [][]canvas.Point{dot}, chart.Ink)
			}
		}
	}
	for _, o := range f.moving {
		f.drawTrail(p, v, o, times)
	}
}

func (f *figure) drawTrail(p *canvas.Picture, v *view, o solid, times []float64) {
	const trailPoints = 100
	last := times[len(times)-1]
	if !f.hasMotion() {
		last = o.motion.Waypoints[len(o.motion.Waypoints)-1].T
	}
	var trail []canvas.Point
	for i := range trailPoints + 1 {
		trail = append(trail, canvas.Around(slices.Concat(o.rings(v, o.motion.Pose(last*float64(i)/trailPoints))...)).Centre())
	}
	p.Line(dashed(purple, 1), trail...)
	drawArrows(p, trail, canvas.Fade(purple, 0.7))
	v.reserveLine(trail)
	name := o.name
	for i := 0; i < len(times); i++ {
		from, pose, style := times[i], o.motion.Pose(times[i]), tinted(purple, 0.1, 0.8)
		if i == 0 {
			style = movingStyle()
		}
		text := fmt.Sprintf("%.4g s", from)
		for i+1 < len(times) && o.motion.Pose(times[i+1]) == pose {
			i++
			text = fmt.Sprintf("%.4g–%.4g s", from, times[i])
		}
		rings := o.rings(v, pose)
		drawRings(p, style, rings)
		if name != "" && canvas.Around(slices.Concat(rings...)).Meets(v.Area) {
			text, name = name+", "+text, ""
		}
		v.labelShape(p, text, rings, purple)
	}
}

// drawInstant draws what moves in an animation.
func (f *figure) drawInstant(p *canvas.Picture, v *view, t float64) {
	for _, o := range f.moving {
		rings := o.rings(v, o.motion.Pose(t))
		drawRings(p, movingStyle(), rings)
		v.labelMoving(p, o.name, rings, purple)
	}
	poses := f.posesAt(t)
	for i, a := range f.actors {
		now := a.at(t)
		c := a.tint(now.reverse)
		if contact, found := world.NearestAmong(f.worlds, poses, i, t, 0); found {
			c = red
			p.Shape(tinted(red, 0.3, 1.6), canvas.Circle(v.point(contact.OnB), 6))
		}
		rings := a.drawVehicle(p, v, now.poses, tinted(c, 0.4, 1.8))
		a.drawChassis(p, v, now, canvas.Mix(c, chart.Ink, 0.4))
		v.labelMoving(p, a.name, rings, chart.Ink)
	}
}
