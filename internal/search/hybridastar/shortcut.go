package hybridastar

import (
	"context"
	"math"
	"slices"

	"github.com/obca/obca/internal/search/path"
)

// pendingStep is a step that shortcuts have yet to pass, with the cost from its end to the goal.
type pendingStep struct {
	path.Step
	after path.Cost
}

// Shorten returns a copy of a path with stretches replaced by quicker curves. A scheduled path stays so.
func (s *Search) Shorten(ctx context.Context, p Path, passes int) Path {
	p.Steps = slices.Clone(p.Steps)
	for pass := 0; pass < passes && ctx.Err() == nil; pass++ {
		before := p
		p.Steps = s.shortcutPass(ctx, s.respaced(p.Steps, pass), &p)
		if p.Scheduled && !s.Schedule(&p) {
			return before
		}
		if s.appraise(&p); pass > 0 && p.Cost > settledShare*before.Cost {
			break
		}
	}
	return p
}

// respaced merges steps of equal curvature and cuts them anew, differently in each pass, so that
// shortcuts can begin in new places. It drops the waits. The result is scratch memory.
func (s *Search) respaced(steps []path.Step, pass int) []path.Step {
	v, from, cut := s.Vehicle, s.start.Config, slices.Grow(s.steps[:0], 2*len(steps))
	for i := 0; i < len(steps); {
		whole := steps[i]
		for i++; i < len(steps) && len(from.Joints) == 0 && continues(&whole, &steps[i]); i++ {
			whole.Move, whole.To, whole.Penalty = whole.Plus(steps[i].Move), steps[i].To, whole.Penalty+steps[i].Penalty
		}
		pieces := min(max(math.Round(whole.Distance()/v.Stride+0.4*float64(pass%3)), 1), float64(3+pass%2))
		if whole.Penalty > 0 && s.Intrusive { // the penalty is not spread evenly
			pieces = 1
		}
		s.fractions = path.Evenly(s.fractions[:0], int(pieces))
		if inset := (v.Radius + v.Size) * float64(1+pass%3) / whole.Distance(); inset < s.fractions[0]/2 {
			s.fractions = append(s.fractions[:0], inset, 0.5, 1-inset, 1) // a long step can gain only near its ends
		}
		done := 0.0
		for k, to := range v.Trace(s.traced[:0], from, &whole, s.fractions) {
			piece := v.Step(whole.Part(s.fractions[k]-done), to)
			piece.Leg, piece.Penalty, done = whole.Leg, whole.Penalty*(s.fractions[k]-done), s.fractions[k]
			cut = append(cut, piece)
		}
		from = whole.To
	}
	s.steps = cut
	return cut
}

// continues reports whether two steps are parts of one move.
func continues(a, b *path.Step) bool {
	difference := a.Part(b.Seconds / a.Seconds).Plus(b.Part(-1))
	return a.Leg == b.Leg && a.Gear() == b.Gear() && difference.Travel(1) <= 1e-9*b.Travel(1)
}

// shortcutPass goes along the steps once, and takes the best shortcut from each.
func (s *Search) shortcutPass(ctx context.Context, steps []path.Step, p *Path) (done []path.Step) {
	s.pending, done = slices.Grow(s.pending[:0], len(steps)), make([]path.Step, 0, len(steps))
	s.push(steps, s.lastLeg().finish)
	from, fresh, leg := s.start, 0, 0
	for ended := false; len(s.pending) > 0; {
		s.pass(&from.cost, leg, s.pending[len(s.pending)-1].Leg)
		leg, ended = s.pending[len(s.pending)-1].Leg, ended || ctx.Err() != nil
		if !ended && leg < len(s.legs) { // an approach stays as it is
			fresh = max(fresh, s.shortcut(&from, fresh, done, p))
		}
		if len(s.pending) > 0 {
			next := s.pending[len(s.pending)-1].Step
			s.Vehicle.Add(&from.cost, &next)
			from.Config, done, s.pending, fresh = next.To, append(done, next), s.pending[:len(s.pending)-1], fresh-1
		}
	}
	return done
}

// push puts steps on the stack of pending ones, the first on top, given the cost after them.
func (s *Search) push(steps []path.Step, after path.Cost) {
	for i := len(steps) - 1; i >= 0; i-- {
		s.pass(&after, steps[min(i+1, len(steps)-1)].Leg, steps[i].Leg)
		s.pending = append(s.pending, pendingStep{steps[i], after})
		s.Vehicle.Add(&after, &steps[i])
	}
}

// shortcut replaces the first pending steps of a leg by the curve that gains most, and returns its number of
// steps. The first fresh steps are one curve already. Longer stretches are tried ever more sparsely.
func (s *Search) shortcut(from *end, fresh int, done []path.Step, p *Path) int {
	v, top := s.Vehicle, len(s.pending)-1
	bestGain, bestEnd, blocked := leastGain*v.Stride/v.Fastest, -1, 0
	through, next, leg := from.cost, max(1, fresh), s.pending[top].Leg
	for next <= top && continues(&s.pending[top].Step, &s.pending[top-next].Step) {
		next++
	}
	for count := 0; count <= top && s.pending[top-count].Leg == leg && blocked < mostBlocked; count++ {
		last, endsLeg := &s.pending[top-count], count == top || s.pending[top-count-1].Leg != leg
		v.Add(&through, &last.Step)
		if count < next && (count == 0 || !endsLeg || count < fresh) {
			continue
		}
		next = count + 1 + count/2
		if chord := last.To.Sub(from.Vec).Norm(); chord > farChord*v.Size && !s.Checker.Sees(from.Vec, last.To.Vec, s.Checker.Resolution) {
			blocked++
			continue
		}
		now := v.Join(&through, &last.after)
		if s.listOffers(from, &end{last.To, last.after}, now-bestGain, curvesFromNode); len(s.offers) > 0 && count > 4 {
			blocked++
		}
		var region *Target
		if count == top {
			region = &s.lastLeg().Target
		}
		for _, o := range s.offers {
			if !s.lay(from.Config, last.To, s.curves[o.curve].Moves(), region) || !s.isFree(from.Config, s.link) {
				continue
			}
			linked := from.cost
			for i := range s.link {
				s.link[i].Leg = leg
				v.Add(&linked, &s.link[i])
			}
			if gain := now - v.Join(&linked, &last.after); gain > bestGain && (!p.Scheduled || s.keepsSchedule(done, top-count, p)) {
				bestGain, bestEnd, blocked = gain, top-count, 0
				s.best = append(s.best[:0], s.link...)
				break
			}
		}
	}
	if bestEnd < 0 {
		return 0
	}
	after := s.pending[bestEnd].after
	s.pending = s.pending[:bestEnd]
	s.push(s.best, after)
	return len(s.best)
}

// keepsSchedule reports whether the path is no later with s.link between the steps done and the last so many pending.
func (s *Search) keepsSchedule(done []path.Step, rest int, p *Path) bool {
	s.steps = append(append(s.steps[:0], done...), s.link...)
	for i := rest - 1; i >= 0; i-- {
		s.steps = append(s.steps, s.pending[i].Step)
	}
	trial := Path{Steps: s.steps}
	if !s.Schedule(&trial) || trial.Cost > p.Cost+s.cellSeconds(1) {
		return false
	}
	p.Cost = min(p.Cost, trial.Cost)
	return true
}
