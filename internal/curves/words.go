package curves

import "math"

// All families come from one construction, in units of the turning radius and complex numbers.
// A vehicle at p with heading θ turning to side σ (1 is left) circles the centre p + σi·e^{iθ}.
// Along an arc that centre rests; a straight of length u moves it by u·e^{iθ}; a change of side
// moves it by −2σi·e^{iθ}. So the last centre minus the first, ρ·e^{iφ}, is e^{iθ₁}·Z, where θ₁ is
// the heading after the first arc and Z depends on the middle of the word alone. |Z| = ρ fixes the
// family's one parameter, and θ₁ = φ − arg Z.

// circles is one choice of first and last turning circle.
type circles struct {
	radius      float64
	first, last float64 // sides
	rho, phi    float64 // φ counts from the first heading
	turn        float64 // last heading minus first
	tangent     float64 // √(ρ² − 4), or NaN where the circles overlap
	slant       float64 // atan2(2, tangent)
}

var signs = [2]float64{1, -1}

func pairs(from, to Pose, radius float64) (all [4]circles) {
	sin, cos := math.Sincos(from.Yaw)
	dx, dy := (to.X-from.X)/radius, (to.Y-from.Y)/radius
	x, y, turn := cos*dx+sin*dy, cos*dy-sin*dx, Wrap(to.Yaw-from.Yaw)
	sin, cos = math.Sincos(turn)
	for i := range all {
		first, last := signs[i/2], signs[i%2]
		cx, cy := x-last*sin, y+last*cos-first
		squared := cx*cx + cy*cy
		c := circles{radius, first, last, math.Sqrt(squared), 0, turn, math.NaN(), 0}
		if c.rho > negligible {
			c.phi = math.Atan2(cy, cx)
		}
		if squared > 4-negligible*negligible {
			c.tangent = math.Sqrt(max(squared-4, 0))
			c.slant = math.Pi/2 - math.Atan(c.tangent/2)
		}
		all[i] = c
	}
	return all
}

// ReedsShepp appends the curves from one pose to another that may change gear. The shortest
// curve with that turning radius is among them.
func ReedsShepp(words []Word, from, to Pose, radius float64) []Word {
	all := pairs(from, to, radius)
	for i := range all {
		c := &all[i]
		for _, sign := range signs {
			words = c.tangentWord(words, sign, 0)
			words = c.threeArcs(words, sign, 0)
			words = c.fourArcs(words, sign)
			words = c.quarterWords(words, sign)
		}
	}
	return words
}

// Dubins appends the curves that keep to one gear (1 or −1). The shortest is among them.
func Dubins(words []Word, from, to Pose, radius, gear float64) []Word {
	all := pairs(from, to, radius)
	for i := range all {
		words = all[i].tangentWord(words, gear, gear)
		words = all[i].threeArcs(words, 1, gear)
		words = all[i].threeArcs(words, -1, gear)
	}
	return words
}

// sweep is the turn to one side that changes the heading by angle: the short way round if gear
// is 0, else the way that gear drives.
func sweep(angle, side, gear float64) float64 {
	angle = Wrap(angle)
	if way := side * gear; angle*way < -negligible {
		angle += way * 2 * math.Pi
	}
	return angle
}

// begin appends a word that holds only its first arc.
func (c *circles) begin(words []Word, heading, gear float64) ([]Word, *Word) {
	words = append(words, Word{})
	w := &words[len(words)-1]
	w.turn(c.first*c.radius, sweep(heading, c.first, gear))
	return words, w
}

func (c *circles) finish(w *Word, heading, gear float64) {
	w.turn(c.last*c.radius, sweep(c.turn-heading, c.last, gear))
}

// along solves Z = u − 2·offset·i for an offset of −1, 0 or 1 and u of the given sign. It
// returns u, which is NaN if there is none, and φ − arg Z.
func (c *circles) along(sign, offset float64) (u, heading float64) {
	u = c.rho
	if offset != 0 {
		u = c.tangent
	}
	heading = c.phi + sign*offset*c.slant
	if sign < 0 {
		heading += math.Pi
	}
	return sign * u, heading
}

// tangentWord is arc, straight, arc.
func (c *circles) tangentWord(words []Word, sign, gear float64) []Word {
	u, heading := c.along(sign, (c.first-c.last)/2)
	if math.IsNaN(u) {
		return words
	}
	words, w := c.begin(words, heading, gear)
	w.straight(c.radius, u)
	c.finish(w, heading, gear)
	return words
}

// threeArcs has a middle turn α, so Z = −4σ·sin(α/2)·e^{iα/2}.
func (c *circles) threeArcs(words []Word, sign, gear float64) []Word {
	if c.first != c.last || c.rho > 4 {
		return words
	}
	alpha := sign * 2 * math.Asin(c.rho/4)
	heading := c.phi - alpha/2
	if sign*c.first > 0 {
		heading += math.Pi
	}
	words, w := c.begin(words, heading, gear)
	w.turn(-c.first*c.radius, sweep(alpha, -c.first, gear))
	c.finish(w, heading+alpha, gear)
	return words
}

// fourArcs has middle turns α and ±α, so Z = −2σi·e^{iα}(2cos α − 1) or −2σi·(2 − e^{iα}).
func (c *circles) fourArcs(words []Word, sign float64) []Word {
	if c.first == c.last {
		return words
	}
	base := c.phi + c.first*math.Pi/2
	if c.rho <= 2 {
		alpha := sign * math.Acos(0.5+c.rho/4)
		return c.middleArcs(words, base-alpha, alpha, alpha)
	}
	if cos := 1.25 - c.rho*c.rho/16; cos >= 0 {
		alpha := sign * math.Acos(cos)
		return c.middleArcs(words, base+sign*math.Atan(math.Sqrt(1-cos*cos)/(2-cos)), alpha, -alpha)
	}
	return words
}

func (c *circles) middleArcs(words []Word, heading, alpha, beta float64) []Word {
	words, w := c.begin(words, heading, 0)
	w.turn(-c.first*c.radius, alpha)
	w.turn(c.first*c.radius, beta)
	c.finish(w, heading+alpha+beta, 0)
	return words
}

// quarterWords have a quarter turn before the straight, after it, or both, in the straight's
// gear. Each quarter turn covers two radii of the distance between the circles.
func (c *circles) quarterWords(words []Word, gear float64) []Word {
	before, after := -c.first*gear*math.Pi/2, -c.last*gear*math.Pi/2
	add := func(offset, before, after float64) {
		u, heading := c.along(gear, offset)
		u -= gear * (math.Abs(before) + math.Abs(after)) * (4 / math.Pi)
		if !(u*gear >= 0) {
			return
		}
		var w *Word
		words, w = c.begin(words, heading-before, 0)
		w.turn(-c.first*c.radius, before)
		w.straight(c.radius, u)
		w.turn(-c.last*c.radius, after)
		c.finish(w, heading+after, 0)
	}
	add(-(c.first+c.last)/2, before, 0)
	add((c.first+c.last)/2, 0, after)
	if c.first != c.last {
		add(c.last, before, after)
	}
	return words
}
