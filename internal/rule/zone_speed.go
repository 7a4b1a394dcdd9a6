package rule

import (
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/failure"
	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/model/sym"
	"github.com/obca/obca/internal/optimize/ocp"
	"github.com/obca/obca/internal/search"
	"github.com/obca/obca/internal/search/path"
	"github.com/obca/obca/internal/verify"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/internal/world/zone"
)

// zoneBerth is the share of the vehicle's size by which the search stays clear of a slow zone, so that its guess does too.
const zoneBerth = 0.03

// zoneSpeeds are the zones' limits on the speed of the reference point.
type zoneSpeeds struct{}

func newZoneSpeeds(w *world.World) Rule {
	if !w.Zones.Any((*zone.Zone).LimitsSpeed) {
		return nil
	}
	return zoneSpeeds{}
}

func (zoneSpeeds) Guide(p *search.Problem) {
	showZones(p)
	p.Refuse(tooFastAtTarget(p.World))
	f, profile := p.Finder(), profile{}
	p.Prices.Rules = append(p.Prices.Rules, func(v *path.Vehicle, from motion.Pose, m motion.Move) (seconds, toll float64) {
		gearing, last, left := v.Gears[m.Gear()], math.NaN(), m.Distance()
		chords(v, from, m, &f.Box, func(from, to geom.Vec) bool {
			length := to.Sub(from).Norm()
			profile.each(f, f.Cross(from, to, zoneBerth*v.Size), gearing.Top, func(share, limit float64) {
				seconds, left = seconds+share*length/limit, left-share*length
				// This is the time lost in changing from one speed to the other, at the faster side of the edge.
				if change := math.Abs(limit - last); change > 0 {
					toll += change * change * v.Ramp(m.Gear()) / (2 * gearing.Top * max(limit, last))
				}
				last = limit
			})
			return true
		})
		if seconds == 0 {
			return 0, 0
		}
		return seconds + left/gearing.Top, toll
	})
}

// profile is scratch for the speed limit along a segment.
type profile struct{ cuts []float64 }

// each visits the stretches of a segment in order, with the limit on each.
func (p *profile) each(f *zone.Finder, crossings []zone.Crossing, top float64, visit func(share, limit float64)) {
	crossings = slices.DeleteFunc(crossings, func(c zone.Crossing) bool { return f.Zones[c.Zone].MaxSpeed >= top })
	p.cuts = append(p.cuts[:0], 0, 1)
	for _, c := range crossings {
		p.cuts = append(p.cuts, c.From, c.To)
	}
	slices.Sort(p.cuts)
	for i, to := range p.cuts[1:] {
		from, limit := p.cuts[i], top
		if from == to {
			continue
		}
		for _, c := range crossings {
			if c.From <= from && to <= c.To {
				limit = min(limit, f.Zones[c.Zone].MaxSpeed)
			}
		}
		visit(to-from, limit)
	}
}

// tooFastAtTarget returns an error if the goal or a via point asks for more than the zone that holds it allows.
func tooFastAtTarget(w *world.World) error {
	e, f := w.System.Evaluator(), zone.Finder{Set: w.Zones}
	for i, t := range append(slices.Clip(w.Via), w.Goal) {
		if t.Leeway() > 0 || slices.ContainsFunc(w.Position, func(i int) bool { return t.Free[i] }) {
			continue
		}
		at := w.Place(e, t.State)
		velocity, _ := e.Velocity(t.State, w.RestInputs())
		switch z := f.Slowest(at, at, 0); {
		case z == nil || velocity.Norm() <= z.MaxSpeed+verify.Tolerance || !fixesSpeed(w, t):
		case i < len(w.Via):
			return failure.New(failure.ViaBlocked, "via point %d asks for %.3g m/s in %s, whose max_speed is %.3g m/s", i+1, velocity.Norm(), z.Name, z.MaxSpeed)
		default:
			return failure.New(failure.GoalBlocked, "the goal asks for %.3g m/s in %s, whose max_speed is %.3g m/s", velocity.Norm(), z.Name, z.MaxSpeed)
		}
	}
	return nil
}

// fixesSpeed reports whether nothing that a target leaves free changes its speed, as a tricycle's steering does.
func fixesSpeed(w *world.World, t world.Target) bool {
	const nudge = 0.37 // any that is no period of an angle
	e, states := w.System.Evaluator(), len(t.State)
	given, _ := e.Velocity(t.State, w.RestInputs())
	for i := range states + len(w.Model.Inputs) {
		if i < states && !t.Free[i] {
			continue
		}
		z := slices.Concat(t.State, w.RestInputs())
		z[i] += nudge
		if other, _ := e.Velocity(z[:states], z[states:]); math.Abs(other.Norm()-given.Norm()) > verify.Tolerance {
			return false
		}
	}
	return true
}

func (zoneSpeeds) Load(b *ocp.Builder) ocp.Reviser {
	return newSides(b, &speedDemand{b.World().Zones.Zones, make([]float64, b.Intervals()), brakeAtOnce(b)})
}

// brakeAtOnce returns the speeds at the first knots of a start that is too fast for its zone, and holds their times.
func brakeAtOnce(b *ocp.Builder) []float64 {
	const spare, leastSeconds = 1.02, 0.2 // the solver needs some room, and steps of some length
	w := b.World()
	s := w.SpeedingAt(w.System.Evaluator(), w.Start, b.Input(0))
	if s.Zone == nil {
		return nil
	}
	speeds, seconds := []float64{s.Speed}, max(spare*s.Braking, leastSeconds)
	for k, time := 0, 0.0; k < b.Intervals() && time < seconds/spare && s.Speed > s.Zone.MaxSpeed+verify.Tolerance/2; k++ {
		b.Shorten(k, min(b.Seconds(k), seconds-time))
		if time += b.Seconds(k); time < seconds/spare {
			speeds = append(speeds, s.Speed-(s.Speed-s.Zone.MaxSpeed)*time/seconds)
		}
	}
	return speeds
}

// speedDemand is the demand of max_speed.
type speedDemand struct {
	zones   []zone.Zone
	limits  []float64 // for each interval; 0 if it has none
	excused []float64 // the speeds that the first knots may have all the same
}

func (d *speedDemand) asks(z int) bool { return d.zones[z].LimitsSpeed() }

func (d *speedDemand) implied(z int, by []int) bool {
	return slices.ContainsFunc(by, func(other int) bool { return d.zones[other].MaxSpeed <= d.zones[z].MaxSpeed })
}

func (d *speedDemand) room(b *ocp.Builder, k, z int) float64 {
	fastest := 0.0
	for _, velocity := range b.Way(k).Velocities(b.Seconds(k)) {
		fastest = max(fastest, velocity.Norm())
	}
	return 1 - fastest/d.zones[z].MaxSpeed
}

func (d *speedDemand) require(b *ocp.Builder, k int, zones []int) (changed bool) {
	if len(zones) == 0 {
		b.Drop(k, 0)
		return false
	}
	limit := math.Inf(1)
	for _, z := range zones {
		limit = min(limit, d.zones[z].MaxSpeed)
	}
	changed, d.limits[k] = limit != d.limits[k], limit
	b.Require(k, 0, belowSpeed{}, d)
	return changed
}

// Parameters implements ocp.Lookup.
func (d *speedDemand) Parameters(_ *ocp.Builder, k int, into []float64) {
	for end := range into {
		if into[end] = d.limits[k]; k+end < len(d.excused) {
			into[end] = max(into[end], d.excused[k+end])
		}
	}
}

// belowSpeed is (1 − (speed ÷ limit)²) ÷ 2 at each control point. The limit runs evenly from one parameter to the other.
type belowSpeed struct{}

func (belowSpeed) Parameters() int { return 2 }

func (belowSpeed) Express(in ocp.Interval, p []sym.Expr) (rows []sym.Expr) {
	states := in.States()
	for i, x := range states {
		velocity, share := in.Model(dynamics.PoseRates, x)[:3], float64(i)/float64(len(states)-1)
		perLimit := p[0].Scale(1 - share).Add(p[1].Scale(share)).Apply(sym.OpRecip)
		rows = append(rows, sym.Const(1).Sub(dot(velocity, velocity).Mul(perLimit.Mul(perLimit))).Scale(0.5))
	}
	return rows
}
