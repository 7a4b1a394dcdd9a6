package compose

import (
	"context"
	"math"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/internal/world/index"
	"github.com/obca/obca/scenario"
)

const (
	// mostPlaces bounds the lattice, and so the time.
	mostPlaces = 40_000
	// Room beyond this many radii of the vehicle makes a place no better.
	ampleRoom = 2
	// A goal is about this many radii from the start, if there is room, which makes a quick plan worth a look.
	wantedDistance = 40
)

// lattice is places in a box, each with its distance from the obstacles.
type lattice struct {
	box    index.Box
	counts [3]int
	step   float64
	radius float64   // of a ball around the vehicle, with its margin
	room   []float64 // for each place
}

// placeEnds puts the start and the goal in the largest region in which a ball around the vehicle can move,
// and reports whether that is large enough for a manoeuvre.
func placeEnds(ctx context.Context, s *scenario.Scenario, box index.Box) (bool, error) {
	dim := world.SpecOf(s.Vehicle).Dim
	state := func(p geom.Vec) scenario.State {
		state := scenario.State{}
		for i, v := range tidy(p)[:dim] {
			state["xyz"[i:i+1]] = v
		}
		return state
	}
	middle := box.Lo.Add(box.Hi).Scale(0.5)
	s.Start, s.Goal = state(middle), state(middle)
	if err := s.Validate(); err != nil {
		return false, err
	}
	w, err := new(world.World).Rebuild(ctx, s)
	if err != nil {
		return false, err
	}
	l := newLattice(ctx, w, box)
	var region []int
	seen := make([]int, len(l.room))
	for i := range l.room {
		if reached := l.flood(i, seen); len(reached) > len(region) {
			region = reached
		}
	}
	if len(region) == 0 || ctx.Err() != nil {
		return false, ctx.Err()
	}
	best := func(score func(place int) float64) (best int) {
		best = region[0]
		for _, place := range region {
			if score(place) > score(best) {
				best = place
			}
		}
		return best
	}
	start := best(func(i int) float64 { return l.room[i] - 1e-6*l.at(i).Sub(middle).Norm() })
	clear(seen)
	l.flood(start, seen)
	goal := best(func(i int) float64 {
		return min(l.room[i], ampleRoom*l.radius) * (wantedDistance - math.Abs(float64(seen[i]-1)*l.step/l.radius-wantedDistance))
	})
	s.Start, s.Goal = state(l.at(start)), state(l.at(goal))
	return l.at(goal).Sub(l.at(start)).Norm() > wantedDistance/4*l.radius || l.at(goal).Sub(l.at(start)).Norm() > box.Hi.Sub(box.Lo).Norm()/8, nil
}

func newLattice(ctx context.Context, w *world.World, box index.Box) *lattice {
	l, size := &lattice{box: box, radius: w.Margin}, box.Hi.Sub(box.Lo)
	for _, body := range w.Bodies {
		l.radius += body.Reach
	}
	if w.Dim == 2 {
		l.box.Lo.Z, l.box.Hi.Z, size.Z = 0, 0, 0
	}
	for l.step = l.radius / 2; ; l.step *= 1.1 {
		if x, y, z := size.X/l.step+1, size.Y/l.step+1, size.Z/l.step+1; x*y*z <= mostPlaces {
			l.counts = [3]int{int(x), int(y), int(z)}
			break
		}
	}
	dot, _ := geom.NewPolytope(w.Dim, []geom.Vec{{}}, 0) // one finite point is always valid
	probe, pose := []world.Body{{Parts: []geom.Convex{dot}, Heights: []world.Height{world.EveryHeight}}}, []geom.Pose{geom.Identity()}
	l.room = make([]float64, l.counts[0]*l.counts[1]*l.counts[2])
	for i := 0; i < len(l.room) && ctx.Err() == nil; i++ {
		pose[0].T, l.room[i] = l.at(i).Sub(w.Origin), max(ampleRoom*l.radius, l.step)
		if nearest, found := w.Exact.Nearest(probe, pose, 0, l.room[i]); found {
			l.room[i] = nearest.Distance
		}
	}
	return l
}

// at returns a place. The lattice is centred in its box.
func (l *lattice) at(i int) geom.Vec {
	offset := func(k, count int) float64 { return (float64(k%count) - float64(count-1)/2) * l.step }
	x, y, z := l.counts[0], l.counts[1], l.counts[2]
	return l.box.Lo.Add(l.box.Hi).Scale(0.5).Add(geom.Vec{X: offset(i, x), Y: offset(i/x, y), Z: offset(i/x/y, z)})
}

// flood returns the places that the ball reaches from a free one, if that is not yet seen. It sets
// each one's entry of seen to 1 more than its number of steps.
func (l *lattice) flood(from int, seen []int) (reached []int) {
	if seen[from] > 0 || l.room[from] < l.radius {
		return nil
	}
	seen[from], reached = 1, []int{from}
	for k := 0; k < len(reached); k++ {
		i, stride := reached[k], 1
		for _, count := range l.counts {
			for _, way := range [2]int{-1, 1} {
				j, along := i+way*stride, i/stride%count+way
				if along >= 0 && along < count && seen[j] == 0 && l.room[j] >= l.radius && l.room[i]+l.room[j] >= l.step+l.radius {
					seen[j], reached = seen[i]+1, append(reached, j)
				}
			}
			stride *= count
		}
	}
	return reached
}

// tidy rounds to millimetres.
func tidy(p geom.Vec) []float64 {
	return []float64{math.Round(p.X*1e3) / 1e3, math.Round(p.Y*1e3) / 1e3, math.Round(p.Z*1e3) / 1e3}
}
