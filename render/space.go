package render

import (
	"cmp"
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/draw/canvas"
	"github.com/obca/obca/internal/draw/chart"
	"github.com/obca/obca/internal/world/index"
)

// drawRoom draws the floor and the two far walls of the 3D view, with their grid and ticks.
func (f *figure) drawRoom(p *canvas.Picture, v *view) {
	lo, hi := v.extent.Lo, v.extent.Hi
	grid, size := line(canvas.Mix(chart.Faint, chart.Muted, 0.08), 0.7), hi.Sub(lo)
	x, y, z := xAxis.Scale(size.X), yAxis.Scale(size.Y), zAxis.Scale(size.Z)
	for _, wall := range [][3]geom.Vec{{lo, x, y}, {lo.Add(x), y, z}, {lo.Add(y), x, z}} {
		corners := []geom.Vec{wall[0], wall[0].Add(wall[1]), wall[0].Add(wall[1]).Add(wall[2]), wall[0].Add(wall[2])}
		p.Shape(canvas.Style{Fill: canvas.Fade(chart.Faint, 0.3), Stroke: canvas.Mix(chart.Faint, chart.Muted, 0.35), Width: 0.8}, v.points(geom.Identity(), corners))
	}
	// Each axis has its ticks on an edge from start. Its grid lines run from there along first, and then along second.
	for _, a := range []struct {
		along, start, first, second geom.Vec
		outwards                    canvas.Point
	}{
		{xAxis, lo, y, z, canvas.Point{X: 0.45, Y: 0.9}},
		{yAxis, lo, x, z, canvas.Point{X: -0.9, Y: 0.45}},
		{zAxis, lo.Add(y), x, y.Scale(-1), canvas.Point{X: -1}},
	} {
		out := func(at geom.Vec, pixels float64) canvas.Point {
			on := v.point(at)
			return canvas.Point{X: on.X + pixels*a.outwards.X, Y: on.Y + pixels*a.outwards.Y}
		}
		from, length := a.along.Dot(lo.Add(v.tickOffset)), a.along.Dot(size)
		for _, tick := range (chart.Axis{Min: from, Max: from + length}).RoundTicks(length * v.scale / tickPixels) {
			at := a.start.Add(a.along.Scale(tick - from))
			p.Line(grid, v.points(geom.Identity(), []geom.Vec{at, at.Add(a.first), at.Add(a.first).Add(a.second)})...)
			p.Text(out(at, 12), chart.TickLabel(tick), chart.Small(canvas.Centre))
		}
		font := canvas.Font{Size: 12, Color: chart.Muted, Align: canvas.Centre, Upwards: a.along == zAxis}
		p.Text(out(a.start.Add(a.along.Scale(length/2)), 36), v.axisLabel(a.along, f.w.Origin), font)
	}
}

// drawInSpace draws the obstacles like tinted glass, with the motion behind them or in front as it lies.
// It returns the outlines of each still obstacle.
func (f *figure) drawInSpace(p *canvas.Picture, v *view) [][][]canvas.Point {
	var shapes []geom.Convex
	outlines := make([][][]canvas.Point, len(f.still))
	for i, o := range f.still {
		for _, shape := range o.convex {
			if shape = within(shape, v.extent); shape != nil {
				shapes, outlines[i] = append(shapes, shape), append(outlines[i], v.silhouette(shape, geom.Identity()))
			}
		}
	}
	towards := v.towards()
	depth := func(s geom.Convex) float64 { return s.Support(towards).Add(s.Support(towards.Scale(-1))).Dot(towards) }
	slices.SortStableFunc(shapes, func(a, b geom.Convex) int { return cmp.Compare(depth(a), depth(b)) })

	f.drawSensed(p, v)
	hidden := func(geom.Vec) bool { return false }
	if v.oblique {
		hidden = v.behind(shapes)
		for _, a := range f.actors {
			a.drawShadow(p, v)
		}
		f.drawMotions(p, v, func(at geom.Vec) bool { return !hidden(at) })
	}
	boxes := make([]index.Box, len(shapes))
	for i, shape := range shapes {
		boxes[i].Lo, boxes[i].Hi = geom.Bounds(shape, geom.Identity())
	}
	tree := index.Build(boxes)
	for i, shape := range shapes {
		drawGlass(p, v, shape, touching(shapes, tree, boxes[i], 0.01/v.scale))
	}
	f.drawMotions(p, v, hidden)
	return outlines
}

// behind returns a test of whether one of the shapes lies between a point and the viewer.
func (v *view) behind(shapes []geom.Convex) func(geom.Vec) bool {
	ray, err := geom.NewPolytope(3, []geom.Vec{{}, v.towards().Scale(v.extent.Hi.Sub(v.extent.Lo).Norm())}, 0)
	boxes := make([]canvas.Rect, len(shapes))
	for i, shape := range shapes {
		boxes[i] = canvas.Around(v.silhouette(shape, geom.Identity()))
	}
	return func(at geom.Vec) bool {
		on, pose := v.point(at), geom.Identity()
		pose.T = at
		for i, shape := range shapes {
			if err == nil && boxes[i].Meets(canvas.Rect{Min: on, Max: on}) && geom.SignedDistance(ray, pose, shape, geom.Identity()).Distance <= 0 {
				return true
			}
		}
		return false
	}
}

// drawShadow drops the path onto the floor, which tells its height from its depth.
func (a *actor) drawShadow(p *canvas.Picture, v *view) {
	floor := func(at geom.Vec) canvas.Point { return v.point(geom.Vec{X: at.X, Y: at.Y, Z: v.extent.Lo.Z}) }
	for _, end := range []geom.Vec{a.start.position(), a.places(a.w.Targets())[a.goalTaken()].poses[0].T} {
		p.Line(dashed(canvas.Fade(chart.Muted, 0.7), 0.8), v.point(end), floor(end))
	}
	if a.motion != nil {
		var shadow []canvas.Point
		for _, s := range a.motion.samples {
			shadow = append(shadow, floor(s.position()))
		}
		p.Line(line(canvas.Fade(chart.Muted, 0.3), 1.8), shadow...)
	}
}

// within cuts a sharp polytope to the box, since walls are often made much larger than their room.
// It returns nil for a shape outside the box.
func within(shape geom.Convex, box index.Box) geom.Convex {
	lo, hi := geom.Bounds(shape, geom.Identity())
	own := index.Box{Lo: lo, Hi: hi}
	if !own.Meets(&box) {
		return nil
	}
	if p, ok := shape.(*geom.Polytope); !ok || p.Radius() > 0 || box.Holds(&own) {
		return shape
	}
	a, b := slices.Clone(shape.Conic().A), slices.Clone(shape.Conic().B)
	for _, d := range []geom.Vec{xAxis, yAxis, zAxis} {
		a, b = append(a, d, d.Scale(-1)), append(b, d.Dot(box.Hi), -d.Dot(box.Lo))
	}
	if cut, err := geom.NewHalfspaces(3, a, b); err == nil {
		return cut
	}
	return shape
}

// drawGlass draws a polytope's near faces, each shaded by its slope, or a curved shape's outline and waist.
func drawGlass(p *canvas.Picture, v *view, shape geom.Convex, around union) {
	style := canvas.Style{Fill: canvas.Fade(slate, 0.2), Stroke: canvas.Fade(slate, 0.85), Width: 0.8}
	faces, light := v.nearFaces(shape, geom.Identity()), geom.Vec{X: -0.45, Y: 0.1, Z: 0.89}
	if faces == nil {
		drawRings(p, style, [][]canvas.Point{v.silhouette(shape, geom.Identity())})
		if v.oblique {
			p.Shape(line(canvas.Fade(slate, 0.45), 0.7), v.points(geom.Identity(), rim(shape, xAxis, yAxis, smoothness/v.scale)))
		}
	}
	for _, face := range faces {
		var rings [][]canvas.Point
		for _, piece := range around.open(face) {
			rings = append(rings, v.points(geom.Identity(), piece))
		}
		p.Shape(canvas.Style{Fill: canvas.Fade(canvas.Mix(slate, chart.White, 0.65*max(face.normal.Dot(light), 0)), 0.42)}, rings...)
		for _, edge := range around.creases(face) {
			p.Line(line(style.Stroke, style.Width), v.points(geom.Identity(), edge)...)
		}
	}
}

func mean(points []geom.Vec) geom.Vec {
	var sum geom.Vec
	for _, p := range points {
		sum = sum.Add(p)
	}
	return sum.Scale(1 / float64(len(points)))
}

type face struct {
	normal  geom.Vec
	corners []geom.Vec // in order
}

// nearFaces returns, in the local frame, the faces that a sharp polytope turns to the 3D view, and else nil.
func (v *view) nearFaces(shape geom.Convex, at geom.Pose) []face {
	polytope, ok := shape.(*geom.Polytope)
	if !v.oblique || !ok || polytope.Radius() > 0 || len(polytope.Vertices()) < 4 {
		return nil
	}
	var faces []face
	planes := polytope.Conic()
	for i, normal := range planes.A {
		f := face{normal: at.R.MulVec(normal)}
		if f.normal.Dot(v.towards()) <= 0 {
			continue
		}
		for _, vertex := range polytope.Vertices() {
			if planes.B[i]-normal.Dot(vertex) < smoothness/v.scale {
				f.corners = append(f.corners, at.Apply(vertex))
			}
		}
		centre := mean(f.corners)
		bearing := func(p geom.Vec) float64 { return math.Atan2(p.Sub(centre).Dot(v.up), p.Sub(centre).Dot(v.right)) }
		slices.SortFunc(f.corners, func(a, b geom.Vec) int { return cmp.Compare(bearing(a), bearing(b)) })
		faces = append(faces, f)
	}
	return faces
}
