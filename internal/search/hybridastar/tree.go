package hybridastar

import (
	"math"
	"math/bits"

	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/search/frontier"
	"github.com/obca/obca/internal/search/path"
)

// node is a configuration that a tree has reached.
type node struct {
	end
	move      motion.Move // from the parent, as really driven
	penalty   float32     // of that move
	total     float32     // the cost-to-come, were it to stop here
	waited    float32     // the part of that spent waiting
	slack     float32     // how much later than its clock it may be passed
	heuristic float32     // seconds to the other end
	straight  float32     // the same along the straight line, by which children inherit the heuristic
	route     float32     // the length of the roadmap's route to the other end
	parent    int32
	neighbour int32 // the node before it in the list of its district
	level     int8  // on which it was filed
	connected bool  // its analytic expansions have been tried
	expanded  bool
	root      bool // the search begins at it
}

// estimate is that of a whole path through the node.
func (n *node) estimate() float64 { return float64(n.total + n.heuristic) }

// tree is one of a leg's two searches. The one from its end runs against time.
type tree struct {
	leg       *leg
	origin    motion.Projection // the end that it grows from
	aim       motion.Config     // the other end
	anchors   []int32           // the roots at which the other tree's analytic expansions aim
	least     float64           // no more than any root's cost
	backwards bool
	nodes     []node
	open      [levels]frontier.Queue
	novel     frontier.Queue // by how many nodes came to the same place before
	visits    frontier.Table // their number
	cells     frontier.Table // the best node in each cell of each level
	districts frontier.Table // the latest connected node in each district
	deferred  []entry        // nodes too costly for now
	front     int32          // the node with the least route left
	turns     uint
	canStop   bool
}

type entry struct{ id, level int32 }

func (t *tree) reset(l *leg, backwards bool) {
	t.leg, t.anchors, t.least = l, t.anchors[:0], 0
	t.backwards, t.nodes, t.deferred, t.front, t.turns, t.canStop = backwards, t.nodes[:0], t.deferred[:0], 0, 0, false
	for level := range t.open {
		t.open[level].Reset()
	}
	t.novel.Reset()
	t.visits.Reset()
	t.cells.Reset()
	t.districts.Reset()
}

func (t *tree) other() *tree {
	if t.backwards {
		return &t.leg.trees[0]
	}
	return &t.leg.trees[1]
}

// sign is the direction of time.
func (t *tree) sign() float64 {
	if t.backwards {
		return -1
	}
	return 1
}

func (s *Search) addRoot(t *tree, e end) int32 {
	t.nodes = append(t.nodes, node{end: e, parent: frontier.None, root: true, total: float32(s.Vehicle.Total(&e.cost)), route: math.MaxFloat32})
	t.canStop = t.canStop || e.cost.Rolling() == 0
	return int32(len(t.nodes) - 1)
}

// nextLevel returns the level whose turn it is, or the next that has something to do, or −1.
func (t *tree) nextLevel() int {
	t.turns++
	wanted := max(bits.TrailingZeros(t.turns)-bias, 0)
	for i := range levels {
		if level := (wanted + i) % levels; t.open[level].Len() > 0 {
			return level
		}
	}
	return -1
}

// grow expands one node of a tree, and the first time tries its analytic expansions. It reports false if the tree is exhausted.
func (s *Search) grow(t *tree) bool {
	if s.explores(t) {
		id := t.novel.Pop()
		if n := &t.nodes[id]; !n.connected && n.estimate() < s.ofInterest() {
			s.connect(t, id)
			s.expand(t, id, int(n.level))
		}
		return true
	}
	level := t.nextLevel()
	if level < 0 {
		return false
	}
	s.Checker.Work += workPerNode
	id := t.open[level].Pop()
	n := &t.nodes[id]
	if n.estimate() > s.ofInterest() {
		t.deferred = append(t.deferred, entry{id, int32(level)})
		return true
	}
	if !n.connected {
		s.connect(t, id)
	}
	if level+1 < levels { // it comes up again, for other moves
		t.open[level+1].Push(id, s.priority(n, level+1))
		if holder := t.cells.At(s.cellKey(t, n, level+1)); *holder == frontier.None {
			*holder = id
		}
	}
	s.expand(t, id, level)
	return true
}

// explores reports whether it is the turn of a tree's most novel node. The heuristic knows nothing of
// headings, joints or traffic, and where those matter it would fill a dead end before it tried elsewhere.
func (s *Search) explores(t *tree) bool {
	share := exploringShare
	if len(s.found.paths) > 0 {
		share = exploringShareForRivals
	} else if s.timed {
		share = exploringShareInTime
	} else if t.leg.turns <= openingTurns {
		share = 1
	}
	return t.novel.Len() > 0 && s.Without&Novelty == 0 && s.random.Float64() < share
}

func (s *Search) priority(n *node, level int) float64 {
	v := s.Vehicle
	priority := float64(n.total) + heuristicWeights[level]*float64(n.heuristic) + farWeight*max(float64(n.route)-s.nearDistance(), 0)/v.Fastest
	if waited := float64(n.waited); waited > 0 {
		scale := waitRamps * max(v.Ramp(motion.Forward), v.Size/v.Fastest)
		priority += scale*math.Log1p(waited/scale) - waited
	}
	return priority
}

// cellSeconds is about the time to cross a cell.
func (s *Search) cellSeconds(level int) float64 {
	return s.Vehicle.Stride / s.Vehicle.Fastest / float64(int(1)<<level)
}

func (s *Search) cellKey(t *tree, n *node, level int) frontier.Key {
	const offCentre = 0.1 // rad: headings along the axes, which are common, must not lie on a cell's edge
	v, fineness := s.Vehicle, float64(int(1)<<level)
	perMetre := fineness / (cellStrides * v.Stride)
	perRadian := perMetre * min(v.Radius, headingStrides*v.Stride)
	key := frontier.Key(level).With(int(n.cost.Gear())).WithFloor(n.X * perMetre).WithFloor(n.Y * perMetre).WithFloor(n.Z * perMetre).
		WithFloor(motion.Wrap(n.Yaw+offCentre) * perRadian)
	for _, angle := range n.Joints {
		key = key.WithFloor(angle*perRadian + 0.5)
	}
	if rolling := n.cost.Rolling(); rolling > 0 {
		key = key.WithFloor(4 * math.Sqrt(2*rolling/v.Ramp(n.cost.Gear()))) // quarters of the top speed
	}
	return s.withWindow(key, t, n, fineness)
}

// withWindow adds the end of a node's window to a key, which names its safe interval.
func (s *Search) withWindow(key frontier.Key, t *tree, n *node, fineness float64) frontier.Key {
	if s.timed && !t.backwards && n.slack < math.MaxFloat32 {
		return key.WithFloor(fineness * math.Log1p((s.Vehicle.Clock(&n.cost)+float64(n.slack))/s.cellSeconds(0)))
	}
	return key
}

// visit enters a node in the queue by novelty. One that is nearer the other end than any before comes first.
func (s *Search) visit(t *tree, id int32) {
	n, perMetre := &t.nodes[id], 1/(placeSizes*s.Vehicle.Size)
	count := t.visits.At(s.withWindow(frontier.Key(0).WithFloor(n.X*perMetre).WithFloor(n.Y*perMetre).WithFloor(n.Z*perMetre), t, n, 1))
	*count++
	priority := float64(*count+1) * float64(1+n.level)
	if n.route < t.nodes[t.front].route {
		t.front, priority = id, 0
	}
	t.novel.Push(id, priority+float64(n.route/(n.route+t.nodes[0].route+1)))
}

// claim gives a node its cell on the coarsest level, up to last, where it is the best. It reports false if there is none.
func (s *Search) claim(t *tree, id int32, last int) bool {
	n := &t.nodes[id]
	for level := range min(last+1, levels) {
		key := s.cellKey(t, n, level)
		holder := t.cells.At(key)
		if *holder != frontier.None && s.Vehicle.Thriftier(&n.cost, &t.nodes[*holder].cost) { // it competes only with its like
			changes, shares := s.Vehicle.Spending(&n.cost)
			holder = t.cells.At(key.With(changes).With(shares))
		}
		// To take a cell over, it must gain more than by lying nearer within the cell.
		if *holder == frontier.None || float64(t.nodes[*holder].total-n.total) > s.cellSeconds(level) {
			*holder, n.level = id, int8(level)
			return true
		}
	}
	return false
}

// estimate gives a new node its heuristic: that of its route, or its parent's less the progress made.
func (s *Search) estimate(t *tree, id int32, from *node) {
	n := &t.nodes[id]
	n.straight = float32(s.straightSeconds(n.Pose, t.aim.Pose))
	if route, ok := s.route(t, n.Config); ok {
		seconds, _ := s.routeSecondsAfter(t, n.Config, route, &n.cost)
		n.route, n.heuristic = float32(route.Distance), float32(seconds)
	} else {
		n.route, n.heuristic = from.route+float32(n.move.Distance()), from.heuristic+float32(n.move.Distance()/s.Vehicle.Fastest)
	}
	if s.isNear(float64(from.route)) {
		n.heuristic = max(n.heuristic, from.heuristic+min(n.straight-from.straight, (n.route-from.route)/float32(s.Vehicle.Fastest)))
	}
}

// straightSeconds is a rough estimate of the time between two poses, ignoring obstacles.
func (s *Search) straightSeconds(a, b motion.Pose) float64 {
	offset, turn := b.Sub(a.Vec), motion.Wrap(b.Yaw-a.Yaw)*s.Vehicle.Radius
	return math.Sqrt(offset.Dot(offset)+turn*turn) / s.Vehicle.Fastest
}

// stepTo returns the step from a node's parent to it, or in the goal's tree from it to its parent.
func (s *Search) stepTo(t *tree, n *node) path.Step {
	to := n.Config
	if t.backwards {
		to = t.nodes[n.parent].Config
	}
	step := s.Vehicle.Step(n.move, to)
	step.Penalty = float64(n.penalty)
	return step
}
