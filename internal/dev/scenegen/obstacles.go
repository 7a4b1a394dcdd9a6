package scenegen

import (
	"math"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/world/index"
	"github.com/obca/obca/scenario"
)

// The features that add obstacles: with their own margins, from sensors, and moving.

// attempts is how often a random placement is tried before a feature is left out.
const attempts = 50

func (d *draft) largerMargin() float64 { return d.margin + d.length*d.ratio(0.03, 0.4) }

// smallerMargin is 0 half of the time.
func (d *draft) smallerMargin() float64 { return d.margin * max(d.between(-0.7, 0.7), 0) }

// crowdWith returns a few obstacles that lie just beyond a distance from the witness. Some are at the goal, as a charger is.
func (d *draft) crowdWith(shape func() func(geom.Vec) scenario.Shape, distance float64) (obstacles []scenario.Obstacle) {
	for tries, wanted := 0, 2+d.IntN(5); len(obstacles) < wanted && tries < attempts; tries++ {
		at, _ := d.somewhereOnTheWay()
		if d.chance(0.25) {
			at = position(d.world, d.state())
		}
		obstacles = d.appendNear(obstacles, shape(), at, distance+d.length*d.between(0.01, 0.04))
	}
	return obstacles
}

func (d *draft) addWithMargin(margin float64) bool {
	added := d.crowdWith(d.shape, margin)
	for _, o := range added {
		o.Margin = &margin
		d.Obstacles = append(d.Obstacles, o)
	}
	return len(added) > 0
}

// crate is like shape, but always an upright box.
func (d *draft) crate() func(geom.Vec) scenario.Shape {
	size, yaw := geom.Vec{X: d.ratio(0.3, 2.5), Y: d.ratio(0.15, 0.8), Z: d.ratio(0.5, 2)}.Scale(d.length), d.angle()
	return func(at geom.Vec) scenario.Shape {
		return scenario.Box{Size: d.coordinates(size), Center: d.coordinates(at), RPY: [3]float64{2: yaw}}
	}
}

// scan returns points on the upright faces of a few crates that lie beyond a distance from the witness.
func (d *draft) scan(distance, spacing float64) (points []geom.Vec) {
	for _, o := range d.crowdWith(d.crate, distance) {
		box := o.Shape.(scenario.Box)
		frame, bottom, top := geom.PlanarPose(box.Center[0], box.Center[1], box.RPY[2]), 0.0, 0.0
		if d.flies() {
			bottom, top = box.Center[2]-box.Size[2]/2, box.Center[2]+box.Size[2]/2
		}
		x, y := box.Size[0]/2, box.Size[1]/2
		corners := [5]geom.Vec{{X: x, Y: y}, {X: -x, Y: y}, {X: -x, Y: -y}, {X: x, Y: -y}, {X: x, Y: y}}
		for i, from := range corners[:4] {
			edge := corners[i+1].Sub(from)
			for along := 0.0; along < edge.Norm(); along += spacing * d.between(0.7, 1) {
				for z := bottom; z <= top; z += spacing {
					points = append(points, frame.Apply(from.Add(edge.Unit().Scale(along))).Add(geom.Vec{Z: z}))
				}
			}
		}
	}
	return points
}

// addCloud adds a cloud, with its own margin unless that is nil.
func (d *draft) addCloud(own *float64) bool {
	margin, spacing := d.margin, d.length*d.ratio(0.02, 0.1)
	if own != nil {
		margin = *own
	}
	if d.flies() {
		spacing *= 3
	}
	radius := spacing / 2 * float64(d.IntN(3))
	points := d.scan(margin+radius, spacing)
	if len(points) > 0 {
		d.Obstacles = append(d.Obstacles, scenario.Obstacle{Name: "scan", Shape: scenario.Cloud{Points: points, Radius: radius}, Margin: own})
	}
	return len(points) > 0
}

// addGrid adds a map that holds all that the witness sweeps, with the cells blocked in which a scan has points.
func (d *draft) addGrid() bool {
	if d.flies() {
		return false
	}
	cell, swept := d.length*d.ratio(0.04, 0.15), index.Empty()
	for _, poses := range d.poses {
		for b, pose := range poses {
			swept = swept.Union(index.Box{Lo: pose.T, Hi: pose.T}.Grow(d.world.Bodies[b].Reach, 2))
		}
	}
	swept = swept.Grow(d.margin+d.length*d.between(0.2, 2), 2)
	cellOf := func(p geom.Vec) (column, row int) {
		return int(math.Floor((p.X - swept.Lo.X) / cell)), int(math.Floor((p.Y - swept.Lo.Y) / cell))
	}
	columns, rows := cellOf(swept.Hi)
	grid := &scenario.Grid{Width: columns + 1, Height: rows + 1, Resolution: cell, Origin: [3]float64{swept.Lo.X, swept.Lo.Y}}
	grid.Blocked = make([]bool, grid.Width*grid.Height)
	for _, p := range d.scan(d.margin+cell*math.Sqrt2, cell/2) {
		if column, row := cellOf(p); column >= 0 && column < grid.Width && row >= 0 && row < grid.Height {
			grid.Blocked[row*grid.Width+column] = true
		}
	}
	d.Map = &scenario.Map{Grid: grid}
	return true
}

func (d *draft) addCrossing() bool {
	before := len(d.Obstacles)
	for tries, wanted := 0, before+1+d.IntN(3); len(d.Obstacles) < wanted && tries < attempts; tries++ {
		d.Obstacles = d.appendMoving(d.Obstacles)
	}
	return len(d.Obstacles) > before
}

// addVisitor has someone walk onto the goal, stay a while, and leave before the witness arrives.
func (d *draft) addVisitor() bool {
	goal := position(d.world, d.state())
	for range attempts {
		speed, way := d.speed().Max*d.between(0.4, 1.2), d.length*d.between(2, 5)
		leaves := d.Witness.Duration() * d.between(0.4, 0.95)
		comes, walk := leaves*d.between(0.5, 0.99), way/speed
		from, to := heading(d.angle()), heading(d.angle())
		o := scenario.Obstacle{Name: "visitor", Shape: scenario.Ball{Radius: d.length * d.between(0.08, 0.3)}}
		at := func(time float64, offset geom.Vec) {
			p := goal.Add(offset)
			o.Motion = append(o.Motion, scenario.Waypoint{T: time, X: p.X, Y: p.Y, Z: p.Z})
		}
		at(max(comes-walk, 0), from.Scale(speed*min(walk, comes)))
		at(comes, geom.Vec{})
		at(leaves, geom.Vec{})
		at(leaves+walk, to.Scale(way))
		if distance, _ := d.distance(o, speed); distance > d.margin+0.03*d.length {
			d.Obstacles = append(d.Obstacles, o)
			return true
		}
	}
	return false
}
