package world

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/world/zone"
	"github.com/obca/obca/scenario"
)

// setZones keeps the last scene's if they are the same, and with them the roadmaps that were laid for them.
func (w *draft) setZones(ctx context.Context, s *scenario.Scenario, last *Scene) error {
	if len(s.Zones) == 0 {
		return nil
	}
	if last.Zones != nil && last.Origin == w.Origin && last.Dim == w.Dim && reflect.DeepEqual(last.givenZones, s.Zones) {
		w.Zones, w.givenZones = last.Zones, last.givenZones
		return nil
	}
	zones, shapes := make([]zone.Zone, len(s.Zones)), make([][]geom.Convex, len(s.Zones))
	for i, given := range s.Zones {
		z := &zones[i]
		*z = zone.Zone{Name: ZoneName(given, i), MaxSpeed: math.Inf(1), Backtrack: given.Backtrack, NoReverse: given.NoReverse, Cost: given.Cost}
		if given.MaxSpeed != nil {
			z.MaxSpeed = *given.MaxSpeed
		}
		if d := given.Direction; d != nil && len(d.Line) > 0 {
			z.Way = zone.Along(points(d.Line, w.Origin))
		} else if d != nil {
			z.Way = zone.Towards(d.Angle)
		}
		var err error
		if shapes[i], err = convexParts(ctx, given.Shape, w.Dim, w.Origin); err != nil {
			return fmt.Errorf("%s: %w", z.Name, err)
		}
		if !slices.ContainsFunc(shapes[i], func(part geom.Convex) bool { return !zone.IsFlat(part) }) {
			return fmt.Errorf("%s: a zone needs an area, or in space a volume, but this shape has none", z.Name)
		}
	}
	w.Zones, w.givenZones = zone.NewSet(w.Dim, zones, shapes), (&scenario.Scenario{Zones: s.Zones}).Clone().Zones
	return nil
}

// ZoneName is what messages call the zone at a place in the scenario's list.
func ZoneName(z scenario.Zone, place int) string {
	return cmp.Or(z.Name, "zone "+strconv.Itoa(place+1))
}

// WithZones returns the scene with other zones, or with nil for none, and without a Costmap.
func (s *Scene) WithZones(zones *zone.Set) *Scene {
	if zones == s.Zones && s.Costmap == nil {
		return s
	}
	other := *s
	other.Zones, other.givenZones, other.Costmap = zones, nil, nil
	return &other
}

// Guarded returns the scene whose slow zones are wider by a length, and have a share of their limits.
func (s *Scene) Guarded(wider, share float64) *Scene {
	other := *s
	other.Zones, other.givenZones = s.Zones.Guarded(wider, share), nil
	return &other
}

// Describe words a place, in the scenario's frame.
func (s *Scene) Describe(at geom.Vec) string {
	if at = at.Add(s.Origin); s.Dim == 3 {
		return fmt.Sprintf("(%.2f, %.2f, %.2f)", at.X, at.Y, at.Z)
	}
	return fmt.Sprintf("(%.2f, %.2f)", at.X, at.Y)
}

// SpeedBound is the place among the System's Limits of a state whose size the reference point's speed never exceeds, or −1.
// Only of a built-in vehicle is that known.
func (v *Vehicle) SpeedBound() int {
	speed := v.Traits.Find(motion.Speed)
	if speed < 0 || v.compiled.custom != nil || v.compiled.equations != nil {
		return -1
	}
	return slices.IndexFunc(v.System.Limits(), func(l dynamics.Limit) bool { return l.State == speed })
}

// BacktrackLeft is how many metres may yet be reversed against a zone's way.
func (w *World) BacktrackLeft(zone int) float64 {
	if zone < len(w.Backtracked) {
		return max(w.Zones.Zones[zone].Backtrack-w.Backtracked[zone], 0)
	}
	return w.Zones.Zones[zone].Backtrack
}

// Place is where the reference point is at a state.
func (v *Vehicle) Place(e *dynamics.Evaluator, x []float64) geom.Vec {
	var room [4]geom.Pose
	poses := append(room[:0], make([]geom.Pose, len(v.Bodies))...)
	e.Poses(x, poses)
	return poses[0].T
}

// Trace visits the reference point's way as chords of about a length at most, with the Speed at the middle of each.
func (v *Vehicle) Trace(e *dynamics.Evaluator, t traj.Trajectory, length float64, visit func(from, to geom.Vec, speed float64)) {
	const fewest, most = 4, 64 // in an interval
	x := make([]float64, len(v.Model.States))
	for k, u := range t.U {
		copy(x, t.X[k])
		from := v.Place(e, x)
		chords := math.Ceil(min(max(v.Place(e, t.X[k+1]).Sub(from).Norm()/length, fewest), most))
		for i := 0.0; i < chords; i++ {
			before := v.Speed(x, u)
			e.Advance(x, u, (t.T[k+1]-t.T[k])/chords, 1, x)
			to := v.Place(e, x)
			visit(from, to, (before+v.Speed(x, u))/2)
			from = to
		}
	}
}

// Speeding is a start that is too fast for its zone.
type Speeding struct {
	Zone  *zone.Zone // nil if it is not
	Speed float64
	// Braking is how long its hardest braking takes to reach the limit.
	Braking float64
}

// SpeedingAt judges a first state.
func (w *World) SpeedingAt(e *dynamics.Evaluator, x, u []float64) Speeding {
	if w.Zones == nil {
		return Speeding{}
	}
	at := w.Place(e, x)
	velocity, _ := e.Velocity(x, u)
	s := Speeding{Zone: (&zone.Finder{Set: w.Zones}).Slowest(at, at, 0), Speed: velocity.Norm()}
	if s.Zone == nil || !(s.Speed > s.Zone.MaxSpeed) {
		return Speeding{}
	}
	gearing, gear := motion.Gearing{Top: s.Speed, Fall: w.Traits.RiseTime}, motion.Forward
	if w.Speed(x, u) < 0 {
		gear = motion.Reverse
	}
	if k := w.Kinematics(); k != nil && k.Gears[gear].Top > 0 {
		gearing = k.Gears[gear]
	}
	s.Braking = gearing.Fall * (s.Speed - s.Zone.MaxSpeed) / gearing.Top
	return s
}

// Allowed is the speed that is forgiven at a time. It falls along a parabola, which can be followed also with a limit on jerk.
// The vehicle has a little longer than its hardest braking takes, and the time to begin on that.
func (s Speeding) Allowed(time float64) float64 {
	const spare = 1.25
	share := time / (spare*s.Braking + dynamics.RecoveryTime)
	if s.Zone == nil || share >= 1 {
		return 0
	}
	return s.Speed - (s.Speed-s.Zone.MaxSpeed)*share*share
}
