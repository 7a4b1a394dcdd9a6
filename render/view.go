package render

import (
	"fmt"
	"math"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/draw/canvas"
	"github.com/obca/obca/internal/draw/chart"
	"github.com/obca/obca/internal/world/index"
)

var xAxis, yAxis, zAxis = geom.Vec{X: 1}, geom.Vec{Y: 1}, geom.Vec{Z: 1}

const (
	// The 3D view looks from this bearing, anticlockwise from +x, and this far above the horizon, in radians.
	azimuth, elevation = -2.25, 0.4
	// A curve is drawn to within this many pixels.
	smoothness = 0.05
	// Ticks are at least this far apart.
	tickPixels = 42
	// Beyond this many metres, ticks count from the local origin, which the axis label names.
	longestTick = 1e4
)

// view is a parallel projection of the local frame onto an area, at one scale in both directions.
type view struct {
	chart.Frame
	title      string
	right, up  geom.Vec
	centre     geom.Vec
	scale      float64 // pixels for each metre
	extent     index.Box
	tickOffset geom.Vec // from local coordinates to those on the ticks
	oblique    bool     // it is the 3D view

	taken []canvas.Rect    // by labels
	busy  []canvas.Point   // on the path
	solid [][]canvas.Point // the outlines of obstacles
}

func newView(area canvas.Rect, extent index.Box, origin, right, up geom.Vec) *view {
	size := extent.Hi.Sub(extent.Lo)
	across := func(d geom.Vec) float64 { return math.Abs(d.X)*size.X + math.Abs(d.Y)*size.Y + math.Abs(d.Z)*size.Z }
	v := &view{
		Frame: chart.Frame{Area: area}, right: right, up: up, extent: extent, centre: extent.Lo.Add(size.Scale(0.5)),
		scale: min(area.Width()/across(right), area.Height()/across(up)),
	}
	if origin.Norm() < longestTick {
		v.tickOffset = origin
	}
	return v
}

// newFlatView has x to the right.
func newFlatView(title string, area canvas.Rect, extent index.Box, origin, up geom.Vec) *view {
	v := newView(area, extent, origin, xAxis, up)
	axis := func(d geom.Vec, pixels float64) chart.Axis {
		middle, half := d.Dot(v.centre.Add(v.tickOffset)), pixels/v.scale/2
		a := chart.Axis{Label: v.axisLabel(d, origin), Min: middle - half, Max: middle + half}
		a.Ticks = a.RoundTicks(pixels / tickPixels) // the same step on both axes, for a square grid
		return a
	}
	v.title, v.X, v.Y = title, axis(xAxis, area.Width()), axis(up, area.Height())
	// Walls are cut at the extent, which must lie beyond the area so that none seems to end.
	beyond := xAxis.Scale(area.Width()).Add(up.Scale(area.Height())).Scale(1 / v.scale)
	v.extent = index.Box{Lo: extent.Lo.Sub(beyond), Hi: extent.Hi.Add(beyond)}
	return v
}

func newSpaceView(area canvas.Rect, extent index.Box, origin geom.Vec) *view {
	const labelRoom = 38
	turn := geom.RPY(0, -elevation, azimuth) // its x points at the viewer
	v := newView(area.Inset(labelRoom, 4, labelRoom/2, labelRoom), extent, origin, turn.Y, turn.Z)
	v.oblique = true
	return v
}

func (v *view) axisLabel(d, origin geom.Vec) string {
	name := map[geom.Vec]string{xAxis: "x", yAxis: "y", zAxis: "z"}[d]
	switch offset := d.Dot(origin.Sub(v.tickOffset)); {
	case offset > 0:
		name += fmt.Sprintf(" − %.0f", offset)
	case offset < 0:
		name += fmt.Sprintf(" + %.0f", -offset)
	}
	return name + " (m)"
}

// towards points at the viewer.
func (v *view) towards() geom.Vec { return v.right.Cross(v.up) }

func (v *view) point(p geom.Vec) canvas.Point {
	p, middle := p.Sub(v.centre).Scale(v.scale), v.Area.Centre()
	return canvas.Point{X: middle.X + p.Dot(v.right), Y: middle.Y - p.Dot(v.up)}
}

func (v *view) points(at geom.Pose, points []geom.Vec) []canvas.Point {
	out := make([]canvas.Point, len(points))
	for i, p := range points {
		out[i] = v.point(at.Apply(p))
	}
	return out
}

// silhouette is the outline of a convex set.
func (v *view) silhouette(shape geom.Convex, at geom.Pose) []canvas.Point {
	return v.points(at, rim(shape, at.R.TMulVec(v.right), at.R.TMulVec(v.up), smoothness/v.scale))
}

// rim returns, in order, the set's farthest points in the directions of the plane of a and b. Between two of them it
// asks along their chord's normal, which finds a polytope's corners exactly and follows a curve to the tolerance.
func rim(shape geom.Convex, a, b geom.Vec, tolerance float64) []geom.Vec {
	const deepest = 10
	var points []geom.Vec
	var refine func(from, to geom.Vec, depth int)
	refine = func(from, to geom.Vec, depth int) {
		chord := to.Sub(from)
		if chord.Norm() <= tolerance {
			return
		}
		if normal := a.Scale(chord.Dot(b)).Sub(b.Scale(chord.Dot(a))); depth < deepest && normal.Norm() > 0 {
			if p := shape.Support(normal); p.Sub(from).Dot(normal) > tolerance*normal.Norm() {
				refine(from, p, depth+1)
				refine(p, to, depth+1)
				return
			}
		}
		points = append(points, to)
	}
	// The first directions are askew, so that they meet corners and not the faces of upright boxes.
	turn := geom.PlanarPose(0, 0, 0.1).R
	a, b = a.Scale(turn.X.X).Add(b.Scale(turn.X.Y)), a.Scale(turn.Y.X).Add(b.Scale(turn.Y.Y))
	ends := [5]geom.Vec{shape.Support(a), shape.Support(b), shape.Support(a.Scale(-1)), shape.Support(b.Scale(-1)), shape.Support(a)}
	for i := range 4 {
		refine(ends[i], ends[i+1], 0)
	}
	if len(points) == 0 {
		return ends[:1]
	}
	return points
}
