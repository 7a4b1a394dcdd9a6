package scenegen

import (
	"fmt"
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/scenario"
)

// Cars returns cars of 3 m by 2 m that cross a square among posts, one post to each 100 m², between
// random places that are from half the trip to all of it apart. It is after the benchmark of Wen, Liu and Li (CL-MAPF, 2022). It need not have a solution.
func Cars(count int, side, trip float64, seed uint64) *scenario.Scenario {
	const postRadius, postArea = 0.8, 100
	r := newRandom(seed)
	limits := scenario.Limits{Speed: plusMinus(1), Accel: plusMinus(1), Steer: plusMinus(math.Atan(1.0 / 3)), SteerRate: plusMinus(0.5)}
	s := &scenario.Scenario{
		Name: fmt.Sprintf("%d cars %d", count, seed), Vehicle: scenario.Car(1, slab(1, 2, 2), limits),
		Bounds: &scenario.Bounds{Min: []float64{0, 0}, Max: []float64{side, side}},
	}
	for range int(side * side / postArea) {
		s.Obstacles = append(s.Obstacles, scenario.Obstacle{Shape: scenario.Ball{Radius: postRadius, Center: []float64{r.between(0, side), r.between(0, side)}}})
	}
	r.fill(s, make([]*scenario.Vehicle, count), side, trip, func() float64 { return float64(r.IntN(4)-1) * math.Pi / 2 })
	return s
}

// Mixed returns two to six vehicles of any kinds, in a yard so small that their ways cross. Some yards have a moving obstacle.
func Mixed(seed uint64) *scenario.Scenario {
	r := newRandom(seed)
	size, vehicles := r.ratio(0.5, 4), make([]*scenario.Vehicle, 2+r.IntN(5))
	side := size * (6 + 1.2*float64(len(vehicles)))
	s := &scenario.Scenario{Name: fmt.Sprintf("Random fleet %d", seed), Margin: new(size * r.between(0, 0.1))}
	for i := range vehicles {
		vehicles[i] = new(r.vehicle(Kinds[r.IntN(len(Kinds))], size*r.between(0.7, 1.3)))
		vehicles[i].Trailers = vehicles[i].Trailers[:min(len(vehicles[i].Trailers), 2)]
	}
	for range r.IntN(6) {
		centre := []float64{r.between(0, side), r.between(0, side)}
		s.Obstacles = append(s.Obstacles, scenario.Obstacle{Shape: scenario.Box{Size: []float64{size * r.between(0.3, 2), size / 2}, Center: centre, RPY: [3]float64{2: r.angle()}}})
	}
	if r.fill(s, vehicles, side, 0.7*side, r.angle); r.chance(0.3) {
		y, seconds := r.between(0, side), side/math.Sqrt(size)*r.between(2, 5)
		s.Obstacles = append(s.Obstacles, scenario.Obstacle{Shape: scenario.Ball{Radius: size / 5}, Motion: []scenario.Waypoint{{X: -side, Y: y}, {T: seconds, X: 2 * side, Y: y}}})
	}
	return s
}

// fill gives each vehicle a start and a goal in the square, clear of the obstacles and of the others' starts or goals.
// They lie from half the trip to all of it apart.
func (r random) fill(s *scenario.Scenario, vehicles []*scenario.Vehicle, side, trip float64, yaw func() float64) {
	type placed struct {
		shape geom.Convex
		at    geom.Pose
	}
	var taken [2][]placed
	for _, o := range s.Obstacles {
		part := placed{must(world.ConvexParts(o.Shape, 2, geom.Vec{}))[0], geom.Identity()}
		taken[0], taken[1] = append(taken[0], part), append(taken[1], part)
	}
	for i, v := range vehicles {
		s.Fleet = append(s.Fleet, scenario.Member{Name: fmt.Sprintf("v%d", i+1), Vehicle: v})
		alone := s.Alone(i)
		alone.Obstacles = nil
		w := must(world.New(alone))
		rest, room := make([]geom.Pose, len(w.Bodies)), w.Margin+w.Bodies[0].Reach/5
		w.System.Evaluator().Poses(w.Start, rest)
		for end, state := range []*scenario.State{&s.Fleet[i].Start, &s.Fleet[i].Goal} {
			for *state == nil {
				x, y, heading := side*r.between(0.04, 0.96), side*r.between(0.04, 0.96), yaw()
				if start := s.Fleet[i].Start; end == 1 && math.Abs(math.Hypot(x-start["x"], y-start["y"])/trip-0.75) > 0.25 {
					continue
				}
				var own []placed
				for b, body := range w.Bodies {
					own = append(own, placed{body.Parts[0], geom.PlanarPose(x, y, heading).Mul(rest[b])})
				}
				if !slices.ContainsFunc(own, func(a placed) bool {
					return slices.ContainsFunc(taken[end], func(b placed) bool { return geom.SignedDistance(a.shape, a.at, b.shape, b.at).Distance < room })
				}) {
					*state, taken[end] = scenario.State{"x": x, "y": y, "yaw": heading}, append(taken[end], own...)
				}
			}
		}
	}
}
