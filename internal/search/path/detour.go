package path

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/world"
)

// The search leaves out the states that driving does not move, such as an arm's. Where their guess takes one
// body through another, which the solver cannot undo, they follow a probabilistic roadmap instead.

const (
	roadmapNodes = 100
	// An edge is tested at this spacing, as a share of the states' ranges.
	edgeSpacing = 0.02
)

// jointSpace is the space of some states, in which some pairs of bodies must stay apart.
type jointSpace struct {
	w         *world.World
	evaluator *dynamics.Evaluator
	pairs     []world.BodyPair
	states    []int
	ranges    []motion.Range // for each of those
	x         []float64
	poses     []geom.Pose
}

// detour replaces the idle states of a complete table, if their guess or their straight way makes two bodies overlap.
func (t *table) detour() {
	s := jointSpace{w: t.w, evaluator: t.evaluator}
	for _, pair := range t.w.Loose {
		if pair.Idle == len(pair.States) {
			s.pairs, s.states = append(s.pairs, pair), append(s.states, pair.States...)
		}
	}
	if len(s.pairs) == 0 {
		return
	}
	slices.Sort(s.states)
	s.states, s.x, s.poses = slices.Compact(s.states), slices.Clone(t.w.Start), make([]geom.Pose, len(t.w.Bodies))
	from, to := s.pointOf(t.z[0]), s.pointOf(t.z[len(t.z)-1])
	for n, i := range s.states {
		reach := math.Abs(to[n]-from[n]) + math.Pi // for one without limits
		s.ranges = append(s.ranges, motion.Range{Min: max(t.limits[i].Min, from[n]-reach), Max: min(t.limits[i].Max, from[n]+reach)})
	}
	free := s.sees(from, to)
	for k := 1; free && k < len(t.z); k++ {
		free = s.sees(s.pointOf(t.z[k-1]), s.pointOf(t.z[k]))
	}
	if !free {
		t.follow(&s, s.shortestWay(from, to))
	}
}

// follow has the states pass along a way, if there is one. All else slows down if that takes longer.
func (t *table) follow(s *jointSpace, way [][]float64) {
	if way == nil {
		return
	}
	arrivals, duration := make([]float64, len(way)), t.times[len(t.z)-1]
	for n := 1; n < len(way); n++ {
		seconds := s.distance(way[n-1], way[n])
		for m, i := range s.states {
			if driver, gain := t.driverOf(i); driver >= 0 {
				seconds = max(seconds, math.Abs((way[n][m]-way[n-1][m])/gain)/t.limits[driver].Half())
			}
		}
		arrivals[n] = arrivals[n-1] + seconds + t.w.Traits.RiseTime
	}
	needed := arrivals[len(way)-1]
	stretch := max(needed/duration, 1)
	for k, row := range t.z {
		at := needed * t.times[k] / duration
		n, _ := slices.BinarySearch(arrivals[1:len(way)-1], at)
		s.put(row, way[n], way[n+1], (at-arrivals[n])/(arrivals[n+1]-arrivals[n]))
		t.times[k] *= stretch
		for i := 0; 0 < k && k < len(t.z)-1 && i < len(row); i++ {
			if t.w.Traits.Moves(i) {
				row[i] /= stretch
			}
		}
	}
}

func (s *jointSpace) pointOf(x []float64) (point []float64) {
	for _, i := range s.states {
		point = append(point, x[i])
	}
	return point
}

// put writes the point at a share of the way from a to b into a state.
func (s *jointSpace) put(x, a, b []float64, share float64) {
	for n, i := range s.states {
		x[i] = a[n] + share*(b[n]-a[n])
	}
}

func (s *jointSpace) distance(a, b []float64) (sum float64) {
	for n, r := range s.ranges {
		sum = math.Hypot(sum, (b[n]-a[n])/(r.Max-r.Min))
	}
	return sum
}

// sees reports whether the bodies stay apart on the straight way from a to b.
func (s *jointSpace) sees(a, b []float64) bool {
	tests := math.Ceil(s.distance(a, b) / edgeSpacing)
	for n := tests; n > 0; n-- {
		s.put(s.x, a, b, n/tests)
		s.evaluator.Poses(s.x, s.poses)
		if slices.ContainsFunc(s.pairs, func(p world.BodyPair) bool { return s.w.Separation(p, s.poses, 0).Distance < 0 }) {
			return false
		}
	}
	return true
}

// shortestWay is A* over random nodes, all joined to each other. It returns nil if there is no way.
func (s *jointSpace) shortestWay(from, to []float64) [][]float64 {
	random, nodes := rand.New(rand.NewPCG(0, 0)), [][]float64{from, to}
	for range roadmapNodes {
		var node []float64
		for _, r := range s.ranges {
			node = append(node, r.Min+random.Float64()*(r.Max-r.Min))
		}
		nodes = append(nodes, node)
	}
	const start, goal = 0, 1
	costs, parents, closed := slices.Repeat([]float64{math.Inf(1)}, len(nodes)), make([]int, len(nodes)), make([]bool, len(nodes))
	costs[start] = 0
	for at := start; at != goal; {
		closed[at] = true
		next, least := -1, math.Inf(1)
		for n, node := range nodes {
			if cost := costs[at] + s.distance(nodes[at], node); cost < costs[n] && s.sees(nodes[at], node) {
				costs[n], parents[n] = cost, at
			}
			if estimate := costs[n] + s.distance(node, to); !closed[n] && estimate < least {
				next, least = n, estimate
			}
		}
		if next < 0 {
			return nil
		}
		at = next
	}
	way := [][]float64{to}
	for at := goal; at != start; at = parents[at] {
		way = append(way, nodes[parents[at]])
	}
	slices.Reverse(way)
	return way
}
