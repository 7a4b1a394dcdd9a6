package hybridastar

import (
	"math"

	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/search/path"
)

// sweep follows a move for as long as it is free. It returns that part, without its pace, and whether that is all.
func (s *Search) sweep(from motion.Config, m motion.Move) (step path.Step, whole bool) {
	v := s.Vehicle
	pieces := v.Pieces(m)
	piece, at, done := m.Part(1/float64(pieces)), from, 0.0
	for whole = true; whole && done < float64(pieces); {
		next := v.After(at, piece)
		free := s.freeShare(at, next, piece, false)
		if whole = free == 1; !whole {
			next = v.After(at, piece.Part(free))
		}
		at, done = next, done+free
	}
	step = path.Step{Move: m.Part(done / float64(pieces)), To: at}
	step.Penalty = s.overlapPenalty(from, &step)
	return step, whole
}

// freeShare returns how much of one piece of a move is free. Over it, each body is taken to follow an arc.
func (s *Search) freeShare(from, to motion.Config, m motion.Move, whole bool) float64 {
	v := s.Vehicle
	if v.Linkage == nil {
		return s.Checker.Sweep(0, from.Pose, m, whole)
	}
	if s.Checker.Work += workPerNode; v.JackKnifed(to) {
		return 0
	}
	v.Place(from, s.poses)
	v.Place(to, s.later)
	if s.Checker.MeetsItself(s.later) {
		return 0
	}
	free := 1.0
	for body := 0; body < len(s.poses) && free > 0 && (free == 1 || !whole); body++ {
		free = min(free, s.Checker.Sweep(body, s.poses[body], s.poses[body].To(s.later[body]), whole))
	}
	return free
}

// isFree reports whether steps keep the margin, and adds their penalties for overlap.
func (s *Search) isFree(from motion.Config, steps []path.Step) bool {
	for i := range len(steps) - 1 { // most that fail do so at a joint between two, which is quick to see
		if s.clearance(steps[i].To, s.Checker.Margin) < s.Checker.Margin {
			return false
		}
	}
	for i := range steps {
		step := &steps[i]
		pieces := s.Vehicle.Pieces(step.Move)
		at, piece := from, step.Part(1/float64(pieces))
		for _, next := range s.trace(from, step, pieces) {
			if s.freeShare(at, next, piece, true) < 1 {
				return false
			}
			at = next
		}
		step.Penalty += s.overlapPenalty(from, step)
		from = step.To
	}
	return true
}

// trace returns the configurations after each of n equal parts of a step. They are valid until the next call.
func (s *Search) trace(from motion.Config, step *path.Step, n int) []motion.Config {
	if n == 1 {
		s.traced = append(s.traced[:0], step.To)
		return s.traced
	}
	s.fractions = path.Evenly(s.fractions[:0], n)
	s.traced = s.Vehicle.Trace(s.traced[:0], from, step, s.fractions)
	return s.traced
}

// clearance is the vehicle's distance from the still obstacles, or limit if that is less.
func (s *Search) clearance(c motion.Config, limit float64) float64 {
	s.Vehicle.Place(c, s.poses)
	for body, pose := range s.poses {
		limit = s.Checker.Clearance(body, pose, limit)
	}
	return limit
}

func (s *Search) overlapPenalty(from motion.Config, step *path.Step) (penalty float64) {
	const spacing, mostSamples = 0.2, 1000 // sizes
	if s.Checker.Margin >= s.Margin {
		return 0
	}
	v := s.Vehicle
	travel := step.Travel(v.Lever)
	samples := math.Ceil(min(travel/(spacing*v.Size), mostSamples))
	for _, c := range s.trace(from, step, int(max(samples, 1))) {
		depth := s.Margin - s.clearance(c, s.Margin)
		if s.Intrusive {
			penalty += unavoidablePenalty*depth + overlapPenalty*max(depth-s.Unavoidable, 0)
		} else {
			penalty += relaxedPenalty * depth
		}
	}
	return penalty / v.Size * travel / max(samples, 1) / v.Fastest
}
