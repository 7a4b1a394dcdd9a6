package scenegen

import (
	"fmt"
	"math"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/scenario"
)

// Solvable returns a scene for one of the Kinds of vehicle that must have a solution: the
// vehicle is driven at random from rest to rest, and obstacles are then pushed up to its swept
// path until only 1% to 6% of its length is left beyond the margin. With moving, a few more
// obstacles cross the path and miss the vehicle.
func Solvable(model string, seed uint64, moving bool) *scenario.Scenario {
	s, _ := solvable(model, seed, moving)
	return s
}

// solvable also returns the drive that solves the scene.
func solvable(model string, seed uint64, moving bool) (*scenario.Scenario, traj.Trajectory) {
	s, c := build(model, seed, moving, func(*scenario.Scenario, *driver) {})
	return s, c.track
}

// build lets finish add to the drive, before the goal and the obstacles are placed.
func build(model string, seed uint64, moving bool, finish func(*scenario.Scenario, *driver)) (*scenario.Scenario, *crowd) {
	r := newRandom(seed)
	length := r.length(model)
	margin := length * r.between(0.002, 0.02)
	s := &scenario.Scenario{
		Name: fmt.Sprintf("Random %s %d", model, seed), Vehicle: r.vehicle(model, length), Margin: &margin,
		Start: scenario.State{"x": 0, "y": 0, "yaw": r.angle()}, Goal: scenario.State{"x": 0, "y": 0},
	}
	w := must(world.New(s))
	drv := newDriver(r, w, length)
	for !drv.drive() {
	}
	finish(s, drv)
	pinned := len(s.Vehicle.Trailers) > 0 && r.chance(0.5) // the headings of a train, which may be left free
	for i, state := range w.Model.States {
		if !w.Traits.Moves(i) && (!w.Goal.Free[i] || state.Heading && pinned) {
			s.Goal[state.Name] = drv.state()[i]
		}
	}
	c := newCrowd(drv, margin)
	for tries, wanted := 0, 8+r.IntN(20); len(s.Obstacles) < wanted && tries < 200; tries++ {
		s.Obstacles = c.appendStill(s.Obstacles)
	}
	for tries, wanted := 0, len(s.Obstacles)+1+r.IntN(3); moving && len(s.Obstacles) < wanted && tries < 200; tries++ {
		s.Obstacles = c.appendMoving(s.Obstacles)
	}
	if r.chance(0.7) {
		s.Bounds = c.bounds()
	}
	return s, c
}

// must is for steps that fail only if the generator itself is wrong.
func must[T any](value T, err error) T {
	if err != nil {
		panic("scenegen: " + err.Error())
	}
	return value
}

// crowd places obstacles around a drive.
type crowd struct {
	*driver
	margin float64
	poses  [][]geom.Pose // of each body at each tick
	stride float64       // no point of the vehicle moves farther in a tick
}

func newCrowd(d *driver, margin float64) *crowd {
	c := &crowd{driver: d, margin: margin}
	for k, x := range d.track.X {
		poses := make([]geom.Pose, len(d.world.Bodies))
		d.evaluator.Poses(x, poses)
		c.poses = append(c.poses, poses)
		for b, pose := range poses {
			before := c.poses[max(k-1, 0)][b]
			c.stride = max(c.stride, pose.T.Sub(before.T).Norm()+d.world.Bodies[b].Reach*(pose.R.X.Sub(before.R.X).Norm()+pose.R.Z.Sub(before.R.Z).Norm()))
		}
	}
	return c
}

// distance returns a lower bound on an obstacle's distance over the whole drive, and the direction
// from it to the vehicle where that is least. None of its points moves faster than speed.
func (c *crowd) distance(o scenario.Obstacle, speed float64) (float64, geom.Vec) {
	var part world.Part
	part.Motion, _ = world.LocalMotion(o, geom.Vec{})
	stride := c.stride + speed*c.tick
	least := geom.Separation{Distance: math.Inf(1)}
	for _, part.Shape = range must(world.ConvexParts(o.Shape, c.world.Dim, geom.Vec{})) {
		for b, body := range c.world.Bodies {
			for k := 0; k < len(c.poses); k++ {
				apart := geom.SignedDistance(body.Parts[0], c.poses[k][b], part.Shape, part.Pose(c.track.T[k]))
				if apart.Distance < least.Distance {
					least = apart
				}
				k += int((apart.Distance - least.Distance) / stride)
			}
		}
	}
	return least.Distance - stride/2, least.Normal
}

// shape returns a function that puts one random convex shape at a given centre.
func (c *crowd) shape() func(at geom.Vec) scenario.Shape {
	if c.flies() {
		return c.solidShape()
	}
	kind, yaw := c.IntN(8), c.angle()
	long, short := c.length*c.ratio(0.2, 2), c.length*c.ratio(0.1, 0.6)
	return func(at geom.Vec) scenario.Shape {
		centre, frame := []float64{at.X, at.Y}, geom.PlanarPose(at.X, at.Y, yaw)
		corner := func(x, y float64) []float64 {
			p := frame.Apply(geom.Vec{X: x, Y: y})
			return []float64{p.X, p.Y}
		}
		switch kind {
		case 0:
			return scenario.Ball{Radius: short / 2, Center: centre}
		case 1:
			return scenario.Polyline{corner(-long/2, 0), corner(long/2, 0)}
		case 2:
			return scenario.Polygon{corner(-long/2, 0), corner(long/2, 0), corner(long/5, short)}
		}
		return scenario.Box{Size: []float64{long, short}, Center: centre, RPY: [3]float64{2: yaw}}
	}
}

func heading(angle float64) geom.Vec { return geom.Vec{X: math.Cos(angle), Y: math.Sin(angle)} }

func (c *crowd) somewhereOnTheWay() (place geom.Vec, time float64) {
	k := c.IntN(len(c.poses))
	return c.poses[k][c.IntN(len(c.poses[k]))].T, c.track.T[k]
}

// appendStill drops an obstacle near the path and slides it up to it. It adds none if that fails.
func (c *crowd) appendStill(obstacles []scenario.Obstacle) []scenario.Obstacle {
	shape, wanted := c.shape(), c.margin+c.length*c.between(0.01, 0.06)
	at, _ := c.somewhereOnTheWay()
	return c.appendNear(obstacles, shape, at, wanted)
}

// appendNear drops a shape near a place, and slides it to the wanted distance from the drive. It adds none if that fails.
func (c *crowd) appendNear(obstacles []scenario.Obstacle, shape func(at geom.Vec) scenario.Shape, at geom.Vec, wanted float64) []scenario.Obstacle {
	at = at.Add(c.direction().Scale(c.length * c.between(0.7, 2)))
	for range 6 {
		o := scenario.Obstacle{Shape: shape(at)}
		distance, towards := c.distance(o, 0)
		if distance >= wanted && distance < wanted+0.002*c.length {
			return append(obstacles, o)
		}
		at = at.Add(towards.Scale(distance - wanted - 0.001*c.length))
	}
	return obstacles
}

// appendMoving sends an obstacle across the path. It adds none if that would hit the vehicle.
func (c *crowd) appendMoving(obstacles []scenario.Obstacle) []scenario.Obstacle {
	at, time := c.somewhereOnTheWay()
	duration := c.track.T[len(c.track.T)-1]
	time = max(time+duration*c.between(-0.5, 0.5), 0.1*duration)
	speed := c.speed().Max * c.between(0.3, 1.2)
	velocity := heading(c.angle()).Scale(speed)
	o := scenario.Obstacle{Shape: scenario.Ball{Radius: c.length * c.between(0.05, 0.2)}}
	if c.chance(0.5) && !c.flies() {
		o.Shape = scenario.Box{Size: []float64{c.length * c.between(0.3, 1), c.length * c.between(0.15, 0.4)}}
	}
	for _, t := range [2]float64{0, time + 6*c.length/speed} {
		p := at.Add(velocity.Scale(t - time))
		o.Motion = append(o.Motion, scenario.Waypoint{T: t, X: p.X, Y: p.Y, Z: p.Z, Yaw: math.Atan2(velocity.Y, velocity.X)})
	}
	if distance, _ := c.distance(o, speed); distance < c.margin+0.03*c.length {
		return obstacles
	}
	return append(obstacles, o)
}

func (c *crowd) bounds() *scenario.Bounds {
	b := &scenario.Bounds{Min: make([]float64, c.world.Dim), Max: make([]float64, c.world.Dim)}
	for axis := range c.world.Dim {
		for _, x := range c.track.X {
			b.Min[axis], b.Max[axis] = min(b.Min[axis], x[axis]), max(b.Max[axis], x[axis])
		}
		b.Min[axis] -= c.length * c.between(0.2, 2)
		b.Max[axis] += c.length * c.between(0.2, 2)
	}
	return b
}
