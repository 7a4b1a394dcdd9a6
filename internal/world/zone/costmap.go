package zone

import (
	"math"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/world/index"
)

// Costmap is a grid with a cost for each metre on a cell. It never changes.
type Costmap struct {
	Width, Height int
	Resolution    float64
	Frame         geom.Pose // of its lower left corner
	Values        []uint8   // row by row, from the bottom
	PerValue      float64
	Highest       uint8
}

// Box is around all cells.
func (m *Costmap) Box() index.Box {
	box := index.Empty()
	for i := range 4 {
		at := m.Frame.Apply(geom.Vec{X: float64(i % 2 * m.Width), Y: float64(i / 2 * m.Height)}.Scale(m.Resolution))
		box = box.Union(index.Box{Lo: at, Hi: at})
	}
	return box
}

// inCells returns a place in the grid's own frame and unit.
func (m *Costmap) inCells(at geom.Vec) geom.Vec {
	return m.Frame.R.TMulVec(at.Sub(m.Frame.T)).Scale(1 / m.Resolution)
}

func (m *Costmap) value(cell geom.Vec) int {
	if !(cell.X >= 0 && cell.Y >= 0 && cell.X < float64(m.Width) && cell.Y < float64(m.Height)) {
		return 0
	}
	return int(m.Values[int(cell.Y)*m.Width+int(cell.X)])
}

// Cost is that of a segment, from a few samples in each cell.
func (m *Costmap) Cost(from, to geom.Vec) float64 {
	const fewest, most = 4, 256
	first := m.inCells(from)
	way := m.inCells(to).Sub(first)
	samples, sum := math.Ceil(min(fewest+way.Norm(), most)), 0
	step := way.Scale(1 / samples)
	for i := 0.5; i < samples; i++ {
		sum += m.value(first.Add(step.Scale(i)))
	}
	return m.PerValue * float64(sum) / samples * way.Norm() * m.Resolution
}

// Varies reports whether the values in a box differ enough to matter to a route.
func (m *Costmap) Varies(box index.Box) bool {
	const across, mostCells, noticeable = 8, 32, 0.1
	size, own := box.Hi.Sub(box.Lo), m.Box()
	if !own.Meets(&box) {
		return false
	} else if max(size.X, size.Y) > mostCells*m.Resolution {
		return true
	}
	least, most := math.MaxInt, 0
	for i := range across * across {
		value := m.value(m.inCells(box.Lo.Add(geom.Vec{X: size.X * (float64(i%across) + 0.5), Y: size.Y * (float64(i/across) + 0.5)}.Scale(1.0 / across))))
		least, most = min(least, value), max(most, value)
	}
	return float64(most-least) > noticeable*float64(m.Highest)
}

// Layout is all that makes one free place differ from another. Either may be nil.
type Layout struct {
	Zones *Set
	Costs *Costmap
}

// Varies reports whether a route may have to bend within a box.
func (l Layout) Varies(box index.Box) bool {
	return l.Zones != nil && l.Zones.Varies(box) || l.Costs != nil && l.Costs.Varies(box)
}
