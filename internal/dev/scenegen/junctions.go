package scenegen

import (
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/scenario"
)

var roadVehicles = []string{"semi-trailer", "B-double", "rigid truck", "semi-trailer", "B-double", "car"}

// Roundabout returns one of three to five arms, with via points that lead a road vehicle round it anticlockwise.
func Roundabout(seed uint64) Scene {
	return buildRoad(newRandom(seed), "roundabout", seed, roadVehicles[seed%uint64(len(roadVehicles))], (*road).roundabout)
}

// Junction returns a T-junction or a crossroads, with via points that lead a road vehicle through a turn.
func Junction(seed uint64) Scene {
	return buildRoad(newRandom(seed), "junction", seed, roadVehicles[seed%uint64(len(roadVehicles))], (*road).junction)
}

// roundTheCircle returns the course that comes in along one arm, turns anticlockwise about the origin, and leaves along
// another. Both straights end at the distance far, and lie to the right of their arms' axes. The arms are given by their bearings.
func roundTheCircle(in, out, far, right, fillet, radius float64) course {
	joins := math.Asin((right + fillet) / (radius + fillet)) // the angle from an arm at which the fillet meets the circle
	straight, bend := motion.Move{Length: far - (radius+fillet)*math.Cos(joins)}, arc(fillet, joins-math.Pi/2)
	sweep := out - in - 2*joins
	return course{
		motion.Pose{Vec: heading(in).Scale(far).Add(heading(in + math.Pi/2).Scale(right)), Yaw: in + math.Pi},
		[]motion.Move{straight, bend, {Length: radius * sweep, Turn: sweep}, bend, straight},
	}
}

// forbidReversing does so for most vehicles, as on a public road.
func (r *road) forbidReversing() {
	if r.chance(0.7) {
		r.Vehicle.Limits["speed"] = scenario.Range{Max: r.Vehicle.Limits["speed"].Max}
	}
}

func (r *road) roundabout() bool {
	r.forbidReversing()
	count := 3 + r.IntN(3)
	arms := []float64{-math.Pi / 2}
	for i := 1; i <= count; i++ {
		arms = append(arms, arms[0]+2*math.Pi*(float64(i)+r.between(-0.1, 0.1))/float64(count))
	}
	arms[count] = arms[0] + 2*math.Pi
	radius, lane := max(r.radius, r.train)*r.between(0.9, 1.2)+r.between(1, 4), r.between(3.5, 4)
	far := radius + r.radius + r.front + 1.5*r.train + r.between(5, 15)
	way := roundTheCircle(arms[0], arms[1+r.IntN(count)], far, lane/2, r.radius*r.between(1, 1.4), radius)
	way.from, way.moves[0].Length = way.from.After(motion.Move{Length: r.train}), way.moves[0].Length-r.train
	if !r.travel(way.from, stretch{course: way}) {
		return false
	}
	outside, end := math.Hypot(radius+1, r.front)-radius+r.between(0.3, 1), far+r.front+r.back+2
	fits := r.fit("kerb", func(growth float64) (points [][]float64) {
		for i := range count {
			kerb := roundTheCircle(arms[i], arms[i+1], end, lane*math.Sqrt(growth), 0.6*max(r.radius, r.train)*growth*growth, radius+outside*growth)
			if !kerb.isWhole() {
				return nil
			}
			points = append(points, kerb.outline()...)
		}
		return append(points, points[0])
	})
	for size := radius - lane/2; fits && size > radius/4; size -= r.between(0.1, 0.8) {
		if island := (scenario.Obstacle{Name: "island", Shape: scenario.Ball{Radius: size}}); r.clears(island) {
			r.Obstacles = append(r.Obstacles, island)
			middle := func(at geom.Vec) geom.Vec { return at.Unit().Scale((size + radius + outside) / 2) }
			r.guide(func(at geom.Vec) bool { return at.Norm() < radius+lane/4 }, middle, 1+int(way.moves[2].Turn*r.ratio(0.3, 2.5)))
			return true
		}
	}
	return false
}

func (r *road) junction() bool {
	r.forbidReversing()
	lane, side, crossroads := r.between(3.3, 4), r.sign(), r.chance(0.5)
	far := r.radius + r.front + 1.5*r.train + r.between(15, 30)
	corners, entry, exit := []corner{{Vec: geom.Vec{X: lane / 2, Y: r.train - far}}}, lane/2, -side*lane/2
	if r.train > 0 { // a long rig swings wide, over the oncoming lanes
		entry, exit = -side*lane/2, lane/2
		corners = append(corners, corner{geom.Vec{X: lane / 2, Y: r.train - far + 5}, r.radius}, corner{geom.Vec{X: entry, Y: r.train - far + 20}, r.radius})
	}
	way, _ := rounded(append(corners, corner{geom.Vec{X: entry, Y: exit}, r.radius}, corner{Vec: geom.Vec{X: side * far, Y: exit}})...)
	if !r.travel(way.from, stretch{course: way}) {
		return false
	}
	r.guide(func(at geom.Vec) bool { return at.Norm() < far-r.train-r.front }, func(at geom.Vec) geom.Vec { return at }, 1+r.IntN(3))
	return r.fit("kerb", func(growth float64) [][]float64 {
		var corners []corner
		for quarter := range 4 {
			frame, half, end := geom.PlanarPose(0, 0, float64(quarter)*math.Pi/2), lane*math.Pow(growth, 0.25), far+r.front+r.back+2
			arm := []corner{{Vec: frame.Apply(geom.Vec{X: end, Y: -half})}, {Vec: frame.Apply(geom.Vec{X: end, Y: half})}}
			if quarter != 1 || crossroads {
				corners = append(corners, arm...)
			}
			if quarter > 1 || crossroads {
				corners = append(corners, corner{frame.Apply(geom.Vec{X: half, Y: half}), 0.4 * max(r.radius, r.train) * growth * growth * growth})
			}
		}
		return closed(corners...)
	})
}

// guide spreads via points over the part of the witness that is in a region. Each lies about where someone would click
// for a point of the witness, which the vehicle may be unable to reach, and its tolerance takes in that point.
func (r *road) guide(within func(geom.Vec) bool, click func(geom.Vec) geom.Vec, count int) {
	inside := slices.DeleteFunc(slices.Clone(r.Witness.X), func(x []float64) bool { return !within(position(r.world, x)) })
	slack, faces := r.between(0.5, 2), r.chance(0.3)
	for i := range count {
		x := inside[int(float64(len(inside))*(float64(i)+r.between(0.3, 0.7))/float64(count))]
		passed := position(r.world, x)
		at := click(passed).Add(heading(r.angle()).Scale(slack * r.between(0, usable)))
		tolerance := slack + click(passed).Sub(passed).Norm()
		via := scenario.Target{State: scenario.State{"x": at.X, "y": at.Y}, Tolerance: scenario.Tolerance{Position: tolerance}}
		if faces {
			via.State["yaw"], via.Tolerance.Yaw = x[r.world.Yaw()], 0.3
		}
		r.Via = append(r.Via, via)
	}
	r.Features = append(r.Features, "via")
}
