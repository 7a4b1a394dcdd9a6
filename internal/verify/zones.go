package verify

import (
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/internal/world/index"
	"github.com/obca/obca/internal/world/zone"
)

// The rules of a zone, as they end a Fault's name.
const (
	MaxSpeedRule  = ".max_speed"
	DirectionRule = ".direction"
	BacktrackRule = ".backtrack"
	ReverseRule   = ".reverse"
)

const (
	// strayTolerance is the metres, in all, that may be driven against a rule of one zone.
	strayTolerance = 5e-3
	// Travel is added up on chords that are within travelSag of the motion. That much may go unseen where it turns back.
	travelSag = 5e-5
	// Where a zone's direction changes, no chord is longer than this.
	travelChord = 5e-3
)

// zoneCheck is what a check has seen of the zones.
type zoneCheck struct {
	zone.Finder
	speeding   world.Speeding
	speedBound int
	velocities []geom.Vec // for the first samples of the present step
	last       geom.Vec   // where the step before ended, if begun
	begun      bool
	strayed    map[stray]float64 // metres
	breaches   []breach
	near       []int32
	ruled      []int // the zones near the present step that rule on the way or the gear
}

// stray is a rule on travel, in one zone.
type stray struct {
	zone int
	rule string
}

// breach is when and where a stray first was too long.
type breach struct {
	stray
	interval      int
	time, allowed float64
	place         geom.Vec
}

func (c *zoneCheck) reset(w *world.World) {
	c.Set, c.speeding, c.begun, c.breaches = w.Zones, world.Speeding{}, false, c.breaches[:0]
	if c.Set != nil {
		c.speedBound = w.SpeedBound()
	}
	clear(c.strayed)
}

// checkZones proves the rules of the zones over the present step.
func (v *Verifier) checkZones() {
	c, m := &v.zones, &v.motion
	whole, from, to := &m.spans[wholeStep], m.pose(stepStart, 0).T, m.pose(stepEnd, 0).T
	c.velocities = c.velocities[:0]
	if c.begun { // the jump to a knot, however short, may cross a thinner zone
		if z := c.Slowest(c.last, from, 0); z != nil {
			v.noteSpeed(z, stepStart, v.velocity(stepStart).Norm()-v.speedLimit(z, stepStart))
		}
	}
	c.last, c.begun = to, true
	box := index.Box{Lo: from, Hi: from}.Union(index.Box{Lo: to, Hi: to}).Grow(v.offChord(whole)+Tolerance, v.w.Dim)
	c.near, c.ruled = c.Near(box, c.near[:0]), c.ruled[:0]
	limited := false
	for _, part := range c.near {
		i := c.Parts[part].Zone
		z := &c.Zones[i]
		limited = limited || z.MaxSpeed < m.boundOf(whole, 0).Speed || whole.seconds == 0
		if (z.Way != nil || z.NoReverse) && !slices.Contains(c.ruled, i) {
			c.ruled = append(c.ruled, i)
		}
	}
	if limited {
		v.checkZoneSpeed()
	}
	for _, i := range c.ruled {
		v.checkTravel(i, wholeStep)
	}
}

// offChord bounds how far the reference point is from a span's chord.
func (v *Verifier) offChord(s *span) float64 {
	return s.sag(v.motion.boundOf(s, 0).Accel) + v.motion.slack()
}

// velocity is the reference point's at a sample.
func (v *Verifier) velocity(sample int32) geom.Vec {
	c, m := &v.zones, &v.motion
	for int(sample) >= len(c.velocities) {
		c.velocities = append(c.velocities, geom.Vec{X: math.NaN()})
	}
	if math.IsNaN(c.velocities[sample].X) {
		c.velocities[sample], _ = m.evaluator.Velocity(m.state(sample), m.input)
	}
	return c.velocities[sample]
}

func (v *Verifier) speedLimit(z *zone.Zone, sample int32) float64 {
	return max(z.MaxSpeed, v.zones.speeding.Allowed(v.motion.times[sample]))
}

// zoneSpeed is the reference point's speed, less the limit where it is.
type zoneSpeed struct {
	v *Verifier
	// suspect is the zone of the worst bound on a span that is too short to tell more about.
	suspect **zone.Zone
}

func (v *Verifier) checkZoneSpeed() {
	var suspect *zone.Zone
	if e := excursionOf(v, zoneSpeed{v, &suspect}); !(e.proven <= Tolerance) {
		at := v.motion.pose(e.sample, 0).T
		if z := v.zones.Slowest(at, at, 0); z != nil && e.seen > 0 {
			suspect = z
		}
		v.noteSpeed(suspect, e.sample, e.proven)
	}
}

func (v *Verifier) noteSpeed(z *zone.Zone, sample int32, excess float64) {
	if time := v.motion.times[sample]; !(excess <= Tolerance) {
		v.report.note(Fault{Kind: Zone, Name: z.Name + MaxSpeedRule, Interval: v.interval, Time: time, Excess: excess},
			"the speed is %.4g m/s in %s, whose max_speed is %.4g m/s, at %.2f s near %s",
			v.speedLimit(z, sample)+excess, z.Name, z.MaxSpeed, time, v.w.Describe(v.motion.pose(sample, 0).T))
	}
}

func (q zoneSpeed) excess(sample int32) float64 {
	at := q.v.motion.pose(sample, 0).T
	if z := q.v.zones.Slowest(at, at, 0); z != nil {
		return q.v.velocity(sample).Norm() - q.v.speedLimit(z, sample)
	}
	return math.Inf(-1)
}

func (q zoneSpeed) most(s *span) float64 {
	v, m := q.v, &q.v.motion
	z := v.zones.Slowest(m.pose(s.a, 0).T, m.pose(s.b, 0).T, v.offChord(s))
	if z == nil {
		return math.Inf(-1)
	}
	bound := m.boundOf(s, 0)
	fastest := min(bound.Speed, (v.velocity(s.a).Norm()+v.velocity(s.b).Norm()+bound.Accel*s.seconds)/2)
	if s.seconds == 0 {
		fastest = v.velocity(s.a).Norm()
	}
	if v.zones.speedBound >= 0 { // this is exact at a steady speed, also in a bend
		speed := limited{v, v.zones.speedBound}.boundOver(s)
		fastest = min(fastest, max(-speed.Value.Lo, speed.Value.Hi)+speed.Error)
	}
	excess := fastest - v.speedLimit(z, s.b)
	if !(excess <= Tolerance) {
		*q.suspect = z
	}
	return excess
}

func (zoneSpeed) doubt(*span) float64 { return 0 }

// checkTravel adds up what a span drives against a zone's way, and in reverse there.
func (v *Verifier) checkTravel(i int, place int32) {
	c, m, z := &v.zones, &v.motion, &v.zones.Zones[i]
	s := m.spans[place]
	from, to, off := m.pose(s.a, 0).T, m.pose(s.b, 0).T, v.offChord(&s)
	if s.seconds == 0 || !slices.ContainsFunc(c.Cross(from, to, off), func(in zone.Crossing) bool { return in.Zone == i }) {
		return
	}
	// Twice the velocity at any instant is within this of the sum of those at the ends.
	sum, change := v.velocity(s.a).Add(v.velocity(s.b)), m.boundOf(&s, 0).Accel*s.seconds
	chord, middle := to.Sub(from), from.Add(to).Scale(0.5)
	first, last := v.w.Speed(m.state(s.a), m.input), v.w.Speed(m.state(s.b), m.input)
	keepsGear := first*last > 0 && v.velocity(s.a).Norm()+v.velocity(s.b).Norm() > change
	mayOppose := z.Way != nil && z.Way.Against(sum, middle, chord.Norm()/2+off)+change > 0
	if !mayOppose && (!z.NoReverse || keepsGear && first > 0) {
		return
	}
	if off-m.slack() > travelSag || first*last < 0 && chord.Norm() > travelSag || mayOppose && z.Way.Bends() && chord.Norm() > travelChord {
		if half := m.halves(place); half != 0 {
			v.checkTravel(i, half)
			v.checkTravel(i, half+1)
			return
		}
	}
	inside := 0.0
	for _, in := range c.Cross(from, to, 0) {
		if in.Zone == i {
			inside += in.To - in.From
		}
	}
	reverses := first+last < 0
	if z.NoReverse && reverses {
		v.addStray(stray{i, ReverseRule}, &s, inside*chord.Norm(), 0)
	}
	if mayOppose && reverses && z.Backtrack > 0 {
		v.addStray(stray{i, BacktrackRule}, &s, inside*z.Way.Against(chord, middle, 0), v.w.BacktrackLeft(i))
	} else if mayOppose {
		v.addStray(stray{i, DirectionRule}, &s, inside*z.Way.Against(chord, middle, 0), 0)
	}
}

// addStray counts some metres against a rule.
func (v *Verifier) addStray(of stray, s *span, metres, allowed float64) {
	c := &v.zones
	if !(metres > 0) {
		return
	}
	if c.strayed == nil {
		c.strayed = map[stray]float64{}
	}
	c.strayed[of] += metres
	if allowed == 0 { // a repair halves the intervals that have a share in it
		v.report.Outside[v.interval] = max(v.report.Outside[v.interval], min(c.strayed[of]-strayTolerance/2, strayTolerance))
	}
	if c.strayed[of] > allowed+strayTolerance && !slices.ContainsFunc(c.breaches, func(b breach) bool { return b.stray == of }) {
		c.breaches = append(c.breaches, breach{of, v.interval, v.motion.times[s.a], allowed, v.motion.pose(s.a, 0).T})
	}
}

// noteStrays follows the last step.
func (v *Verifier) noteStrays() {
	if len(v.zones.breaches) == 0 {
		return
	}
	wording := map[string]string{
		DirectionRule: "it goes %.3g m against the direction of %s, from %.2f s near %s",
		BacktrackRule: "it reverses %.3g m farther against the direction of %s than its backtrack allows, from %.2f s near %s",
		ReverseRule:   "it reverses %.3g m in %s, which has reverse: false, from %.2f s near %s",
	}
	for _, b := range v.zones.breaches {
		name, excess := v.zones.Zones[b.zone].Name, v.zones.strayed[b.stray]-b.allowed
		v.report.note(Fault{Kind: Zone, Name: name + b.rule, Interval: b.interval, Time: b.time, Excess: excess},
			wording[b.rule], excess, name, b.time, v.w.Describe(b.place))
	}
}
