package drive

import (
	"cmp"
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/verify"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/internal/world/zone"
)

// guardZones returns the world in which a share of the reserves is kept from the zones' limits: slow zones begin
// sooner and are slower, and some of each backtrack is held back. backtracked is as a world.Query's.
func (r Reserve) guardZones(w *world.World, backtracked []float64, share float64) *world.World {
	if w.Zones == nil {
		return w
	}
	q := w.Query
	q.Backtracked = make([]float64, len(w.Zones.Zones))
	copy(q.Backtracked, backtracked)
	for i, z := range w.Zones.Zones {
		q.Backtracked[i] += share * r.Limits * max(z.Backtrack-q.Backtracked[i], 0)
	}
	return w.Among(w.Guarded(share*r.Margin, 1-share*r.Limits)).Asking(q)
}

// backtracking counts the metres that have been reversed against each zone on the way to the present goal.
// It goes by the references, since the noise of an estimate would add up.
type backtracking struct {
	metres []float64 // nil: none
	until  float64
}

// backtrackedBy returns the count at a time, if the vehicle keeps to its reference until then.
func (d *Driver) backtrackedBy(t float64) []float64 {
	w, r := d.scene.world, d.reference
	if r == nil || !w.Zones.Any(func(z *zone.Zone) bool { return z.Backtrack > 0 }) {
		return nil
	}
	metres, f := make([]float64, len(w.Zones.Zones)), zone.Finder{Set: w.Zones}
	copy(metres, d.backtracked.metres)
	for at := max(d.backtracked.until, r.start); at < min(t, r.end()); at += referenceStep {
		first, last := r.stateAt(at), r.stateAt(min(at+referenceStep, t))
		if u := r.U[r.knot(at)]; w.Speed(first, u)+w.Speed(last, u) >= 0 {
			continue
		}
		from, to := w.Place(d.Evaluator, first), w.Place(d.Evaluator, last)
		for _, c := range f.Cross(from, to, 0) {
			if way := f.Zones[c.Zone].Way; way != nil {
				metres[c.Zone] += (c.To - c.From) * max(way.Against(to.Sub(from), from, 0), 0)
			}
		}
	}
	return metres
}

// carry keeps the count of each zone that a changed scene still has, by its name, unless the goal is new.
func (b *backtracking) carry(old, next *world.World) {
	before := b.metres
	if b.metres = nil; before == nil || next.Zones == nil || !sameGoal(old, next) {
		return
	}
	b.metres = make([]float64, len(next.Zones.Zones))
	for i, metres := range before {
		name, place := old.Zones.Zones[i].Name, i
		if metres > 0 && (i >= len(b.metres) || next.Zones.Zones[i].Name != name) {
			place = slices.IndexFunc(next.Zones.Zones, func(z zone.Zone) bool { return z.Name == name })
		}
		if metres > 0 && place >= 0 {
			b.metres[place] += metres
		}
	}
}

// noteBreaches makes a conflict of the first rule of a zone that the way ahead breaks.
func (d *Driver) noteBreaches(ahead traj.Trajectory, report *verify.Report) {
	for _, f := range report.Faults {
		if at := d.observer.effect() + ahead.T[min(f.Interval, len(ahead.U))]; f.Kind == verify.Zone && at < d.conflict {
			d.conflict, d.why = at, cmp.Or(d.failure(), Cause{Message: "the manoeuvre would break " + f.Name})
		}
	}
}

// addZones holds the vehicle to the rules of the zones that it is in. It may use up half of the reserve.
func (t *tracker) addZones(rows *softRows, w *world.World, x, u []float64, gear float64) {
	if w.Zones == nil {
		return
	}
	t.zones.Set = w.Zones
	at, z := w.Place(t.Evaluator, x), slices.Concat(x, u)
	velocity, _ := t.Velocity(x, u)
	// add requires the velocity's part along a unit vector to be so much at least.
	add := func(along geom.Vec, least float64) {
		slopes := t.arena.Vector(len(z))
		for j, value := range z {
			step := differenceShare * t.Scale[j]
			z[j] += step
			moved, _ := t.Velocity(z[:t.n], z[t.n:])
			slopes[j], z[j] = moved.Sub(velocity).Dot(along)/step*t.units[j], value
		}
		if length := math.Sqrt(dot(slopes, slopes)); length > negligible {
			for j := range slopes {
				slopes[j] /= length
			}
			rows.add((velocity.Dot(along)-least)/length, slopes)
		}
	}
	if slow := t.zones.Slowest(at, at, t.reserve.Margin/2); slow != nil && velocity.Norm() > slow.MaxSpeed/2 {
		add(velocity.Unit().Scale(-1), -(1-t.reserve.Limits/2)*slow.MaxSpeed)
	}
	for _, c := range t.zones.Cross(at, at, 0) {
		// A standing vehicle must not be pushed on by the noise in its speed.
		if in := &w.Zones.Zones[c.Zone]; in.Way != nil && velocity.Norm() > traj.StandingSpeed && (gear > 0 || in.Backtrack == 0) {
			in.Way.Each(at, 0, func(direction geom.Vec) { add(direction, -traj.StandingSpeed) })
		}
	}
}
