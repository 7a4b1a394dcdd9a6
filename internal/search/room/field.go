package room

import (
	"math"

	"github.com/obca/obca/internal/search/frontier"
)

// Field estimates how far a disc must travel, round the obstacles, to either of two ends. It is
// one A* on a grid from each end towards the other, resumed whenever an unsettled cell is asked for.
type Field struct {
	room   *Room
	ends   [2]Point
	radius float64 // with the margin
	slop   float64 // how far the disc's centre may leave the bounds
	size   float64
	sharp  bool
	index  frontier.Table
	cells  []cell
	open   [2]frontier.Queue
}

type cell struct {
	i, j     int32
	toll     float32 // price of a metre here; +Inf where the disc fits nowhere in the cell
	distance [2]float32
	arrival  [2]int8 // index in compass of the step that led here
	settled  [2]bool
}

// maxCells bounds the field's memory to some 30 MB. Cells beyond it are judged as the crow flies.
const maxCells = 400_000

// compass has the straight steps first, so that diagonal k lies between steps k and k+1.
var compass = [9][2]int32{{1, 0}, {0, 1}, {-1, 0}, {0, -1}, {1, 1}, {-1, 1}, {-1, -1}, {1, -1}, {0, 0}}

// Reset starts a field between two places of the disc's centre, with cells no smaller than finest.
func (f *Field) Reset(r *Room, disc Disc, ends [2]Point, finest float64) {
	f.room, f.ends, f.radius = r, ends, disc.Radius+r.Margin
	// Up to 0.83 radii, even a wall without thickness blocks an unbroken line of cells.
	f.size = max(0.8*f.radius, finest, ends[0].sub(ends[1]).norm()/250)
	f.slop = disc.Centre.norm() + f.size/2 + boundsTolerance
	f.sharp = false
	f.restart()
}

// Sharpen makes the field look into every doubtful cell, so that it no longer leads through gaps
// that are a little too narrow. That takes longer. It returns how much longer the way has become.
func (f *Field) Sharpen() float64 {
	before := f.Distance(1, f.ends[0])
	f.sharp = true
	f.restart()
	return f.Distance(1, f.ends[0]) - before
}

func (f *Field) restart() {
	f.index.Reset()
	f.cells = f.cells[:0]
	for end, p := range f.ends {
		f.open[end].Reset()
		id := f.cellAt(p)
		f.cells[id].distance[end], f.cells[id].arrival[end] = 0, 8
		f.cells[id].toll = min(f.cells[id].toll, 4)
		f.open[end].Push(id, 0)
	}
}

func (f *Field) centre(c *cell) Point {
	return Point{f.ends[0].X + float64(c.i)*f.size, f.ends[0].Y + float64(c.j)*f.size}
}

func (f *Field) cellAt(p Point) int32 {
	p = p.sub(f.ends[0]).scale(1 / f.size)
	return f.cell(int32(math.RoundToEven(p.X)), int32(math.RoundToEven(p.Y)))
}

func (f *Field) cell(i, j int32) int32 {
	id := f.index.At(frontier.Key(uint32(i)).With(int(j) << 32))
	if *id == frontier.None {
		*id = int32(len(f.cells))
		c := cell{i: i, j: j, distance: [2]float32{math.MaxFloat32, math.MaxFloat32}}
		c.toll = float32(f.toll(f.centre(&c)))
		f.cells = append(f.cells, c)
	}
	return *id
}

// toll rises as it grows less likely that the disc fits somewhere in the cell around p.
func (f *Field) toll(p Point) float64 {
	if w := f.room.world; w.Bounded && max(w.Min.X-p.X, p.X-w.Max.X, w.Min.Y-p.Y, p.Y-w.Max.Y) > f.slop {
		return math.Inf(1)
	}
	corner := f.size * math.Sqrt2 / 2
	distance := f.room.Distance(p, max(f.radius, corner))
	switch doubt := (f.radius - distance) / corner; {
	case doubt > 1, doubt > 0 && f.sharp && !f.mayFit(p, f.size/2, 5):
		return math.Inf(1)
	case distance < f.size/2 && f.radius > 0: // the cell is too coarse to show a wall in it
		return 8
	case doubt > 0:
		return 1 + 3*doubt*doubt*doubt
	}
	return 1
}

// mayFit reports whether the disc may fit somewhere in the square of the given half side around p.
// It quarters the square at most depth times.
func (f *Field) mayFit(p Point, half float64, depth int) bool {
	shortfall := f.radius - f.room.Distance(p, f.radius)
	if shortfall <= 0 || shortfall > half*math.Sqrt2 || depth == 0 {
		return shortfall <= half*math.Sqrt2
	}
	for _, step := range compass[4:8] {
		if f.mayFit(Point{p.X + float64(step[0])*half/2, p.Y + float64(step[1])*half/2}, half/2, depth-1) {
			return true
		}
	}
	return false
}

// Distance returns the estimated way from p to end 0 or 1.
func (f *Field) Distance(end int, p Point) float64 {
	direct := p.sub(f.ends[end]).norm()
	if len(f.cells) > 2*maxCells {
		return 2 * direct
	}
	id := f.cellAt(p)
	for !f.cells[id].settled[end] {
		if f.open[end].Len() == 0 || len(f.cells) > maxCells || f.cells[id].toll > math.MaxFloat32 {
			return 2 * direct
		}
		f.settle(end, f.open[end].Pop())
	}
	c := &f.cells[id]
	step := compass[c.arrival[end]]
	onward := p.sub(f.centre(c)).dot(Point{float64(step[0]), float64(step[1])})
	if c.arrival[end] >= 4 {
		onward *= math.Sqrt2 / 2
	}
	// Eight directions overstate a distance by 4% on average.
	return max(direct, 0.96*(float64(c.distance[end])+onward))
}

func (f *Field) settle(end int, id int32) {
	here := f.cells[id]
	if here.settled[end] {
		return
	}
	f.cells[id].settled[end] = true
	f.room.Work += 3
	var open [4]bool
	for k, step := range compass[:8] {
		length := f.size
		if k >= 4 {
			if !open[k-4] && !open[(k-3)%4] {
				continue
			}
			length *= math.Sqrt2
		}
		nextID := f.cell(here.i+step[0], here.j+step[1])
		next := &f.cells[nextID]
		if k < 4 {
			open[k] = next.toll < math.MaxFloat32
		}
		distance := here.distance[end] + float32(length)*(here.toll+next.toll)/2
		if distance < next.distance[end] && !next.settled[end] {
			next.distance[end], next.arrival[end] = distance, int8(k)
			d := f.centre(next).sub(f.ends[1-end])
			x, y := math.Abs(d.X), math.Abs(d.Y)
			f.open[end].Push(nextID, float64(distance)+max(x, y)+(math.Sqrt2-1)*min(x, y))
		}
	}
}

// Ahead returns the place that lies a length further along the way from p to end 0 or 1.
func (f *Field) Ahead(end int, p Point, length float64) Point {
	if f.Distance(end, p); len(f.cells) > maxCells {
		return f.ends[end]
	}
	for c := &f.cells[f.cellAt(p)]; c.settled[end] && c.distance[end] > 0; {
		step := compass[c.arrival[end]]
		if c = &f.cells[f.cell(c.i-step[0], c.j-step[1])]; f.centre(c).sub(p).norm() >= length {
			return f.centre(c)
		}
	}
	return f.ends[end]
}
