package route

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/search/path"
	"github.com/obca/obca/internal/world"
)

// station is how a via point is to be passed.
type station struct {
	motion.Pose
	// through is the gear in which the vehicle rolls through it, or Neutral if it stops or does not roll.
	through motion.Gear
	// blocked means that no pose that was tried is clear, so that the search must find one.
	blocked bool
}

// label is the best way found to arrive at a via point with one heading, in one gear.
type label struct {
	station
	cost   path.Cost
	rank   float64
	leaves motion.Gear // the via point before
	parent *label
}

const (
	// The places are kept within this share of their regions, so that the solver has room on every side.
	usableShare = 0.7
	// beamWidth is how many labels go on from each via point.
	beamWidth = 5
	// Of two ways that are equally quick, the one that turns less wins: each radian costs this many seconds.
	turnTieBreak = 0.01
)

// headingOffsets are tried to either side of the direction of travel, rad.
var headingOffsets = [...]float64{0, 0.12, 0.35, 0.8, math.Pi / 2}

// stations chooses how to pass the via points on the way to a last target, and estimates the seconds of the whole.
func (s *survey) stations(ctx context.Context, last world.Target) ([]station, float64) {
	v, targets := s.v, slices.Concat(s.w.Via, []world.Target{last})
	start := v.Project(s.w.Start)
	places := s.taut(start.Vec, targets)
	ways := make([]way, len(targets)+1)
	for i := range targets {
		ways[i] = s.way(ctx, places[i], places[i+1])
	}
	beam := []*label{{station: station{Pose: start.Pose}, cost: v.Root(start, false)}}
	for i := 0; i < len(targets) && ctx.Err() == nil; i++ {
		candidates := s.candidates(targets[i], places[i+1], ways[i], ways[i+1], [2]float64{start.Yaw, s.config(last.State).Yaw})
		if beam = s.extend(beam, candidates, targets[i], ways[i], ways[i+1]); len(beam) == 0 {
			return nil, 0
		}
	}
	if ctx.Err() != nil {
		return nil, 0
	}
	stations := make([]station, len(s.w.Via))
	for i, l := len(stations)-1, beam[0]; i >= 0; i, l = i-1, l.parent {
		if stations[i] = l.parent.station; s.rolls() && l.leaves == l.parent.cost.Gear() && l.leaves < motion.SpinLeft {
			stations[i].through = l.leaves
		}
	}
	return stations, v.Total(&beam[0].cost)
}

// taut returns the start and a place for each target, pulled towards the line between its neighbours as far as its region and the obstacles allow.
func (s *survey) taut(start geom.Vec, targets []world.Target) []geom.Vec {
	const rounds = 8
	places := []geom.Vec{start}
	for i, t := range targets {
		places = append(places, s.nearestIn(t, places[i], 0))
	}
	for range rounds {
		for i, t := range targets {
			before, here, after := places[i], places[i+1], places[min(i+2, len(targets))]
			pull := before
			if in, out := here.Sub(before).Norm(), after.Sub(here).Norm(); out > 0 {
				pull = before.Add(after.Sub(before).Scale(in / (in + out)))
			}
			// A pose needs more room than the disc does.
			if p := s.nearestIn(t, pull, usableShare); p != here && s.checker.Sees(here, p, s.checker.Margin+s.v.Size/2) {
				places[i+1] = p
			}
		}
	}
	return places
}

// candidates returns the poses to try at a place: the clear ones, if there are any. The ends' headings
// are for a vehicle that need not face its way.
func (s *survey) candidates(t world.Target, place geom.Vec, in, out way, ends [2]float64) (all []station) {
	// This is the tangent of the circle through the place and its two neighbours.
	tangent := in.arrives.Scale(cmp.Or(out.length, 1)).Add(out.leaves.Scale(in.length))
	headings := []float64{}
	if !s.rolls() {
		headings = append(headings, ends[:]...)
	}
	for _, facing := range [2]float64{0, math.Pi} {
		for _, offset := range headingOffsets {
			if s.rolls() || offset == 0 || offset == math.Pi/2 {
				along := math.Atan2(tangent.Y, tangent.X) + facing
				headings = append(headings, along+offset, along-offset)
			}
		}
	}
	given := s.config(t.State)
	for _, heading := range headings {
		if yaw := s.w.Yaw(); yaw < 0 || !t.Free[yaw] {
			leeway := usableShare * t.Tolerance.Yaw
			heading = given.Yaw + motion.Range{Min: -leeway, Max: leeway}.Clamp(motion.Wrap(heading-given.Yaw))
		}
		if !slices.ContainsFunc(all, func(c station) bool { return math.Abs(motion.Wrap(c.Yaw-heading)) < 1e-6 }) {
			pose := motion.Pose{Vec: place, Yaw: heading}
			all = append(all, station{Pose: pose, blocked: !s.clear(motion.Config{Pose: pose, Joints: make([]float64, len(given.Joints))}, len(s.poses))})
		}
	}
	if open := slices.DeleteFunc(slices.Clone(all), func(c station) bool { return c.blocked }); len(open) > 0 {
		return open
	}
	return all
}

// extend returns the most promising labels at the next target, best first.
func (s *survey) extend(beam []*label, candidates []station, t world.Target, in, out way) (next []*label) {
	v, wanted := s.v, s.namedSpeed(t)
	for _, c := range candidates {
		var best [motion.GearCount]*label
		for _, from := range beam {
			s.eachCost(from.cost, from.Pose, c.Pose, in, func(cost path.Cost, leaves motion.Gear) {
				cost.Penalise(turnTieBreak * math.Abs(motion.Wrap(c.Yaw-from.Yaw)))
				gear, rank := cost.Gear(), v.Total(&cost)+s.secondsOnwards(c.Pose, cost.Gear(), out)
				if !(rank < math.MaxFloat32) || wanted > 0 && gear != motion.Forward || wanted < 0 && gear != motion.Reverse {
					return
				}
				if best[gear] == nil {
					best[gear] = &label{rank: math.Inf(1)}
					next = append(next, best[gear])
				}
				if rank < best[gear].rank {
					*best[gear] = label{c, cost, rank, leaves, from}
				}
			})
		}
	}
	slices.SortStableFunc(next, func(a, b *label) int { return cmp.Compare(a.rank, b.rank) })
	return next[:min(len(next), beamWidth)]
}

// secondsOnwards estimates the next way, for a vehicle that arrives in a gear.
func (s *survey) secondsOnwards(p motion.Pose, gear motion.Gear, out way) float64 {
	v, least := s.v, math.Inf(1)
	if out.length == 0 || !s.rolls() {
		return 0
	}
	for _, m := range [2]motion.Move{{Length: 1}, {Length: -1}} {
		if g := m.Gear(); v.Gears[g].Top > 0 {
			seconds := (out.length + v.Drive.Detour(v.Scale, m.Length*out.leaves.Dot(p.Heading()))) * (1/v.Gears[g].Top + v.PerMetre[g])
			if g != gear {
				seconds += v.Ramp(g)
			}
			least = min(least, seconds)
		}
	}
	return least
}

// namedSpeed is the speed that a target asks for, or NaN.
func (s *survey) namedSpeed(t world.Target) float64 {
	if i := s.w.Traits.Find(motion.Speed); i >= 0 && i < len(t.State) && !t.Free[i] {
		return t.State[i]
	}
	return math.NaN()
}
