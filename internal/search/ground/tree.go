package ground

import (
	"math"
	"math/bits"

	"github.com/obca/obca/internal/search/curves"
	"github.com/obca/obca/internal/search/frontier"
)

// levels is the number of grids. Each halves the cells of the one before, so a car's finest are
// a few millimetres wide.
const levels = 9

// node is a state that a tree has reached.
type node struct {
	end
	arc        curves.Arc // from the parent, as really driven
	wait, toll float32
	price      float32 // of the tally
	ahead      float32 // estimated seconds to the other end
	crow       float32 // the quick estimate of the same, to compare with the children's
	parent     int32
	neighbour  int32 // the node aimed from before this one, in the same district
	aimed      bool
	expanded   bool
}

// tree is one of the two searches. The goal's runs against time.
type tree struct {
	backwards bool
	nodes     []node
	roots     int
	open      [levels]frontier.Queue
	cells     frontier.Table // the cheapest node in each cell of each grid
	districts frontier.Table // the latest node aimed from in each district
	shelved   []entry        // nodes too dear for now
	turns     uint
	stopped   bool // some node is slow enough to stop
}

type entry struct{ id, level int32 }

func (t *tree) reset(backwards bool) {
	t.backwards, t.nodes, t.roots, t.turns, t.stopped = backwards, t.nodes[:0], 0, 0, false
	for level := range t.open {
		t.open[level].Reset()
	}
	t.shelved = t.shelved[:0]
	t.cells.Reset()
	t.districts.Reset()
}

func (t *tree) addRoot(e end) {
	t.open[0].Push(int32(len(t.nodes)), 0)
	t.nodes = append(t.nodes, node{end: e, parent: frontier.None})
	t.roots++
	t.stopped = t.stopped || e.rush == 0
}

// nextLevel gives the coarsest grid all but one in 2^(bias+1) turns, and each finer grid half of
// the rest. A grid with nothing to do passes its turn on. It returns −1 if the tree is exhausted.
func (t *tree) nextLevel(bias int) int {
	t.turns++
	wanted := max(bits.TrailingZeros(t.turns)-bias, 0)
	for i := range levels {
		if level := (wanted + i) % levels; t.open[level].Len() > 0 {
			return level
		}
	}
	return -1
}

func (s *Search) cellKey(t *tree, n *node, level int) frontier.Key {
	scale := float64(int(1)<<level) / (0.75 * s.stride)
	turn := scale * min(s.radius, 2.5*s.stride)
	key := frontier.Key(level<<3 | int(n.gear)).With(0).WithFloor(n.X * scale).WithFloor(n.Y * scale).
		WithFloor(curves.Wrap(n.Yaw+0.1) * turn)
	if s.tows {
		key = key.WithFloor(n.hitch*turn + 0.5)
	}
	if n.rush > 0 {
		key = key.WithFloor(4 * math.Sqrt(n.rush) / s.fastest)
	}
	if s.timed && !t.backwards {
		key = key.WithFloor(s.epoch(s.clock(&n.tally)))
	}
	return key
}

// settle files a node under the coarsest grid from first to last in whose cell it is the
// cheapest. It reports false if there is none.
func (s *Search) settle(t *tree, id int32, first, last int) bool {
	n := &t.nodes[id]
	for level := first; level <= min(last, levels-1); level++ {
		holder := t.cells.At(s.cellKey(t, n, level))
		// To take a cell over, it must gain more than by lying nearer within the cell.
		if *holder == frontier.None || float64(t.nodes[*holder].price-n.price) > s.stride/s.fastest/float64(int(1)<<level) {
			*holder = id
			t.open[level].Push(id, priority(n, level))
			return true
		}
	}
	return false
}

// priority weighs the estimate ahead differently on each grid. Greedy grids press on at the front,
// where a passage may be, and the others look for better ways behind it.
func priority(n *node, level int) float64 {
	greed := [2]float64{1.2, 2}[level%2]
	if level == 0 {
		greed = 1.5
	}
	return float64(n.price) + greed*float64(n.ahead)
}

// startAfresh forgets the routes found, so that nodes dearer than they are of interest again.
func (s *Search) startAfresh() {
	s.pool.reset()
	s.unshelve()
}

func (s *Search) unshelve() {
	for i := range s.trees {
		t := &s.trees[i]
		for _, e := range t.shelved {
			t.open[e.level].Push(e.id, priority(&t.nodes[e.id], int(e.level)))
		}
		t.shelved = t.shelved[:0]
	}
}

// grow takes one node of a tree: it aims from it the first time, and expands it once it is still
// the most promising. It reports false if the tree is exhausted.
func (s *Search) grow(t *tree) bool {
	coarseBias := 2
	if len(s.pool.routes) > 0 {
		coarseBias = 1
	}
	level := t.nextLevel(coarseBias)
	if level < 0 {
		return false
	}
	s.room.Work += 3
	open := &t.open[level]
	id := open.Pop()
	n := &t.nodes[id]
	if float64(n.price+n.ahead) > s.worthwhile() {
		t.shelved = append(t.shelved, entry{id, int32(level)})
		return true
	}
	if !n.aimed {
		n.aimed = true
		s.aimFrom(t, id)
		if later := priority(n, level); open.Len() > 0 && later > open.Least()+0.5*s.stride/s.fastest {
			open.Push(id, later)
			return true
		}
	}
	if level+1 < levels { // it comes up again, for other moves
		t.open[level+1].Push(id, priority(n, level+1))
		if holder := t.cells.At(s.cellKey(t, n, level+1)); *holder == frontier.None {
			*holder = id
		}
	}
	s.expand(t, id, level)
	return true
}

// sprout adds the child that a step leads to, unless its cells are taken, and reports whether it has.
func (s *Search) sprout(t *tree, parent int32, st step, level int) bool {
	id := s.graft(t, parent, st)
	if id != frontier.None && !s.settle(t, id, 0, level+2) {
		t.nodes, id = t.nodes[:id], frontier.None
	}
	return id != frontier.None
}

// graft appends the child that a step leads to, in no grid yet. It returns None if the step cannot be driven.
func (s *Search) graft(t *tree, parent int32, st step) int32 {
	s.room.Work += 4
	from := &t.nodes[parent]
	if t.backwards {
		st.Arc = st.Part(-1)
	}
	n := node{end: end{st.to, from.tally}, arc: st.Arc, wait: float32(st.wait), toll: float32(st.toll), parent: parent}
	s.addStep(&n.tally, &st)
	if n.closed > math.MaxFloat32 || s.timed && !t.backwards && !s.dodges(from.end, &st) {
		return frontier.None
	}
	n.price = float32(s.price(&n.tally))
	n.crow = float32(s.crowTime(&n.end, &s.other(t).nodes[0].end))
	n.ahead = max(from.ahead+n.crow-from.crow-n.wait, float32(s.roundTime(t, &n.end)))
	n.ahead = s.untilVacant(t, &n)
	t.stopped = t.stopped || n.rush == 0
	t.nodes = append(t.nodes, n)
	return int32(len(t.nodes) - 1)
}

func (s *Search) other(t *tree) *tree {
	if t.backwards {
		return &s.trees[0]
	}
	return &s.trees[1]
}

// wayRound estimates the distance round the obstacles from a state to the other tree's root.
func (s *Search) wayRound(t *tree, at state) float64 {
	f := frameOf(at.Pose)
	if t.backwards {
		return s.field.Distance(0, f.Place(s.disc.Centre))
	}
	return s.field.Distance(1, f.Place(s.disc.Centre))
}

// roundTime is what the way round adds to an end's price, at best.
func (s *Search) roundTime(t *tree, e *end) float64 {
	return (s.wayRound(t, e.state) - s.world.Tolerance.Position) / s.fastest
}

// crowTime is a quick and rough estimate of the time between two states, ignoring obstacles.
func (s *Search) crowTime(a, b *end) float64 {
	dx, dy, turn := b.X-a.X, b.Y-a.Y, curves.Wrap(b.Yaw-a.Yaw)*s.radius
	return math.Sqrt(dx*dx+dy*dy+turn*turn) / s.fastest
}
