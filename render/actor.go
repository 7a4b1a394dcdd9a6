package render

import (
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/draw/canvas"
	"github.com/obca/obca/internal/draw/chart"
	"github.com/obca/obca/internal/draw/chassis"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/scenario"
)

const (
	footprintGap   = 0.3 // of the vehicle's reach
	leastGapPixels = 26
	arrowGapPixels = 150
)

// actor is a vehicle of a figure. Only the members of a fleet have a name and a colour.
type actor struct {
	w       *world.World
	name    string
	color   canvas.Color
	bodies  []solid
	chassis *chassis.Chassis
	start   sample

	motion *motion // nil if there is none
	unsafe bool    // the motion is not a plan
	guess  []geom.Vec
}

func newActor(w *world.World, v scenario.Vehicle) (*actor, error) {
	a := &actor{w: w, chassis: chassis.New(w), start: sample{state: w.Start, poses: posesOf(w, w.System.Evaluator(), w.Start)}}
	for _, shape := range world.BodyShapes(v) {
		var body solid
		if err := body.add(shape, w.Dim, geom.Vec{}); err != nil {
			return nil, err
		}
		a.bodies = append(a.bodies, body)
	}
	return a, nil
}

// at is where the vehicle is at a time. It stands at its end, or without a motion at its start.
func (a *actor) at(t float64) sample {
	if a.motion == nil {
		return a.start
	}
	now := a.motion.at(min(t, a.motion.path.Duration()))
	now.reverse = a.motion.reverses(now.t)
	return now
}

// tint tells the members of a fleet apart, and the gears of a vehicle alone.
func (a *actor) tint(reverse bool) canvas.Color {
	switch {
	case a.name != "":
		return a.color
	case reverse:
		return orange
	}
	return blue
}

func (a *actor) pathStyle(reverse bool) canvas.Style {
	switch {
	case a.unsafe:
		return dashed(a.tint(reverse), 2.2)
	case a.name == "":
		return line(a.tint(reverse), 2.2)
	case reverse:
		return dashed(a.color, 1.5)
	}
	return line(a.color, 1.5)
}

// drawMotion draws the path, leaving out the places for which hidden, if given, is true.
func (a *actor) drawMotion(p *canvas.Picture, v *view, footprints bool, hidden func(geom.Vec) bool) {
	p.Line(guessStyle(), v.points(geom.Identity(), a.guess)...)
	if a.motion == nil {
		return
	}
	shown := func(at geom.Vec) bool { return hidden == nil || !hidden(at) }
	if footprints {
		reach := slices.MaxFunc(a.w.Bodies, byReach).Reach
		for _, s := range a.motion.spaced(max(footprintGap*reach, leastGapPixels/v.scale)) {
			if c := a.tint(s.reverse); shown(s.position()) {
				a.drawVehicle(p, v, s.poses, canvas.Style{Fill: canvas.Fade(c, 0.035), Stroke: canvas.Fade(c, 0.5), Width: 0.8})
			}
		}
	}
	for _, leg := range a.motion.legs() {
		for b := range a.bodies {
			style, points := a.pathStyle(leg[0].reverse), make([]canvas.Point, len(leg))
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
func (a *actor) drawVehicle(p *canvas.Picture, v *view, poses []geom.Pose, style canvas.Style) [][]canvas.Point {
	var rings [][]canvas.Point
	for b, body := range a.bodies {
		rings = append(rings, body.rings(v, poses[b])...)
	}
	drawRings(p, style, rings)
	return rings
}

// drawChassis marks the reference point, and draws the wheels and hitches if they are large enough to make out.
func (a *actor) drawChassis(p *canvas.Picture, v *view, at sample, c canvas.Color) {
	const leastPixels = 9
	p.Shape(canvas.Style{Fill: c}, canvas.Circle(v.point(at.position()), min(2.8, max(1, 0.12*v.scale*a.w.Bodies[0].Reach))))
	size := a.chassis.Front.Hi.Sub(a.chassis.Front.Lo)
	pixels := min(size.X, size.Y) * v.scale
	if pixels < leastPixels {
		return
	}
	frames := a.chassis.Frames(at.state, at.poses)
	for _, fitting := range a.chassis.Fittings {
		if points := v.points(frames[fitting.Frame], fitting.Points); fitting.Solid {
			p.Shape(canvas.Style{Fill: canvas.Fade(c, 0.75)}, points)
		} else {
			p.Line(line(c, min(pixels/20, 1.4)), points...)
		}
	}
}

// drawEnds takes the goal from the motion if that arrives, since the goal may leave some of the pose open.
func (a *actor) drawEnds(p *canvas.Picture, v *view, arrives, animated bool) {
	a.drawRoute(p, v)
	taken := a.places(a.w.Targets())[a.goalTaken()]
	goal := sample{state: taken.State, poses: taken.poses}
	if a.motion != nil && arrives {
		goal = a.motion.samples[len(a.motion.samples)-1]
	}
	label := v.labelShape
	if a.w.Dim == 3 {
		label = v.labelBeside
	}
	if a.name != "" {
		a.drawVehicle(p, v, a.start.poses, memberStartStyle(a.color))
		rings := a.drawVehicle(p, v, goal.poses, memberGoalStyle(a.color))
		a.drawChassis(p, v, goal, a.color)
		if !animated { // or else the name goes with the vehicle
			label(p, a.name, rings, canvas.Mix(a.color, chart.Ink, 0.25))
		}
		return
	}
	startRings := a.drawVehicle(p, v, a.start.poses, startStyle())
	a.drawChassis(p, v, a.start, chart.Ink)
	goalRings := a.drawVehicle(p, v, goal.poses, goalStyle())
	a.drawChassis(p, v, goal, green)
	label(p, "start", startRings, chart.Ink)
	label(p, "goal", goalRings, canvas.Mix(green, chart.Ink, 0.25))
}
