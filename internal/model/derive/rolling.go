package derive

import (
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/motion"
)

// gripping is the weights of a rolling vehicle's wishes. A hull or a tyre slips in a turn, and that must not forbid turning.
var gripping = twist{ahead: hard, aside: faint, up: hard, turning: hard}

// speedShares are the shares of the top speed at which the sharpest turn is measured.
var speedShares = []float64{1, 0.92, 0.8, 0.65, 0.45, 0.25, 0.1}

// corner is a trim on the edge of what a rolling vehicle can do.
type corner struct {
	speed, turn float64 // neither is negative
	z           []float64
	steering    float64 // as in motion.Pace
}

// envelope is the corners for one gear and one side, from straight ahead to the sharpest turn.
type envelope []corner

var signs = [2]float64{1, -1}

// findPivot finds the point that does not slip in a gentle turn, if the origin does.
func (p *probe) findPivot(straight []float64) {
	const slip = 0.01 // m
	z, w := slices.Clone(straight), wish{weight: gripping}
	w.twist[ahead], w.weight[ahead] = p.twistOf(z)[ahead]/2, soft
	p.trim(z, w)
	w.twist[ahead], w.weight[ahead] = p.twistOf(z)[ahead], hard
	for _, sign := range signs {
		w.twist[turning], w.weight[turning] = sign*smallStep*math.Abs(w.twist[ahead]), soft
		p.trim(z, w)
		if t := p.twistOf(z); math.Abs(t[turning]) > unchanged && math.Abs(t[aside]/t[turning]) > slip {
			p.pivot = -t[aside] / t[turning]
			return
		}
	}
}

// findEnvelope follows the sharpest turn to one side from the top speed down to the least.
func (p *probe) findEnvelope(straight []float64, side float64) envelope {
	const wider = 1.01 // than the corner before, or it adds nothing
	top := p.twistOf(straight)[ahead]
	e, z := envelope{{speed: math.Abs(top), z: straight}}, slices.Clone(straight)
	for _, share := range speedShares {
		w := wish{twist: twist{ahead: share * top}, weight: gripping}
		t, last := p.utmost(z, w, side, turning), e[len(e)-1]
		if w.settled = len(p.joints) > 0; w.settled { // a hinge that steers turns it more sharply once it is bent
			bent := slices.Clone(straight)
			if steady := p.utmost(bent, w, side, turning); side*steady[turning] > side*t[turning] {
				t = steady
			}
		}
		if c := (corner{speed: math.Abs(t[ahead]), turn: side * t[turning], z: slices.Clone(z)}); c.turn*last.speed > wider*last.turn*c.speed+unchanged {
			e = append(e, c)
		}
	}
	return e
}

// pace finds the two corners whose blend the move is. It fails if the turn is too sharp.
func (e envelope) pace(length, turn float64) motion.Pace {
	const rounding = 1e-6
	for i := 1; i < len(e); i++ {
		a, b := &e[i-1], &e[i]
		if first := length*b.turn - turn*b.speed; first >= -rounding*turn*b.speed {
			second, area := turn*a.speed-length*a.turn, a.speed*b.turn-a.turn*b.speed
			return motion.Pace{Seconds: (first + second) / area, Steering: geom.Vec{X: (first*a.steering + second*b.steering) / (first + second)}}
		}
	}
	if len(e) > 0 && turn == 0 {
		return motion.Pace{Seconds: length / e[0].speed}
	}
	return motion.Pace{Seconds: math.Inf(1)}
}

// envelopes has one for forwards and reverse, and within those for a rising and a falling heading.
type envelopes [2][2]envelope

func (es *envelopes) pace(_ float64, m motion.Move) motion.Pace {
	if m.Length == 0 && m.Turn == 0 {
		return motion.Pace{}
	}
	gear, side := 0, 0
	if m.Length < 0 || m.Length == 0 && es[0][0] == nil {
		gear = 1
	}
	if m.Turn < 0 {
		side = 1
	}
	return es[gear][side].pace(math.Abs(m.Length), math.Abs(m.Turn))
}

// roll makes v a vehicle that rolls. It reports whether it can both drive and turn.
func (v *Vehicle) roll(p *probe) bool {
	var es envelopes
	var straights [2][]float64
	gears, roles := &v.gears, v.Traits.Roles
	for g, sign := range signs {
		gears[motion.Forward+motion.Gear(g)], straights[g] = p.topSpeed(p.rest, wish{weight: gripping}, sign, ahead, roles)
	}
	drive := motion.Rolling{Forward: gears[motion.Forward].Top > 0, Reverse: gears[motion.Reverse].Top > 0}
	lead := slices.Index([]bool{drive.Forward, drive.Reverse}, true)
	if lead < 0 {
		return false
	}
	p.findPivot(straights[lead])
	p.findSwings()
	for g, straight := range straights {
		for s, side := range signs {
			if gears[motion.Forward+motion.Gear(g)].Top > 0 {
				es[g][s] = p.findEnvelope(straight, side)
			}
		}
	}
	left, right := es[lead][lead], es[lead][1-lead] // in reverse, a left turn lowers the heading
	sharpest := left[len(left)-1]
	drive.Curvature = motion.Range{Min: -right.curvature(), Max: left.curvature()}
	if len(left) == 1 {
		sharpest = right[len(right)-1]
	}
	if sharpest.turn == 0 {
		return false
	}
	drive.Usual = 1 / positiveOr(min(-drive.Curvature.Min, drive.Curvature.Max), 2*drive.Curvature.Half())
	if drive.Spins = v.findSpins(p, &es, lead); drive.Spins {
		drive.Curvature = motion.Range{Min: math.Inf(-1), Max: math.Inf(1)}
		drive.Usual = max(gears[motion.Forward].Top, gears[motion.Reverse].Top) / max(gears[motion.SpinLeft].Top, gears[motion.SpinRight].Top)
	}
	v.basis = [][]float64{straights[lead], sharpest.z}
	p.dropIdleJoints(v.basis)
	if p.findSwings(); len(p.joints) > 0 {
		drive.Usual = p.heldRadius(straights[lead], drive.Usual)
	}
	v.findSteering(p, &es, straights[lead], sharpest.z)
	v.rolling, v.pace, v.weights, v.straights = &drive, es.pace, gripping, straights
	return true
}

func (e envelope) curvature() float64 { return e[len(e)-1].turn / e[len(e)-1].speed }

// findSpins ends each envelope with a turn on the spot, if there is one to both sides.
func (v *Vehicle) findSpins(p *probe, es *envelopes, lead int) bool {
	const share = 0.2 // of the rate of turn at the slowest corner: any less is the give of the weights
	var spins [2]motion.Gearing
	var trims [2][]float64
	for s, side := range signs {
		slowest := es[lead][s][len(es[lead][s])-1]
		spins[s], trims[s] = p.topSpeed(slowest.z, wish{weight: gripping}, side, turning, v.Traits.Roles)
		if t := p.twistOf(trims[s]); spins[s].Top <= share*slowest.turn || math.Abs(t[ahead]) > share*share*slowest.speed {
			return false
		}
	}
	v.gears[motion.SpinLeft], v.gears[motion.SpinRight] = spins[0], spins[1]
	for g := range es {
		for s, e := range es[g] {
			if e == nil {
				continue
			}
			z := slices.Clone(e[len(e)-1].z) // it keeps the side to which this gear steers
			p.trim(z, wish{twist: twist{turning: signs[s] * spins[s].Top}, weight: gripping})
			es[g][s] = append(e, corner{turn: spins[s].Top, z: z})
		}
	}
	return true
}

// heldRadius is that of the sharpest turn in which the joints come to rest.
func (p *probe) heldRadius(straight []float64, fallback float64) float64 {
	z := slices.Clone(straight)
	t := p.utmost(z, wish{twist: twist{ahead: p.twistOf(z)[ahead] / 2}, weight: gripping, settled: true}, 1, turning)
	return positiveOr(math.Abs(t[ahead]/t[turning]), fallback)
}

// findSteering picks the state that takes longest to change from driving straight to turning.
func (v *Vehicle) findSteering(p *probe, es *envelopes, straight, turn []float64) {
	longest := 0.0
	for i, agile := range p.agile {
		if p.posed(i) || owns(p.joints, i) || agile.Half() < unchanged || math.Abs(straight[i]-p.rest[i]) > math.Abs(turn[i]-p.rest[i]) {
			continue
		}
		if seconds := (turn[i] - p.rest[i]) / agile.Half(); math.Abs(seconds) > longest+unchanged {
			longest, v.steering = math.Abs(seconds), &coordinate{own: i, gain: 1 / agile.Half(), offset: -p.rest[i] / agile.Half()}
		}
	}
	for _, e := range []envelope{es[0][0], es[0][1], es[1][0], es[1][1]} {
		for i := range e {
			if v.steering != nil {
				e[i].steering = v.steering.of(e[i].z)
			}
		}
	}
}
