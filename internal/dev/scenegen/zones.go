package scenegen

import (
	"math"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/internal/world/zone"
	"github.com/obca/obca/scenario"
)

// leap is one interval of the witness.
type leap struct {
	from, way geom.Vec
	speed     float64 // the greater at its ends
	reverses  bool
}

// addZones adds one to three zones by the witness's way. rule gives one a rule that the leaps in it keep, if it can.
func (d *draft) addZones(rule func(z *scenario.Zone, inside []leap) bool) bool {
	const tries = 12
	before, wanted := len(d.Zones), 1+d.IntN(3)
	for try := 0; try < tries && len(d.Zones) < before+wanted; try++ {
		z := scenario.Zone{Shape: d.zoneShape(position(d.world, d.Witness.X[d.IntN(len(d.Witness.X))]))}
		if rule(&z, d.leapsIn(z.Shape)) {
			d.Zones = append(d.Zones, z)
		}
	}
	return len(d.Zones) > before
}

func (d *draft) zoneShape(near geom.Vec) scenario.Shape {
	size := d.length * d.ratio(0.3, 3)
	centre := d.coordinates(near.Add(geom.Vec{X: d.between(-1, 1), Y: d.between(-1, 1)}.Scale(size / 2)))
	sides, turn := d.coordinates(geom.Vec{X: size * d.ratio(0.01, 2), Y: 2 * size, Z: 2 * size}), [3]float64{2: d.angle()}
	switch d.IntN(4) {
	case 0:
		return scenario.Ball{Radius: size, Center: centre}
	case 1:
		return scenario.Ellipsoid{Radii: sides, Center: centre, RPY: turn}
	}
	return scenario.Box{Size: sides, Center: centre, RPY: turn}
}

// leapsIn returns those that are in a shape, or nearly.
func (d *draft) leapsIn(shape scenario.Shape) (inside []leap) {
	w, t := d.world, d.Witness
	f, e := zone.Finder{Set: zone.NewSet(w.Dim, make([]zone.Zone, 1), [][]geom.Convex{must(world.ConvexParts(shape, w.Dim, geom.Vec{}))})}, w.System.Evaluator()
	for k, u := range t.U {
		from, to := position(w, t.X[k]), position(w, t.X[k+1])
		if len(f.Cross(from, to, d.length/10)) > 0 {
			first, _ := e.Velocity(t.X[k], u)
			last, _ := e.Velocity(t.X[k+1], u)
			inside = append(inside, leap{from, to.Sub(from), max(first.Norm(), last.Norm()), w.Speed(t.X[k], u)+w.Speed(t.X[k+1], u) < 0})
		}
	}
	return inside
}

func (d *draft) slowZone(z *scenario.Zone, inside []leap) bool {
	fastest := d.length / 10
	for _, s := range inside {
		fastest = max(fastest, s.speed)
	}
	z.MaxSpeed = new(fastest * d.between(1.03, 1.3))
	return true
}

func (d *draft) dearZone(z *scenario.Zone, _ []leap) bool {
	z.Cost = 3 * d.costPerMetre()
	return true
}

func (d *draft) forwardsZone(z *scenario.Zone, inside []leap) bool {
	z.NoReverse = !d.flies()
	for _, s := range inside {
		z.NoReverse = z.NoReverse && (!s.reverses || s.way.Norm() < still)
	}
	return z.NoReverse
}

// oneWayZone leaves the witness some degrees to spare, and some of the backtrack.
func (d *draft) oneWayZone(z *scenario.Zone, inside []leap) bool {
	const spare = 0.15
	z.Direction = &scenario.Direction{Angle: d.angle()}
	sin, cos := math.Sincos(z.Direction.Angle)
	for _, s := range inside {
		against := spare*s.way.Norm() - s.way.Dot(geom.Vec{X: cos, Y: sin})
		if against > still/10 && !s.reverses {
			return false
		}
		z.Backtrack += 1.1 * max(against, 0)
	}
	return !d.flies()
}

// addCosts gives the free cells of a grid values that rise and fall.
func (d *draft) addCosts() bool {
	if d.Map == nil || d.Map.Grid == nil {
		return false
	}
	g, wave := d.Map.Grid, d.Map.Grid.Resolution/(d.length*d.ratio(0.2, 2))
	g.Values, g.Highest, d.Cost.Map = make([]uint8, len(g.Blocked)), 252, 3*d.costPerMetre()
	for i, blocked := range g.Blocked {
		if !blocked {
			g.Values[i] = uint8(252 * max(math.Sin(wave*float64(i%g.Width))*math.Sin(wave*float64(i/g.Width)), 0))
		}
	}
	return true
}
