package render

import (
	"cmp"
	"slices"

	"github.com/obca/obca"
	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/draw/canvas"
	"github.com/obca/obca/internal/draw/chart"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/internal/world/index"
)

const (
	// A scene whose height exceeds this share of its width gets the plots beside it, not below.
	tallScene                     = 0.62
	leastScene, mostScene         = 240, 620 // the height of its area
	nearEnough                    = 1.35     // by how much the view may grow to show more than the motion
	sideColumn                    = 370
	spaceHeight, spaceColumnWidth = 540, 440
)

// layout is where the parts of a figure go.
type layout struct {
	views  []*view
	plots  []canvas.Rect
	legend canvas.Point
	bottom float64
}

func (f *figure) arrange(top float64, plots int) layout {
	var l layout
	extent, scene := f.extent(), canvas.Box(pagePad, top, pageWidth-2*pagePad, spaceHeight)
	size, beside := extent.Hi.Sub(extent.Lo), false
	if f.w.Dim == 3 {
		column := scene.Inset(scene.Width()-spaceColumnWidth, 0, 0, 0)
		l.views = []*view{
			newSpaceView(scene.Inset(0, chart.TopRoom, spaceColumnWidth, 0), extent, f.w.Origin),
			newFlatView("From above", chart.Inside(column.Inset(0, 0, 0, 0.42*spaceHeight)), extent, f.w.Origin, yAxis),
			newFlatView("From the side", chart.Inside(column.Inset(0, 0.58*spaceHeight, 0, 0)), extent, f.w.Origin, zAxis),
		}
	} else {
		if beside = size.Y > tallScene*size.X && plots > 0; beside {
			scene.Max.X -= sideColumn
		}
		area := chart.Inside(scene).Inset(0, -chart.TopRoom, 0, 0)
		if beside {
			area.Min.Y += chart.TopRoom
		}
		area.Max.Y = area.Min.Y + min(max(area.Width()*size.Y/size.X, leastScene), mostScene)
		if beside {
			area.Max.Y = max(area.Max.Y, area.Min.Y+float64(plots)*plotHeight-chart.TopRoom-chart.BottomRoom)
		}
		scene.Max.Y = area.Max.Y + chart.BottomRoom
		l.views = []*view{newFlatView("", area, extent, f.w.Origin, yAxis)}
	}
	l.legend, l.bottom = canvas.Point{X: pageWidth / 2, Y: scene.Max.Y + legendHeight/2}, scene.Max.Y+legendHeight
	for i := range plots {
		if height, width := scene.Height()/float64(plots), scene.Width()/float64(plots); beside {
			l.plots = append(l.plots, canvas.Box(scene.Max.X+8, top+float64(i)*height, sideColumn-8, height))
		} else {
			l.plots = append(l.plots, canvas.Box(pagePad+float64(i)*width, l.bottom+4, width, plotHeight))
		}
	}
	if plots > 0 && !beside {
		l.bottom += plotHeight + 8
	}
	return l
}

// extent is the box worth showing: all that the vehicles do, with some room, and if they are near,
// the bounds and the places where moving obstacles start.
func (f *figure) extent() index.Box {
	box, reach := index.Empty(), 0.0
	for _, a := range f.actors {
		box, reach = box.Union(a.extent()), max(reach, slices.MaxFunc(a.w.Bodies, byReach).Reach)
	}
	room := 0.3 // of the size: without a motion, what is in the way may lie well off the line between the ends
	if f.hasMotion() {
		room = 0.07
	}
	size := max(box.Hi.Sub(box.Lo).Norm(), 0.5)
	box = box.Grow(max(room*size, 0.5*reach)+f.w.Goal.Tolerance.Position, f.w.Dim)
	limit := nearEnough * box.Hi.Sub(box.Lo).Norm()
	includeIfNear := func(other index.Box) {
		if both := box.Union(other); both.Hi.Sub(both.Lo).Norm() < limit {
			box = both
		}
	}
	if f.w.Bounded {
		bounds := index.Box{Lo: f.w.Min, Hi: f.w.Max}
		if f.w.Dim == 2 {
			bounds = bounds.Grow(0.03*size, 2)
		}
		if includeIfNear(bounds); f.sensed != nil && f.w.Dim == 3 { // the data is cut off there, and would float above the floor
			box.Lo.Z, box.Hi.Z = max(box.Lo.Z, bounds.Lo.Z-reach), min(box.Hi.Z, bounds.Hi.Z+reach)
		}
	}
	for _, i := range f.w.Exact.Moving {
		part := &f.w.Exact.All[i]
		lo, hi := geom.Bounds(part.Shape, part.Pose(0))
		includeIfNear(index.Box{Lo: lo, Hi: hi}.Grow(0.02*size, f.w.Dim))
	}
	return box
}

func (a *actor) extent() index.Box {
	box := index.Empty()
	include := func(poses []geom.Pose) {
		for b, body := range a.w.Bodies {
			for _, part := range body.Parts {
				if lo, hi := geom.Bounds(part, poses[b]); hi.Sub(lo).Norm() < 1e100 {
					box = box.Union(index.Box{Lo: lo, Hi: hi})
				}
			}
		}
	}
	include(a.start.poses)
	for _, at := range a.places(slices.Concat(a.w.Via, a.w.Targets())) {
		include(at.poses)
	}
	for i := 0; a.motion != nil && i < len(a.motion.samples); i++ {
		include(a.motion.samples[i].poses)
	}
	points := a.guess
	if f := a.w.Follow; f.Line != nil {
		points = slices.Concat(points, f.Line.Points)
	}
	for _, p := range points {
		box = box.Union(index.Box{Lo: p, Hi: p})
	}
	return box
}

func (f *figure) contactPoint(c obca.Contact) geom.Vec {
	var p [3]float64
	copy(p[:], c.Point)
	return geom.Vec{X: p[0], Y: p[1], Z: p[2]}.Sub(f.w.Origin)
}

func byReach(a, b world.Body) int { return cmp.Compare(a.Reach, b.Reach) }

func byClearance(a, b obca.Contact) int { return cmp.Compare(a.Clearance, b.Clearance) }
