package motion

import (
	"math"

	"github.com/obca/obca/internal/simd"
)

// This file lists every family of words of Reeds and Shepp (1990) and of Dubins (1957), not the
// shortest curve alone: the search minimises time, and takes the next curve when one is blocked.
//
// All families come from one construction, in units of the turning radius and complex numbers.
// A vehicle at p with heading θ turning to side σ (1 is left) circles the centre p + σi·e^{iθ}.
// Along an arc that centre rests; a straight of length u moves it by u·e^{iθ}; a change of side
// moves it by −2σi·e^{iθ}. So the last centre minus the first, ρ·e^{iφ}, is e^{iθ₁}·Z, where θ₁ is
// the heading after the first arc and Z depends on the middle of the word alone. |Z| = ρ fixes the
// family's one parameter, and θ₁ = φ − arg Z.

// steering says which curves are wanted.
type steering struct {
	Radius           float64 // of every arc
	Forward, Reverse bool    // the gears there are
	Longest          float64 // longer curves are left out
}

// curves appends curves from one pose to another. Among them are the shortest of all, and the
// shortest that keeps to each gear.
func (s steering) curves(words []Curve, from, to Pose) []Curve {
	sin, cos := simd.Sincos(from.Yaw)
	dx, dy := (to.X-from.X)/s.Radius, (to.Y-from.Y)/s.Radius
	x, y := cos*dx+sin*dy, cos*dy-sin*dx
	c := circles{steering: s, words: words, turn: Wrap(to.Yaw - from.Yaw), longest: s.Longest / s.Radius}
	if x*x+y*y > c.longest*c.longest || math.Abs(c.turn) > c.longest {
		return words
	}
	sin, cos = simd.Sincos(c.turn)
	for _, c.first = range signs {
		for _, c.last = range signs {
			c.place(x-c.last*sin, y+c.last*cos-c.first)
			c.tangentWords()
			c.threeArcs()
			if s.Forward && s.Reverse {
				c.fourArcs()
				c.quarterWords()
			}
		}
	}
	return c.words
}

var signs = [2]float64{1, -1}

// circles is one choice of first and last turning circle.
type circles struct {
	steering
	words       []Curve
	longest     float64 // in radii
	turn        float64 // last heading minus first
	first, last float64 // sides
	rho, phi    float64 // φ counts from the first heading
	tangent     float64 // √(ρ² − 4), or NaN where the circles overlap
	slant       float64 // atan2(2, tangent)
}

func (c *circles) place(x, y float64) {
	squared := x*x + y*y
	c.rho, c.phi, c.tangent = math.Sqrt(squared), 0, math.NaN()
	if c.rho > negligible {
		c.phi = math.Atan2(y, x)
	}
	if squared > 4-negligible*negligible {
		c.tangent = math.Sqrt(max(squared-4, 0))
		c.slant = math.Pi/2 - math.Atan(c.tangent/2)
	}
}

// middle is a word without its first and last arcs: a turn against the first side, a straight,
// and a turn against the last side, in radians and radii.
type middle struct{ before, straight, after float64 }

// add completes a word whose first arc ends at the given heading, with the shorter way round
// each end circle.
func (c *circles) add(heading float64, m middle) {
	if c.Forward && c.Reverse {
		c.emit(Wrap(heading), m, Wrap(c.turn-heading-m.before-m.after))
	}
}

// addInGear is add for a word that keeps to one gear, however far round that leads.
func (c *circles) addInGear(heading float64, m middle, gear float64) {
	if gear > 0 && !c.Forward || gear < 0 && !c.Reverse {
		return
	}
	onward := func(angle, side float64) float64 {
		if angle = Wrap(angle); angle*side*gear < -negligible {
			angle += side * gear * 2 * math.Pi
		}
		return angle
	}
	m.before = onward(m.before, -c.first)
	first, last := onward(heading, c.first), onward(c.turn-heading-m.before, c.last)
	if listed := c.Forward && c.Reverse; !listed || math.Abs(first) > math.Pi || math.Abs(m.before) > math.Pi || math.Abs(last) > math.Pi {
		c.emit(first, m, last)
	}
}

func (c *circles) emit(first float64, m middle, last float64) {
	radii := math.Abs(first) + math.Abs(m.before) + math.Abs(m.straight) + math.Abs(m.after) + math.Abs(last)
	if !(radii <= c.longest) {
		return // too long, or NaN as the family has no such word
	}
	c.words = append(c.words, Curve{})
	w, count := &c.words[len(c.words)-1], 0
	// Each move is written, and counts unless it is rounding noise: a branch would often be mispredicted.
	arc := func(radii, radius, turn float64) {
		if w.moves[count].Length, w.moves[count].Turn = radii*radius, turn; radii*radii > negligible*negligible {
			count++
		}
	}
	arc(first, c.first*c.Radius, first)
	arc(m.before, -c.first*c.Radius, m.before)
	arc(m.straight, c.Radius, 0)
	arc(m.after, -c.last*c.Radius, m.after)
	arc(last, c.last*c.Radius, last)
	w.count, w.Distance = count, radii*c.Radius
}

// along solves Z = u − 2·offset·i for an offset of −1, 0 or 1 and u of the given sign. It
// returns u, which is NaN if there is none, and φ − arg Z.
func (c *circles) along(sign, offset float64) (u, heading float64) {
	u, heading = c.rho, c.phi
	if offset != 0 {
		u, heading = c.tangent, heading+sign*offset*c.slant
	}
	if sign < 0 {
		heading += math.Pi
	}
	return sign * u, heading
}

// tangentWords are arc, straight, arc.
func (c *circles) tangentWords() {
	for _, gear := range signs {
		if u, heading := c.along(gear, (c.first-c.last)/2); math.Abs(u) <= c.longest {
			c.add(heading, middle{straight: u})
			c.addInGear(heading, middle{straight: u}, gear)
		}
	}
}

// threeArcs have a middle turn α, so Z = −4σ·sin(α/2)·e^{iα/2}.
func (c *circles) threeArcs() {
	if c.first != c.last || c.rho > 4 || c.rho/2 > c.longest {
		return
	}
	size := 2 * math.Asin(c.rho/4)
	for _, sign := range signs {
		heading, m := c.phi-sign*size/2, middle{before: sign * size}
		if sign*c.first > 0 {
			heading += math.Pi
		}
		c.add(heading, m)
		c.addInGear(heading, m, -sign*c.first)
		if 2*math.Pi-size <= c.longest {
			c.addInGear(heading, m, sign*c.first)
		}
	}
}

// fourArcs have middle turns α and ±α, so Z = −2σi·e^{iα}(2cos α − 1) or −2σi·(2 − e^{iα}).
func (c *circles) fourArcs() {
	cos := 0.5 + c.rho/4
	if c.rho > 2 {
		cos = 1.25 - c.rho*c.rho/16
	}
	if c.first == c.last || cos < 0 {
		return
	}
	alpha := math.Acos(cos)
	beta, swing := alpha, -alpha
	if c.rho > 2 {
		beta, swing = -alpha, math.Atan(math.Sqrt(1-cos*cos)/(2-cos))
	}
	for _, sign := range signs {
		c.add(c.phi+c.first*math.Pi/2+sign*swing, middle{before: sign * alpha, after: sign * beta})
	}
}

// quarterWords have a quarter turn before the straight, after it, or both, in the straight's
// gear. Each quarter turn covers two radii of the distance between the circles.
func (c *circles) quarterWords() {
	if c.rho < 2 || c.longest < math.Pi/2 {
		return
	}
	for _, gear := range signs {
		before, after := -c.first*gear*math.Pi/2, -c.last*gear*math.Pi/2
		if u, heading := c.along(gear, -(c.first+c.last)/2); u*gear >= 2 {
			c.add(heading-before, middle{before, u - 2*gear, 0})
		}
		if u, heading := c.along(gear, (c.first+c.last)/2); u*gear >= 2 {
			c.add(heading, middle{0, u - 2*gear, after})
		}
		if u, heading := c.along(gear, c.last); u*gear >= 4 && c.first != c.last {
			c.add(heading-before, middle{before, u - 4*gear, after})
		}
	}
}
