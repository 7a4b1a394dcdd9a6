package ground

import (
	"math"

	"github.com/obca/obca/internal/search/curves"
	"github.com/obca/obca/internal/search/room"
)

// step is a piece of a path: an arc or a wait, and the state after it.
type step struct {
	curves.Arc
	to   state
	wait float64
	toll float64 // seconds charged for overlap, and for a trailer that does not quite follow
}

// intrusionToll is the price of moving while overlapping by the vehicle's size, as a multiple of
// the time it takes. It is high so that a shallower place is worth a long way round. Overlap that
// no route can avoid costs little, or the search would try everything else before it.
const intrusionToll, unavoidableToll = 2000, 20

// sweep follows an arc by conservative advancement for as long as it keeps the margin. It returns
// the part that does, and whether that is all. drift is added to the hitch angle along the way.
func (s *Search) sweep(from state, a curves.Arc, drift float64) (step, bool) {
	lead := room.Twist{Forward: a.Length, Turn: a.Turn, Speed: math.Abs(a.Length) + math.Abs(a.Turn)*s.reach[0]}
	lead.Bend = math.Abs(a.Turn) * lead.Speed
	towed, longest := s.towedBounds(a, drift)
	shortest := s.grain / max(lead.Speed, towed.Speed)
	if s.options.Intrusive {
		longest = min(longest, s.size/(4*lead.Speed))
	}
	at, done, toll := from, 0.0, 0.0
	slack, free := s.probe(at, a, &lead, &towed, min(longest, 1))
	for {
		next := min(done+max(free, shortest), 1)
		sure := done+free >= next
		ahead := s.advance(from, at, a, drift, done, next)
		if depth := s.options.Margin - s.room.Margin - slack; s.options.Intrusive && depth > 0 {
			rate := unavoidableToll*depth + intrusionToll*max(depth-s.unavoidable, 0)
			toll += rate / s.size * (next - done) * lead.Speed / s.fastest
		}
		if s.jackKnifed(ahead.hitch) {
			return step{Arc: a.Part(done), to: at, toll: toll}, false
		}
		sureTo := done + free
		if !sure || next < 1 {
			slack, free = s.probe(ahead, a, &lead, &towed, min(longest, 1-next))
		}
		if !sure && slack < 0 || slack < -s.grain {
			if sure { // the trailer's bounds are estimates
				sureTo = done
			}
			return step{Arc: a.Part(sureTo), to: s.advance(from, at, a, drift, done, sureTo), toll: toll}, false
		}
		if at, done = ahead, next; done == 1 {
			return step{Arc: a, to: at, toll: toll}, true
		}
	}
}

// advance moves from at, which lies the fraction done along an arc, to the fraction next.
func (s *Search) advance(from, at state, a curves.Arc, drift, done, next float64) state {
	return state{from.After(a.Part(next)), s.tow(at.hitch, a.Part(next-done)) + drift*(next-done)}
}

// towedBounds bounds the trailer's motion along an arc, and the progress between two looks at
// the hitch angle.
func (s *Search) towedBounds(a curves.Arc, drift float64) (towed room.Twist, longest float64) {
	if !s.tows {
		return towed, 1
	}
	hitchSpeed := math.Abs(a.Length) + math.Abs(a.Turn*s.HitchOffset)
	spin := hitchSpeed/s.TrailerLength + math.Abs(drift)
	towed.Slip = math.Abs(drift) * (s.TrailerLength + s.reach[1])
	towed.Speed = hitchSpeed*math.Hypot(1, s.reach[1]/s.TrailerLength) + towed.Slip
	towed.Bend = (math.Abs(a.Turn) + spin) * towed.Speed
	return towed, 0.5 / max(spin, math.Abs(a.Turn))
}

// probe is room.Probe for the whole vehicle and the bounds.
func (s *Search) probe(at state, a curves.Arc, lead, towed *room.Twist, limit float64) (slack, free float64) {
	f := frameOf(at.Pose)
	inside, free := s.room.ProbeBounds(&f, lead, limit)
	if inside < -1e-9 {
		return math.Inf(-1), 0
	}
	slack, free = s.room.Probe(0, &f, lead, free)
	if s.tows && slack > -s.grain {
		f = s.trailerFrame(&f, at)
		towed.Forward, towed.Turn = s.trailerTwist(at.hitch, a)
		behind, shorter := s.room.Probe(1, &f, towed, free)
		slack, free = min(slack, behind), shorter
	}
	return slack, free
}

// fits reports whether the vehicle keeps the margin and the bounds at one state.
func (s *Search) fits(at state) bool {
	still := room.Twist{Speed: 1}
	slack, _ := s.probe(at, curves.Arc{}, &still, &still, 0)
	return slack >= 0
}

// clearance returns the vehicle's signed distance to the still obstacles, if they are near.
func (s *Search) clearance(at state) float64 {
	f := frameOf(at.Pose)
	least := s.room.Clearance(0, &f)
	if s.tows {
		f = s.trailerFrame(&f, at)
		least = min(least, s.room.Clearance(1, &f))
	}
	return least
}

// stable returns a step as it is best integrated: from its end if the trailer is being reversed,
// since errors in the hitch angle then die away. drift makes up what the hitch would miss by.
func (s *Search) stable(from state, st *step) (begin state, a curves.Arc, drift float64) {
	begin, end, a := from, st.to, st.Arc
	if st.Length < 0 {
		begin, end, a = end, begin, a.Part(-1)
	}
	return begin, a, end.hitch - s.tow(begin.hitch, a)
}

// along returns the state at a fraction of a step.
func (s *Search) along(from state, st *step, fraction float64) state {
	at := state{Pose: from.After(st.Part(fraction))}
	if s.tows {
		begin, a, drift := s.stable(from, st)
		if st.Length < 0 {
			fraction = 1 - fraction
		}
		at.hitch = s.tow(begin.hitch, a.Part(fraction)) + drift*fraction
	}
	return at
}
