package ground

import (
	"math"
	"slices"
)

// shorten replaces stretches of a route by cheaper curves.
func (s *Search) shorten(r *route, passes int) {
	for pass := range passes {
		before := r.price
		s.respace(r, pass)
		s.countBack(r)
		from, taut := s.start, 0
		for i := 0; i < len(r.steps); i++ {
			if s.shortcutFrom(r, i, taut, &from) {
				taut = i + len(s.scratch)
				s.countBack(r)
			}
			if i < len(r.steps) {
				s.addStep(&from.tally, &r.steps[i])
				from.state = r.steps[i].to
			}
		}
		if s.appraise(r); pass > 0 && r.price > 0.997*before {
			break
		}
	}
}

// respace merges steps of equal curvature and cuts them anew, differently in each pass, so that
// shortcuts can begin in new places.
func (s *Search) respace(r *route, pass int) {
	merged := s.scratch[:0]
	for _, st := range r.steps {
		if n := len(merged) - 1; n >= 0 && !s.tows && continues(&merged[n], &st) {
			last := &merged[n]
			last.Length, last.Turn, last.to = last.Length+st.Length, last.Turn+st.Turn, st.to
			last.wait, last.toll = last.wait+st.wait, last.toll+st.toll
			continue
		}
		merged = append(merged, st)
	}
	s.scratch, r.steps = merged, r.steps[:0]
	from := s.start.state
	for i := range merged {
		st := &merged[i]
		pieces := min(max(math.Round(math.Abs(st.Length)/s.stride+0.4*float64(pass%3)), 1), float64(3+pass%2))
		if st.toll > 0 && s.options.Intrusive { // the toll is not spread evenly
			pieces = 1
		}
		for k := 1.0; k <= pieces; k++ {
			r.steps = append(r.steps, step{st.Part(1 / pieces), s.along(from, st, k/pieces), st.wait, st.toll / pieces})
		}
		from = st.to
	}
}

func continues(a, b *step) bool {
	return gearOf(a.Arc) == gearOf(b.Arc) && math.Abs(a.Turn*b.Length-b.Turn*a.Length) <= 1e-9*math.Abs(a.Length*b.Length)
}

// countBack fills s.rest: rest[i] is the end after step i, counted from the goal.
func (s *Search) countBack(r *route) {
	s.rest = slices.Grow(s.rest[:0], len(r.steps))[:len(r.steps)]
	t := s.finish
	for i := len(r.steps) - 1; i >= 0; i-- {
		s.rest[i] = end{r.steps[i].to, t}
		s.addStep(&t, &r.steps[i])
	}
}

// shortcutFrom puts s.scratch in place of the stretch from step i on where that gains most. The
// steps before taut are one curve already. Longer stretches are tried ever more sparsely, and not
// at all after a few have been blocked.
func (s *Search) shortcutFrom(r *route, i, taut int, from *end) bool {
	bestGain, bestEnd, blocked := 0.004*s.stride/s.fastest, -1, 0
	through, next := from.tally, max(i+1, taut)
	for next < len(r.steps) && continues(&r.steps[i], &r.steps[next]) {
		next++
	}
	for j := i; j < len(r.steps) && blocked < 3; j++ {
		if s.addStep(&through, &r.steps[j]); j < next && (j == i || j < len(r.steps)-1 || j < taut) {
			continue
		}
		next = j + 1 + (j-i)/2
		now, _ := s.join(&through, &s.rest[j].tally)
		s.aim(from, &s.rest[j], now-bestGain, 0)
		if len(s.shots) > 0 && j-i > 4 {
			blocked++
		}
		for _, sh := range s.shots[:min(len(s.shots), 2)] {
			if !s.lay(from.state, s.rest[j].state, &s.words[sh.word]) || !s.linkIsFree(from.state) {
				continue
			}
			if gain := now - sh.price - tolls(s.link); gain > bestGain && (!r.timed || s.dodgesAll(*from, s.link, r.steps[j+1:])) {
				bestGain, bestEnd, blocked = gain, j, 0
				s.scratch = append(s.scratch[:0], s.link...)
				break
			}
		}
	}
	if bestEnd >= 0 {
		r.steps = slices.Replace(r.steps, i, bestEnd+1, s.scratch...)
	}
	return bestEnd >= 0
}
