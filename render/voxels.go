package render

import (
	"math"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/draw/canvas"
	"github.com/obca/obca/internal/draw/chart"
	"github.com/obca/obca/internal/world/index"
)

// Clouds, large meshes and OctoMaps are drawn as voxels of a few pixels, so a picture's size does not grow with the data.
const (
	flatVoxelPixels, obliqueVoxelPixels = 1.5, 4
	mostVoxels                          = 8 << 20
	// In the plane, up to this many points are drawn as discs instead.
	mostDiscs = 8000
	// A mesh of up to this many triangles is drawn face by face.
	mostSolidFaces = 200
)

// voxels tells which cells of a box hold some sensor data.
type voxels struct {
	lo     geom.Vec
	side   float64
	counts [3]int
	filled []bool
}

// eachSensed visits the boxes of the sensor data that meet a box, in the local frame.
func (f *figure) eachSensed(within index.Box, grain float64, visit func(index.Box)) {
	f.sensed(index.Box{Lo: within.Lo.Add(f.w.Origin), Hi: within.Hi.Add(f.w.Origin)}, grain, func(b index.Box) {
		if b = (index.Box{Lo: b.Lo.Sub(f.w.Origin), Hi: b.Hi.Sub(f.w.Origin)}); b.Meets(&within) {
			visit(b)
		}
	})
}

func (f *figure) newVoxels(box index.Box, side float64) *voxels {
	size := box.Hi.Sub(box.Lo)
	for (size.X/side+1)*(size.Y/side+1)*(size.Z/side+1) > mostVoxels {
		side *= 1.25
	}
	g := &voxels{lo: box.Lo, side: side, counts: [3]int{int(size.X/side) + 1, int(size.Y/side) + 1, int(size.Z/side) + 1}}
	g.filled = make([]bool, g.counts[0]*g.counts[1]*g.counts[2])
	// A solid fills the voxels whose centres it holds, or else the one that holds its own.
	span := func(lo, hi float64, count int) (first, last int) {
		if lo, hi = lo/side, hi/side; math.Ceil(lo-0.5) > hi-0.5 {
			lo, hi = math.Floor((lo+hi)/2)+0.5, math.Floor((lo+hi)/2)+0.5
		}
		return int(math.Ceil(min(max(lo-0.5, 0), float64(count)))), int(math.Floor(max(min(hi-0.5, float64(count-1)), -1)))
	}
	f.eachSensed(box, side, func(b index.Box) {
		lo, hi := b.Lo.Sub(g.lo), b.Hi.Sub(g.lo)
		x0, x1 := span(lo.X, hi.X, g.counts[0])
		y0, y1 := span(lo.Y, hi.Y, g.counts[1])
		z0, z1 := span(lo.Z, hi.Z, g.counts[2])
		for z := z0; z <= z1; z++ {
			for y := y0; y <= y1; y++ {
				for x := x0; x <= x1; x++ {
					g.filled[(z*g.counts[1]+y)*g.counts[0]+x] = true
				}
			}
		}
	})
	return g
}

func (g *voxels) has(c [3]int) bool {
	return uint(c[0]) < uint(g.counts[0]) && uint(c[1]) < uint(g.counts[1]) && uint(c[2]) < uint(g.counts[2]) &&
		g.filled[(c[2]*g.counts[1]+c[1])*g.counts[0]+c[0]]
}

// faces returns the rectangles that stand for the cells of one slice for which is holds, a run at a time.
// The slice goes through the cell at, its runs lie along one axis and its rows along another, and each
// rectangle is moved by lift voxels.
func (g *voxels) faces(v *view, at [3]int, along, across int, lift geom.Vec, is func([3]int) bool) (rings [][]canvas.Point) {
	axes := [3]geom.Vec{xAxis, yAxis, zAxis}
	for end := 0; end < g.counts[along]; end++ {
		first := end
		for at[along] = end; end < g.counts[along] && is(at); at[along] = end {
			end++
		}
		if at[along] = first; end > first {
			corner := g.lo.Add(geom.Vec{X: float64(at[0]), Y: float64(at[1]), Z: float64(at[2])}.Add(lift).Scale(g.side))
			a, b := axes[along].Scale(float64(end-first)*g.side), axes[across].Scale(g.side)
			rings = append(rings, v.points(geom.Identity(), []geom.Vec{corner, corner.Add(a), corner.Add(a).Add(b), corner.Add(b)}))
		}
	}
	return rings
}

// drawSensed draws the clouds and the meshes that stand still, and an OctoMap's occupied cells.
func (f *figure) drawSensed(p *canvas.Picture, v *view) {
	if f.sensed == nil {
		return
	}
	box := v.extent
	if f.w.Dim == 2 { // the view may be wider than its extent
		half := geom.Vec{X: v.Area.Width(), Y: v.Area.Height()}.Scale(0.5 / v.scale)
		if box = (index.Box{Lo: v.centre.Sub(half), Hi: v.centre.Add(half)}); !f.hasFaces && f.drawDiscs(p, v, box) {
			return
		}
	} else if f.w.Bounded { // a floor or a ceiling beyond the bounds would hide everything
		box.Lo.Z, box.Hi.Z = max(box.Lo.Z, f.w.Min.Z), min(box.Hi.Z, f.w.Max.Z)
	}
	switch {
	case box.Lo.Z > box.Hi.Z:
	case v.oblique:
		f.newVoxels(box, obliqueVoxelPixels/v.scale).drawCubes(p, v)
	default:
		f.newVoxels(box, flatVoxelPixels/v.scale).drawDepths(p, v, f.sensedColour(slate))
	}
}

// drawDiscs reports whether the points were few enough.
func (f *figure) drawDiscs(p *canvas.Picture, v *view, box index.Box) bool {
	var discs [][]canvas.Point
	drawn := map[index.Box]bool{} // a projected cloud has each point many times
	f.eachSensed(box, math.Inf(1), func(b index.Box) {
		if len(discs) <= mostDiscs && !drawn[b] {
			drawn[b] = true
			discs = append(discs, canvas.Circle(v.point(b.Lo.Add(b.Hi).Scale(0.5)), max((b.Hi.X-b.Lo.X)/2*v.scale, 1.5)))
		}
	})
	if len(discs) <= mostDiscs {
		p.Shape(canvas.Style{Fill: f.sensedColour(canvas.Mix(slate, chart.Ink, 0.1))}, discs...)
	}
	return len(discs) <= mostDiscs
}

// drawDepths draws a flat view like an X-ray: the more voxels lie behind a place, the darker it is.
func (g *voxels) drawDepths(p *canvas.Picture, v *view, darkest canvas.Color) {
	up, through := 1, 2
	if v.up == zAxis {
		up, through = 2, 1
	}
	depths := make([]int, g.counts[0]*g.counts[up])
	for i := range depths {
		var c [3]int
		for c[0], c[up] = i%g.counts[0], i/g.counts[0]; c[through] < g.counts[through]; c[through]++ {
			if g.has(c) {
				depths[i]++
			}
		}
	}
	shares := []float64{0, 0.12, 0.3, 0.55}
	for level, share := range shares {
		var rings [][]canvas.Point
		for at := [3]int{}; at[up] < g.counts[up]; at[up]++ {
			rings = append(rings, g.faces(v, at, 0, up, geom.Vec{}, func(c [3]int) bool {
				return float64(depths[c[up]*g.counts[0]+c[0]]) > share*float64(g.counts[through])
			})...)
		}
		p.Shape(canvas.Style{Fill: canvas.Mix(chart.White, darkest, float64(level+1)/float64(len(shares)))}, rings...)
	}
}

// drawCubes paints layer upon layer from the floor up, lighter with height, each with the sides that face the viewer and then its top.
func (g *voxels) drawCubes(p *canvas.Picture, v *view) {
	towards := v.towards()
	for z := range g.counts[2] {
		tone := canvas.Mix(slate, chart.White, 0.2+0.45*float64(z+1)/float64(g.counts[2]))
		for _, side := range [3]struct {
			normal, along, across, rows int
			sign                        float64
			colour                      canvas.Color
		}{
			{0, 1, 2, 0, towards.X, canvas.Mix(tone, chart.Ink, 0.22)},
			{1, 0, 2, 1, towards.Y, canvas.Mix(tone, chart.Ink, 0.08)},
			{2, 0, 1, 1, 1, canvas.Mix(tone, chart.White, 0.4)},
		} {
			var rings [][]canvas.Point
			lift, step := [3]geom.Vec{xAxis, yAxis, zAxis}[side.normal], 1
			if side.sign < 0 {
				lift, step = geom.Vec{}, -1
			}
			for at := [3]int{2: z}; at[side.rows] < g.counts[side.rows]; at[side.rows]++ {
				rings = append(rings, g.faces(v, at, side.along, side.across, lift, func(c [3]int) bool {
					beyond := c
					beyond[side.normal] += step
					return g.has(c) && !g.has(beyond)
				})...)
			}
			p.Shape(canvas.Style{Fill: side.colour, Stroke: side.colour, Width: 0.5}, rings...)
		}
	}
}
