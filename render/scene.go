package render

import (
	"fmt"
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/draw/canvas"
	"github.com/obca/obca/internal/draw/chart"
)

const (
	footprintGap   = 0.3 // of the vehicle's reach
	leastGapPixels = 26
	arrowGapPixels = 150
	// A still picture shows the moving obstacles at up to this many times after the start.
	snapshots = 5
)

func (f *figure) drawView(p *canvas.Picture, v *view) {
	if v.oblique {
		f.drawRoom(p, v)
	} else {
		v.DrawGrid(p)
	}
	p.Clipped(v.Area, func() {
		var obstacles [][][]canvas.Point
		if f.w.Dim == 3 {
			obstacles = f.drawInSpace(p, v)
		} else {
			obstacles = f.drawGround(p, v)
			f.drawMotion(p, v, nil)
		}
		f.drawEnds(p, v)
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
	f.drawSensed(p, v)
	outlines := make([][][]canvas.Point, len(f.still))
	for i, o := range f.still {
		outlines[i] = o.rings(v, geom.Identity())
		drawRings(p, solidStyle(), outlines[i])
		v.solid = append(v.solid, outlines[i]...)
	}
	if f.w.Bounded {
		p.Shape(boundsStyle(), canvas.Rect{Min: v.point(f.w.Min), Max: v.point(f.w.Max)}.Ring())
	}
	return outlines
}

// drawMotion draws the footprints and the path, leaving out the places for which hidden, if given, is true.
func (f *figure) drawMotion(p *canvas.Picture, v *view, hidden func(geom.Vec) bool) {
	p.Line(guessStyle(), v.points(geom.Identity(), f.guess)...)
	if f.motion == nil {
		return
	}
	shown := func(at geom.Vec) bool { return hidden == nil || !hidden(at) }
	if !f.animated {
		reach := slices.MaxFunc(f.w.Bodies, byReach).Reach
		for _, s := range f.motion.spaced(max(footprintGap*reach, leastGapPixels/v.scale)) {
			if c := gearColor(s.reverse); shown(s.position()) {
				f.drawVehicle(p, v, s.poses, canvas.Style{Fill: canvas.Fade(c, 0.035), Stroke: canvas.Fade(c, 0.5), Width: 0.8})
			}
		}
	}
	for _, leg := range f.motion.legs() {
		for b := range f.bodies {
			style, points := f.pathStyle(leg[0].reverse), make([]canvas.Point, len(leg))
			for i, s := range leg {
				if points[i] = v.point(s.poses[b].T); !shown(s.poses[b].T) {
					points[i].X = math.NaN()
				}
			}
			if b > 0 {
				style.Width /= 2
			} else {
				drawArrows(p, points, style.Stroke)
			}
			p.Line(style, points...)
			v.reserveLine(points)
		}
	}
}

// drawArrows spreads arrowheads evenly along a line.
func drawArrows(p *canvas.Picture, points []canvas.Point, c canvas.Color) {
	const size = 6
	along := make([]float64, len(points))
	for i, b := range points[1:] {
		along[i+1] = along[i]
		if step := math.Hypot(b.X-points[i].X, b.Y-points[i].Y); step < 1e4 {
			along[i+1] += step
		}
	}
	total := along[len(along)-1]
	for k, count := 0.5, math.Ceil(total/arrowGapPixels); total > 5*size && k < count; k++ {
		i, _ := slices.BinarySearch(along, total*k/count)
		at, step := points[i], along[i]-along[i-1]
		dx, dy := size*(at.X-points[i-1].X)/step, size*(at.Y-points[i-1].Y)/step
		p.Shape(canvas.Style{Fill: c}, []canvas.Point{
			{X: at.X + dx, Y: at.Y + dy}, {X: at.X - dx + 0.8*dy, Y: at.Y - dy - 0.8*dx},
			{X: at.X - dx/2, Y: at.Y - dy/2}, {X: at.X - dx - 0.8*dy, Y: at.Y - dy + 0.8*dx},
		})
	}
}

// drawVehicle returns the outlines that it drew.
func (f *figure) drawVehicle(p *canvas.Picture, v *view, poses []geom.Pose, style canvas.Style) [][]canvas.Point {
	var rings [][]canvas.Point
	for b, body := range f.bodies {
		rings = append(rings, body.rings(v, poses[b])...)
	}
	drawRings(p, style, rings)
	return rings
}

// drawChassis marks the reference point, and draws the wheels and hitches if they are large enough to make out.
func (f *figure) drawChassis(p *canvas.Picture, v *view, at sample, c canvas.Color) {
	const leastPixels = 9
	p.Shape(canvas.Style{Fill: c}, canvas.Circle(v.point(at.position()), min(2.8, max(1, 0.12*v.scale*f.w.Bodies[0].Reach))))
	size := f.chassis.Front.Hi.Sub(f.chassis.Front.Lo)
	pixels := min(size.X, size.Y) * v.scale
	if pixels < leastPixels {
		return
	}
	frames := f.chassis.Frames(at.state, at.poses)
	for _, fitting := range f.chassis.Fittings {
		if points := v.points(frames[fitting.Frame], fitting.Points); fitting.Solid {
			p.Shape(canvas.Style{Fill: canvas.Fade(c, 0.75)}, points)
		} else {
			p.Line(line(c, min(pixels/20, 1.4)), points...)
		}
	}
}

func (f *figure) drawEnds(p *canvas.Picture, v *view) {
	f.drawRoute(p, v)
	taken := f.places(f.w.Targets())[f.goalTaken()]
	goal := sample{state: taken.State, poses: taken.poses}
	if f.motion != nil && f.warning == "" && f.report.Violations == nil { // the goal may leave some of the pose open
		goal = f.motion.samples[len(f.motion.samples)-1]
	}
	startRings := f.drawVehicle(p, v, f.start.poses, startStyle())
	f.drawChassis(p, v, f.start, chart.Ink)
	goalRings := f.drawVehicle(p, v, goal.poses, goalStyle())
	f.drawChassis(p, v, goal, green)
	label := v.labelShape
	if f.w.Dim == 3 {
		label = v.labelBeside
	}
	label(p, "start", startRings, chart.Ink)
	label(p, "goal", goalRings, canvas.Mix(green, chart.Ink, 0.25))
}

// drawContacts marks every contact, and shows the vehicle at the worst few.
func (f *figure) drawContacts(p *canvas.Picture, v *view) {
	const described = 3
	contacts := slices.SortedStableFunc(slices.Values(f.report.Contacts), byClearance)
	for i, c := range contacts {
		at := v.point(f.contactPoint(c))
		if i < described && f.motion != nil && !f.animated {
			f.drawVehicle(p, v, f.motion.at(min(c.Time, f.motion.path.Duration())).poses, tinted(red, 0.08, 1.3))
		}
		ring := canvas.Circle(at, 6)
		p.Shape(tinted(red, 0.3, 1.6), ring)
		if text := metres(c.Clearance); i < described {
			if f.motion != nil {
				text += fmt.Sprintf(" at %.1f s", c.Time)
			}
			v.labelBeside(p, text, [][]canvas.Point{ring}, red)
		}
	}
}

// drawSnapshots shows each moving obstacle at a few round times, and marks those times on the path.
func (f *figure) drawSnapshots(p *canvas.Picture, v *view) {
	times := []float64{0}
	if f.motion != nil && len(f.moving) > 0 && f.motion.path.Duration() > 0 {
		for step := chart.RoundStep(f.motion.path.Duration() / (snapshots + 1)); float64(len(times))*step <= f.motion.path.Duration(); {
			t := float64(len(times)) * step
			dot := canvas.Circle(v.point(f.motion.at(t).position()), 3.2)
			p.Shape(canvas.Style{Fill: chart.White, Stroke: purple, Width: 1.6}, dot)
			v.labelBeside(p, fmt.Sprintf("%.4g s", t), [][]canvas.Point{dot}, chart.Ink)
			times = append(times, t)
		}
	}
	for _, o := range f.moving {
		f.drawTrail(p, v, o, times)
	}
}

func (f *figure) drawTrail(p *canvas.Picture, v *view, o solid, times []float64) {
	const trailPoints = 100
	last := times[len(times)-1]
	if f.motion == nil {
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
func (f *figure) drawInstant(p *canvas.Picture, v *view, now sample) {
	for _, o := range f.moving {
		rings := o.rings(v, o.motion.Pose(now.t))
		drawRings(p, movingStyle(), rings)
		// The name keeps one place on its obstacle, since the best place would jump from frame to frame.
		font, box := note(purple), canvas.Around(slices.Concat(rings...))
		name, at := font.Fit(o.name, longestLabel), box.Centre()
		if box.Width() < font.Width(name) {
			at.Y = box.Min.Y - labelHeight/2
		}
		if v.Area.Holds(labelBox(at, font.Width(name))) {
			p.Text(at, name, font)
		}
	}
	c := gearColor(now.reverse)
	if contact, found := f.w.Exact.Nearest(f.w.Bodies, now.poses, now.t, 0); found {
		c = red
		p.Shape(tinted(red, 0.3, 1.6), canvas.Circle(v.point(contact.OnB), 6))
	}
	f.drawVehicle(p, v, now.poses, tinted(c, 0.4, 1.8))
	f.drawChassis(p, v, now, canvas.Mix(c, chart.Ink, 0.4))
}
