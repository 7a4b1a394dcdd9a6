package flight

import (
	"context"
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/search/curves"
	"github.com/obca/obca/internal/search/frontier"
)

const (
	firstCells  = 1000 // in the coarsest grid
	refinement  = 1.55 // of the spacing, from one round to the next
	maxNodes    = 400_000
	greed       = 1.25
	epochGrowth = 0.08 // each span of time is this much longer than the one before
)

// grid is the lattice of one round. Point 0 is at lo.
type grid struct {
	lo      geom.Vec
	spacing [3]float64
	counts  [3]int32
	yaws    int32
	cell    float64 // the spacing aimed for

	index frontier.Table
	nodes []node
	open  frontier.Queue
}

// node is a grid point, nudged clear of the obstacles.
type node struct {
	spot
	at           [4]int32 // along x, y, z and yaw
	slack        float64
	price, clock float64
	parent       int32
	closed       bool
}

// lay chooses a round's grid: each is finer than the last and reaches farther round the ends.
func (s *Search) lay(round int) {
	g, a, b := &s.grid, axes(s.from.Vec), axes(s.to.Vec)
	pad := (0.6*s.to.Sub(s.from.Vec).Norm() + 6*s.size()) * math.Pow(1.5, float64(round))
	var lo, extent [3]float64
	for axis, i := range s.position {
		low, high := min(a[axis], b[axis])-pad, max(a[axis], b[axis])+pad
		if s.world.Bounded {
			low, high = max(low, axes(s.world.Min)[axis]), min(high, axes(s.world.Max)[axis])
		}
		if i != missing {
			lo[axis], extent[axis] = low, max(high-low, 0)
		}
	}
	g.lo, g.yaws = geom.Vec{X: lo[0], Y: lo[1], Z: lo[2]}, 1
	if s.turns {
		g.yaws = 8 + 4*int32(round)
	}
	wanted := firstCells * math.Pow(refinement, float64(3*round))
	for g.cell = slices.Max(extent[:]) + s.grain; ; g.cell *= 0.9 {
		cells := 1.0
		for axis, length := range extent {
			count := max(math.Ceil(length/g.cell), 1)
			g.counts[axis], g.spacing[axis], cells = int32(count), length/count, cells*count
		}
		if cells >= wanted || g.cell < s.grain {
			break
		}
	}
	s.horizon = g.cell
}

// nodeAt returns the node for a grid point at a time, or None outside the grid.
func (s *Search) nodeAt(at [4]int32, clock float64) int32 {
	g := &s.grid
	for axis, count := range g.counts {
		if uint32(at[axis]) >= uint32(count) {
			return frontier.None
		}
	}
	key := frontier.Key(at[0]) | frontier.Key(at[1])<<18 | frontier.Key(at[2])<<36 | frontier.Key(at[3])<<54
	place := g.index.At(key.With(0))
	if *place == frontier.None {
		*place = int32(len(g.nodes))
		offset := geom.Vec{X: (float64(at[0]) + 0.5) * g.spacing[0], Y: (float64(at[1]) + 0.5) * g.spacing[1], Z: (float64(at[2]) + 0.5) * g.spacing[2]}
		n := node{spot: spot{g.lo.Add(offset), s.from.yaw + 2*math.Pi*float64(at[3])/float64(g.yaws)}, at: at, price: math.Inf(1)}
		if n.slack = s.horizon; !s.faces { // else only a move has a yaw to test
			n.spot, n.slack = s.nudge(n.spot, 0.8*g.cell, 0.2*g.cell)
		}
		g.nodes = append(g.nodes, n)
	}
	if !s.timed {
		return *place
	}
	timeless := g.nodes[*place]
	epoch := math.Log1p(epochGrowth*min(clock, s.movers.Until)*s.fastest/g.cell) / math.Log1p(epochGrowth)
	if place = g.index.At(key.With(0).WithFloor(epoch + 1)); *place == frontier.None {
		*place = int32(len(g.nodes))
		g.nodes = append(g.nodes, timeless)
	}
	return *place
}

func (s *Search) gridPoint(p geom.Vec) (at [4]int32) {
	g := &s.grid
	for axis, offset := range axes(p.Sub(g.lo)) {
		if g.counts[axis] > 1 {
			at[axis] = min(max(int32(offset/g.spacing[axis]), 0), g.counts[axis]-1)
		}
	}
	return at
}

// nearYaw returns b with the whole turns that bring its yaw nearest to a's.
func nearYaw(a, b spot) spot {
	if math.Abs(b.yaw-a.yaw) > math.Pi {
		b.yaw = a.yaw + curves.Wrap(b.yaw-a.yaw)
	}
	return b
}

// The ends are nodes too, outside the lattice.
const (
	startNode = iota
	goalNode
)

// explore runs A* on the grid, and leaves its path in s.path if there is one.
func (s *Search) explore(ctx context.Context) (bool, error) {
	g := &s.grid
	g.index.Reset()
	g.open.Reset()
	g.nodes = append(g.nodes[:0],
		node{spot: s.from, at: s.gridPoint(s.from.Vec), parent: frontier.None, clock: s.departure},
		node{spot: s.to, at: s.gridPoint(s.to.Vec), price: math.Inf(1)})
	g.open.Push(startNode, 0)
	for turn := 0; g.open.Len() > 0 && len(g.nodes) < maxNodes && !s.spent(); turn++ {
		if turn%256 == 0 && ctx.Err() != nil {
			return false, ctx.Err()
		}
		id := g.open.Pop()
		if id == goalNode {
			s.retrace()
			return true, nil
		}
		if !g.nodes[id].closed {
			g.nodes[id].closed = true
			s.expand(id, turn)
		}
	}
	return false, nil
}

func (s *Search) expand(id int32, turn int) {
	g := &s.grid
	n := g.nodes[id]
	s.work += 12
	if turn%16 == 0 && !s.options.Intrusive || id == startNode || s.to.Sub(n.Vec).Norm() < 2.5*g.cell {
		s.relax(id, goalNode, 0)
	}
	later := n.clock + g.cell/s.fastest
	for k := range int32(27) {
		if k != 13 || id == startNode {
			s.relax(id, s.nodeAt([4]int32{n.at[0] + k%3 - 1, n.at[1] + k/3%3 - 1, n.at[2] + k/9 - 1, n.at[3]}, later), 0)
		}
	}
	if s.turns && n.slack < s.horizon { // far from everything, turning can be put off
		for _, way := range [2]int32{1, g.yaws - 1} {
			s.relax(id, s.nodeAt([4]int32{n.at[0], n.at[1], n.at[2], (n.at[3] + way) % g.yaws}, later), 0)
		}
	}
	if s.timed && n.clock < s.movers.Until {
		wait := 1.05 * (g.cell/s.fastest + epochGrowth*n.clock)
		s.relax(id, s.nodeAt(n.at, n.clock+wait), wait)
	}
}

// relax makes one node the parent of another if that is cheaper and the way is free.
func (s *Search) relax(from, to int32, wait float64) {
	if to == frontier.None {
		return
	}
	a, b := &s.grid.nodes[from], &s.grid.nodes[to]
	if b.closed || b.slack < 0 && !s.options.Intrusive {
		return
	}
	there := nearYaw(a.spot, b.spot)
	price := a.price + wait + s.price(a.spot, there)
	if price >= b.price-1e-9 {
		return
	}
	if s.faces || min(a.slack, b.slack) < 0 || a.slack+b.slack < there.Sub(a.Vec).Norm()+s.lever*math.Abs(there.yaw-a.yaw) {
		if price += s.toll(a.spot, there, 0); price >= b.price {
			return
		}
	}
	clock := a.clock + wait + s.seconds(a.spot, there)
	if s.timed && !s.dodges(a.spot, there, a.clock, clock) {
		return
	}
	b.price, b.clock, b.parent = price, clock, from
	s.grid.open.Push(to, price+greed*s.price(b.spot, nearYaw(b.spot, s.to)))
}

func (s *Search) retrace() {
	s.path = s.path[:0]
	for id := int32(goalNode); id != frontier.None; id = s.grid.nodes[id].parent {
		s.path = append(s.path, waypoint{spot: s.grid.nodes[id].spot, clock: s.grid.nodes[id].clock})
	}
	slices.Reverse(s.path)
	for i := 1; i < len(s.path); i++ {
		s.path[i].spot = nearYaw(s.path[i-1].spot, s.path[i].spot)
	}
}
