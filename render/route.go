package render

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/draw/canvas"
	"github.com/obca/obca/internal/draw/chart"
	"github.com/obca/obca/internal/verify"
	"github.com/obca/obca/internal/world"
)

// mostNumbered is how many via points, and how many goals, get a label.
const mostNumbered = 12

// place is a via point or a goal, with the vehicle's poses there.
type place struct {
	world.Target
	poses []geom.Pose
}

// goalTaken is the place among the world's Targets of the one that the motion ends at, or else 0.
func (a *actor) goalTaken() int {
	if a.motion == nil {
		return 0
	}
	return verify.NearestGoal(a.w, a.motion.samples[len(a.motion.samples)-1].state)
}

// places puts the vehicle at targets. A part of the position that is free is taken from the motion, or else from the start.
func (a *actor) places(targets []world.Target) (places []place) {
	e := a.w.System.Evaluator()
	for _, t := range targets {
		x, near := slices.Clone(t.State), a.w.Start
		if a.motion != nil && slices.ContainsFunc(a.w.Position, func(i int) bool { return t.Free[i] }) {
			near = slices.MinFunc(a.motion.samples, func(one, other sample) int {
				return cmp.Compare(verify.Miss(a.w, &t, one.state), verify.Miss(a.w, &t, other.state))
			}).state
		}
		for _, i := range a.w.Position {
			if t.Free[i] {
				x[i] = near[i]
			}
		}
		places = append(places, place{t, posesOf(a.w, e, x)})
	}
	return places
}

// drawRoute draws the line to follow, the via points, every goal's region and approach, and the goals that are not taken.
func (a *actor) drawRoute(p *canvas.Picture, v *view) {
	a.drawLine(p, v)
	taken := a.goalTaken()
	for i, goal := range a.places(a.w.Targets()) {
		a.drawRegion(p, v, goal, regionStyle())
		if at := goal.poses[0]; goal.Approach != 0 {
			p.Line(dashed(green, 1.4), v.point(at.T), v.point(at.Apply(geom.Vec{X: -goal.Approach})))
		}
		if i == taken {
			continue
		}
		if rings := a.drawVehicle(p, v, goal.poses, otherGoalStyle()); len(a.w.Goals) <= mostNumbered {
			v.labelShape(p, fmt.Sprintf("goals[%d]", i), rings, canvas.Mix(green, chart.Ink, 0.25))
		}
	}
	for i, via := range a.places(a.w.Via) {
		const headingPixels = 16
		at := via.poses[0]
		a.drawRegion(p, v, via, canvas.Style{Fill: canvas.Fade(teal, 0.12), Stroke: teal, Width: 1, Dash: 3})
		if yaw := a.w.Yaw(); yaw >= 0 && !via.Free[yaw] {
			p.Line(line(teal, 2), v.point(at.T), v.point(at.Apply(geom.Vec{X: headingPixels / v.scale})))
		}
		dot := canvas.Circle(v.point(at.T), 4)
		if p.Shape(viaStyle(), dot); len(a.w.Via) <= mostNumbered {
			v.labelBeside(p, fmt.Sprintf("via %d", i+1), [][]canvas.Point{dot}, teal)
		}
	}
}

// drawRegion draws a disc or a rectangle for the positions, and a fan for the headings.
func (a *actor) drawRegion(p *canvas.Picture, v *view, at place, style canvas.Style) {
	const rays = 24
	t, pose := at.Tolerance, at.poses[0]
	if t.Position > 0 {
		p.Shape(style, canvas.Circle(v.point(pose.T), t.Position*v.scale))
	}
	if at.IsRectangle() {
		p.Shape(style, v.points(pose, []geom.Vec{{X: t.Along, Y: t.Across}, {X: -t.Along, Y: t.Across}, {X: -t.Along, Y: -t.Across}, {X: t.Along, Y: -t.Across}}))
	}
	if t.Yaw > 0 {
		fan := []geom.Vec{{}}
		for i := range rays + 1 {
			sin, cos := math.Sincos(min(t.Yaw, math.Pi) * (2*float64(i)/rays - 1))
			fan = append(fan, geom.Vec{X: cos, Y: sin}.Scale(t.Position+a.w.Bodies[0].Reach/2))
		}
		p.Shape(style, v.points(pose, fan))
	}
}
