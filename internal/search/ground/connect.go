package ground

import (
	"math"

	"github.com/obca/obca/internal/search/curves"
)

// end is a place on a path with the tally up to it, from the start or from the goal.
type end struct {
	state
	tally
}

// shot is a word that joins two ends, with the price of the whole path through it.
type shot struct {
	word    int
	price   float64
	pattern pattern
}

// missToll is the price of a trailer that is out of place, as a multiple of the time to drive that far.
const missToll = 3

// aim lists in s.shots the curves from a to b that cost less than bound and are no shorter than
// shortest, cheapest first. It returns the least price of any curve, or bound if that is less.
func (s *Search) aim(a, b *end, bound, shortest float64) float64 {
	// A path takes about as long as its cheaper part with a stop, and the rest at top speed.
	floor := a.closed + b.closed + a.run + b.run
	floor += max(s.runPrice(a.gear, a.run, 0)-a.run, s.runPrice(b.gear, b.run, 0)-b.run)
	s.listWords(a.Pose, b.Pose, (bound-floor)*s.fastest)
	s.shots = s.shots[:0]
	least := bound
	for i := range s.words {
		word, limit := &s.words[i], bound
		if word.Length < shortest {
			limit = least
		}
		price, kind := s.priceWord(a, b, word, limit)
		if least = min(least, price); price < bound && word.Length >= shortest {
			s.shots = append(s.shots, shot{})
			k := len(s.shots) - 1
			for ; k > 0 && s.shots[k-1].price > price; k-- {
				s.shots[k] = s.shots[k-1]
			}
			s.shots[k] = shot{i, price, kind}
		}
	}
	s.room.Work += 10 + 2*len(s.words)
	return least
}

// priceWord returns the price of the whole path through a word, or +Inf once that is sure to
// reach limit.
func (s *Search) priceWord(a, b *end, word *curves.Word, limit float64) (float64, pattern) {
	t, left := a.tally, word.Length
	limit -= b.closed + b.run
	for _, arc := range word.Arcs() {
		s.add(&t, arc)
		if left -= math.Abs(arc.Length); t.closed+t.run+left/s.fastest >= limit {
			return math.Inf(1), 0
		}
	}
	return s.join(&t, &b.tally)
}

func (s *Search) listWords(from, to curves.Pose, longest float64) {
	s.words = s.words[:0]
	steering := curves.Steering{Radius: s.radius, Forward: s.gearing[forward].top > 0, Reverse: s.gearing[reverse].top > 0, Longest: longest}
	s.aimed++
	switch {
	case s.spins:
		s.words = append(s.words, curves.TurnDriveTurn(from, to, 1), curves.TurnDriveTurn(from, to, -1))
		steering.Radius *= [4]float64{1, 0.5, 1, 0.25}[s.aimed%4]
	case s.tows: // other radii leave the trailer at other angles
		steering.Radius = max(s.radius*[8]float64{1, 1.5, 0.7, 2.2, 1, 1.2, 0.4, 3.5}[s.aimed%8], 1/s.sharpest)
	}
	s.words = steering.Words(s.words, from, to)
}

// lay turns a word into s.link, and reports whether a trailer can follow it.
func (s *Search) lay(a, b state, word *curves.Word) bool {
	s.link = s.link[:0]
	at := a
	for _, arc := range word.Arcs() {
		at.Pose = at.After(arc)
		s.link = append(s.link, step{Arc: arc, to: at})
	}
	return !s.tows || s.layTrailer(a, b, word.Length)
}

// layTrailer integrates the hitch angle from a over the leading forward arcs and from b back over
// the rest. If the two nearly agree, their difference is spread over the whole link.
func (s *Search) layTrailer(a, b state, length float64) bool {
	s.room.Work += 4 * len(s.link)
	ahead, split := a.hitch, 0
	for ; split < len(s.link) && s.link[split].Length > 0; split++ {
		if ahead = s.tow(ahead, s.link[split].Arc); s.jackKnifed(ahead) {
			return false
		}
		s.link[split].to.hitch = ahead
	}
	behind := b.hitch
	for i := len(s.link) - 1; i >= split; i-- {
		s.link[i].to.hitch = behind
		if behind = s.tow(behind, s.link[i].Part(-1)); s.jackKnifed(behind) {
			return false
		}
	}
	miss := behind - ahead
	if math.Abs(miss) > s.leniency*min(length/s.TrailerLength, 1.5)+1e-4 {
		return false
	}
	driven := 0.0
	for i := range s.link {
		st := &s.link[i]
		driven += math.Abs(st.Length)
		if st.to.hitch += miss * driven / length; i >= split {
			st.to.hitch -= miss
		}
		st.toll = missToll * math.Abs(miss*st.Length) / length * s.TrailerLength / s.fastest
	}
	return true
}

// linkIsFree reports whether s.link keeps the margin, and adds its tolls for overlap.
func (s *Search) linkIsFree(from state) bool {
	for i := range len(s.link) - 1 { // most links that fail do so at a knot, which is quick to see
		if !s.fits(s.link[i].to) {
			return false
		}
	}
	for i := range s.link {
		st := &s.link[i]
		swept, whole := s.sweep(s.stable(from, st))
		if !whole {
			return false
		}
		st.toll += swept.toll
		from = st.to
	}
	return true
}

func tolls(steps []step) (sum float64) {
	for i := range steps {
		sum += steps[i].toll
	}
	return sum
}
