package ground

import (
	"math"

	"github.com/obca/obca/internal/curves"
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
// shortest, cheapest first. It returns the least price of any curve.
func (s *Search) aim(a, b *end, bound, shortest float64) float64 {
	s.listWords(a.Pose, b.Pose)
	s.shots = s.shots[:0]
	least, floor := math.Inf(1), a.closed+a.run+b.closed+b.run
	for i := range s.words {
		word := &s.words[i]
		if quickest := floor + word.Length/s.fastest; quickest >= least && (quickest >= bound || word.Length < shortest) {
			continue
		}
		t := a.tally
		for _, arc := range word.Arcs() {
			s.add(&t, arc)
		}
		price, kind := s.join(&t, &b.tally)
		least = min(least, price)
		if price < bound && word.Length >= shortest {
			s.shots = append(s.shots, shot{})
			k := len(s.shots) - 1
			for ; k > 0 && s.shots[k-1].price > price; k-- {
				s.shots[k] = s.shots[k-1]
			}
			s.shots[k] = shot{i, price, kind}
		}
	}
	s.room.Work += 10 + len(s.words)
	return least
}

func (s *Search) listWords(from, to curves.Pose) {
	s.words = s.words[:0]
	radius := s.radius
	s.aimed++
	switch {
	case s.spins:
		s.words = append(s.words, curves.TurnDriveTurn(from, to, 1), curves.TurnDriveTurn(from, to, -1))
		radius *= [4]float64{1, 0.5, 1, 0.25}[s.aimed%4]
	case s.tows: // other radii leave the trailer at other angles
		radius = max(radius*[8]float64{1, 1.5, 0.7, 2.2, 1, 1.2, 0.4, 3.5}[s.aimed%8], 1/s.sharpest)
	}
	ahead, back := s.gearing[forward].top, s.gearing[reverse].top
	if ahead > 0 && back > 0 {
		s.words = curves.ReedsShepp(s.words, from, to, radius)
	}
	// The long way round pays only if the other gear is missing or very slow, or stops are dear.
	dear := s.gearing[forward].ramp*ahead > radius
	if ahead > 2.5*back || dear || s.tows {
		s.words = curves.Dubins(s.words, from, to, radius, 1)
	}
	if back > 2.5*ahead {
		s.words = curves.Dubins(s.words, from, to, radius, -1)
	}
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
