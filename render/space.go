package render

import (
	"cmp"
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/canvas"
	"github.com/obca/obca/internal/chart"
	"github.com/obca/obca/internal/index"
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
		for _, tick := range (chart.Axis{Min: from, Max: from + length}).RoundTicks(length * v.scale / 55) {
			at := a.start.Add(a.along.Scale(tick - from))
			p.Line(grid, v.points(geom.Identity(), []geom.Vec{at, at.Add(a.first), at.Add(a.first).Add(a.second)})...)
			p.Text(out(at, 12), chart.TickLabel(tick), chart.Small(canvas.Centre))
		}
		font := canvas.Font{Size: 12, Color: chart.Muted, Align: canvas.Centre, Upwards: a.along == zAxis}
		p.Text(out(a.start.Add(a.along.Scale(length/2)), map[bool]float64{false: 40, true: 32}[font.Upwards]), v.axisLabel(a.along, f.w.Origin), font)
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

	hidden := func(geom.Vec) bool { return false }
	if v.oblique {
		hidden = v.behind(shapes)
		f.drawShadow(p, v)
		f.drawMotion(p, v, func(at geom.Vec) bool { return !hidden(at) })
	}
	for _, shape := range shapes {
		drawGlass(p, v, shape)
	}
	f.drawMotion(p, v, hidden)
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
func (f *figure) drawShadow(p *canvas.Picture, v *view) {
	floor := func(at geom.Vec) canvas.Point { return v.point(geom.Vec{X: at.X, Y: at.Y, Z: v.extent.Lo.Z}) }
	for _, end := range []geom.Vec{f.start[0].T, f.goal[0].T} {
		p.Line(dashed(canvas.Fade(chart.Muted, 0.7), 0.8), v.point(end), floor(end))
	}
	if f.motion != nil {
		var shadow []canvas.Point
		for _, s := range f.motion.samples {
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
	if p, ok := shape.(*geom.Polytope); !ok || p.Radius() > 0 || box.Union(own) == box {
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
func drawGlass(p *canvas.Picture, v *view, shape geom.Convex) {
	style := canvas.Style{Fill: canvas.Fade(slate, 0.2), Stroke: canvas.Fade(slate, 0.85), Width: 0.8}
	polytope, ok := shape.(*geom.Polytope)
	if !v.oblique || !ok || polytope.Radius() > 0 || len(polytope.Vertices()) < 4 {
		drawRings(p, style, [][]canvas.Point{v.silhouette(shape, geom.Identity())})
		if v.oblique {
			p.Shape(line(canvas.Fade(slate, 0.45), 0.7), v.points(geom.Identity(), rim(shape, xAxis, yAxis, smoothness/v.scale)))
		}
		return
	}
	light, faces := geom.Vec{X: -0.45, Y: 0.1, Z: 0.89}, polytope.Conic()
	for i, normal := range faces.A {
		if normal.Dot(v.towards()) > 0 {
			style.Fill = canvas.Fade(canvas.Mix(slate, chart.White, 0.65*max(normal.Dot(light), 0)), 0.42)
			p.Shape(style, v.face(polytope, normal, faces.B[i]))
		}
	}
}

// face returns the polytope's vertices on a plane, in order.
func (v *view) face(polytope *geom.Polytope, normal geom.Vec, offset float64) []canvas.Point {
	var ring []canvas.Point
	var sum canvas.Point
	for _, vertex := range polytope.Vertices() {
		if at := v.point(vertex); offset-normal.Dot(vertex) < smoothness/v.scale {
			ring, sum = append(ring, at), canvas.Point{X: sum.X + at.X, Y: sum.Y + at.Y}
		}
	}
	n := float64(len(ring))
	bearing := func(p canvas.Point) float64 { return math.Atan2(p.Y-sum.Y/n, p.X-sum.X/n) }
	slices.SortFunc(ring, func(a, b canvas.Point) int { return cmp.Compare(bearing(a), bearing(b)) })
	return ring
}
