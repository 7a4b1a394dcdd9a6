package hybridastar

import (
	"math"
	"math/rand/v2"

	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/search/frontier"
	"github.com/obca/obca/internal/search/path"
)

// expand tries a node's moves. The first time they are the boldest, and the way along its route.
// Later, on finer levels, they are drawn at random, so that in the end every move is tried.
func (s *Search) expand(t *tree, id int32, level int) {
	v, n := s.Vehicle, &t.nodes[id]
	var random *rand.Rand
	stride := t.sign() * v.Stride
	if n.expanded {
		random, stride = s.random, stride/math.Sqrt(float64(max(level, 1)))
	}
	s.moves = v.Drive.Primitives(s.moves[:0], v.Scale, &n.Config, stride, random)
	if n.parent == frontier.None && n.cost.Rolling() > 0 && t.origin.Velocity.Distance() > 0 {
		s.moves = append(s.moves, s.coast(t, &n.cost))
	}
	n.expanded = true
	for _, m := range s.moves {
		s.try(t, id, level, m)
	}
	if random == nil {
		s.follow(t, id, level)
	}
}

// coast is the move on which a rolling end can just come to rest without steering.
func (s *Search) coast(t *tree, cost *path.Cost) motion.Move {
	end := t.origin
	if math.IsNaN(end.Velocity.Turn) {
		end.Velocity.Turn = 0
	}
	return end.Velocity.Part(t.sign() * 1.01 * cost.Rolling() / s.Vehicle.Pace(end.Yaw, end.Velocity).Seconds)
}

// try adds as much of a move as is free.
func (s *Search) try(t *tree, id int32, level int, m motion.Move) {
	n := &t.nodes[id]
	undoes := m == n.move.Part(-t.sign()) && !s.timed // only among moving obstacles can that be of use
	if driven := m.Part(t.sign()); undoes || n.cost.Rolling() > 0 && driven.Gear() != n.cost.Gear() {
		return
	}
	step, whole := s.sweep(n.Config, m)
	s.addChildren(t, id, step, level)
	if !whole && level >= sidestepLevel && step.Turn*step.Length != 0 && len(step.To.Joints) == 0 && s.Without&Sidesteps == 0 {
		s.sidestep(t, id, level, step.Move)
	}
}

// sidestep splits the room that a turn had into a bend and its counter-bend. Repeated to and fro,
// that moves the vehicle sideways in a slot too short to turn out of.
func (s *Search) sidestep(t *tree, id int32, level int, free motion.Move) {
	bend, _ := s.sweep(t.nodes[id].Config, free.Part(0.5))
	counter, _ := s.sweep(bend.To, motion.Move{Length: free.Length, Turn: -free.Turn})
	if middle := s.addLink(t, id, bend); middle != frontier.None {
		if s.addChildren(t, middle, counter, level); len(t.nodes) == int(middle)+1 {
			t.nodes = t.nodes[:middle]
		}
	}
}

// addChildren files the nodes that a step leads to, where their cells are not taken.
func (s *Search) addChildren(t *tree, parent int32, step path.Step, level int) {
	v := s.Vehicle
	if !(step.Travel(v.Size) > shortestMove*v.Stride/float64(int(1)<<level)) {
		return
	}
	from := t.nodes[parent]
	for _, a := range s.arrive(t, &from, &step) {
		id := s.addNode(t, parent, &step, &a)
		if !s.claim(t, id, level+finerLevels) {
			t.nodes = t.nodes[:id]
			continue
		}
		s.estimate(t, id, &from)
		s.visit(t, id)
		n := &t.nodes[id]
		t.open[n.level].Push(id, s.priority(n, int(n.level)))
	}
}

// addLink adds a node that is only a waypoint between two moves, and in no cell. It may return None.
func (s *Search) addLink(t *tree, parent int32, step path.Step) int32 {
	from := t.nodes[parent]
	arrivals := s.arrive(t, &from, &step)
	if len(arrivals) == 0 || step.Gear() == motion.Neutral {
		return frontier.None
	}
	id := s.addNode(t, parent, &step, &arrivals[0])
	n := &t.nodes[id]
	n.heuristic, n.straight, n.route = from.heuristic, from.straight, from.route
	return id
}

// arrive turns a step of a tree into one as it is driven, and returns the ways to take it from a node.
func (s *Search) arrive(t *tree, from *node, step *path.Step) []arrival {
	s.Checker.Work += workPerNode
	begins := from.Pose
	if t.backwards {
		step.Move, begins = step.Part(-1), step.To.Pose
	}
	s.Vehicle.Price(step, begins)
	if s.timed && !t.backwards {
		s.survey(from.Config, step)
		return s.departures(from.cost, float64(from.slack), step)
	}
	a := arrival{cost: from.cost}
	if s.Vehicle.Add(&a.cost, step); a.cost.Floor() > math.MaxFloat32 {
		return nil
	}
	s.arrivals = append(s.arrivals[:0], a)
	return s.arrivals
}

func (s *Search) addNode(t *tree, parent int32, step *path.Step, a *arrival) int32 {
	t.nodes = append(frontier.Roomy(t.nodes, usualNodes/len(s.legs)), node{
		end: end{step.To, a.cost}, move: step.Move, penalty: float32(step.Penalty), parent: parent,
		total: float32(s.Vehicle.Total(&a.cost)), waited: t.nodes[parent].waited + float32(a.delay), slack: float32(a.slack),
	})
	t.canStop = t.canStop || a.cost.Rolling() == 0
	return int32(len(t.nodes) - 1)
}
