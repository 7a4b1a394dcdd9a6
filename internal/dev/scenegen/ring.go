package scenegen

import (
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/scenario"
)

// The kinds of place at which a trip begins or ends.
const (
	inAisle  = "aisle"
	atGate   = "gate"
	backedIn = "backed into a bay"
	noseIn   = "nose into a bay"
)

// CarPark returns a car's trip between bays, gates and aisles of a car park with a ring road. Some have several goals.
func CarPark(seed uint64) Scene {
	source, kinds := newRandom(seed), []string{inAisle, atGate, backedIn, noseIn}
	from, to := kinds[source.IntN(4)], kinds[source.IntN(4)]
	return buildRoad(source, "car park", seed, "car", func(r *road) bool { return r.carPark().trip(from, to) })
}

// Yard returns a long rig's trip between docks, gates and lanes of a yard round a warehouse. Some have several goals.
func Yard(seed uint64) Scene {
	source, kinds, rig := newRandom(seed), []string{inAisle, atGate, atGate, backedIn, backedIn}, "semi-trailer"
	from, to := kinds[source.IntN(5)], kinds[source.IntN(5)]
	if to != backedIn && source.chance(0.5) { // nobody expects a B-double to back round a corner
		rig = "B-double"
	}
	return buildRoad(source, "yard", seed, rig, func(r *road) bool { return r.yard().trip(from, to) })
}

// ring is a road whose centre line is a rectangle from the origin. Bays line its southern and northern sides, and each
// of the others has a gate in the middle. Sides count anticlockwise from the southern one.
type ring struct {
	*road
	size          geom.Vec
	outer, inner  [4]float64 // from each side's centre line to the fence, and to the core
	kerbRadius    float64
	gate, drive   float64  // half a gate's width, and the length of the road through it
	crossing      float64  // where an aisle cuts the core in two, or 0
	bays          []place  // whose depth is that of their back wall
	parked        geom.Vec // the length and the width of what stands in a bay
	occupancy     float64
	backingRadius float64 // of the last axle
}

// place lies so far along a side, and so deep outwards from its centre line.
type place struct {
	kind         string
	side         int
	along, depth float64
}

// gapToWall is what a parked vehicle leaves, beyond its margin, m.
const gapToWall = 0.25

func (r *road) carPark() *ring {
	half, depth, pitch := r.between(3, 3.75), r.front+r.back+r.between(0.5, 0.8), r.between(2.5, 2.8)
	g := &ring{
		road: r, size: geom.Vec{X: r.between(45, 85), Y: r.between(24, 45)},
		outer: [4]float64{half + depth, half, half + depth, half}, inner: [4]float64{half + depth, half, half + depth, half},
		kerbRadius: r.between(1.5, 3), gate: r.between(2, 3), drive: r.between(10, 18),
		parked: geom.Vec{X: 4.5, Y: 1.85}, occupancy: r.between(0.7, 1), backingRadius: r.radius,
	}
	if r.chance(0.4) {
		g.crossing = g.size.X * r.between(0.35, 0.65)
	}
	for _, side := range []int{0, 2} {
		for along := pitch/2 - half; along < g.size.X+half-pitch/2; along += pitch {
			g.bays = append(g.bays, place{side: side, along: along, depth: half + depth})
			x := g.foot(place{side: side, along: along}).X
			if min(x, g.size.X-x, math.Abs(x-g.crossing)) > half+pitch {
				g.bays = append(g.bays, place{side: side, along: along, depth: -half - depth})
			}
		}
	}
	return g
}

func (r *road) yard() *ring {
	half, pitch, trailer := r.between(4, 6), r.between(4, 4.8), r.Vehicle.Trailers[len(r.Vehicle.Trailers)-1].Length
	backing := max(1.15*trailer, r.radius)
	apron := r.back + r.train + backing + r.between(3, 8)
	g := &ring{
		road: r, size: geom.Vec{X: 4*r.radius + r.train + r.between(25, 70), Y: 4*r.radius + r.between(1, 15)},
		outer: [4]float64{apron, half, half, half}, inner: [4]float64{half + trailer/3, half, half, half},
		kerbRadius: r.between(0.8, 1) * r.train, gate: half, drive: r.radius + r.front + r.back + 1.5*r.train,
		parked: geom.Vec{X: r.back + trailer + 1.2, Y: 2.55}, occupancy: r.between(0.5, 1), backingRadius: backing,
	}
	for along := r.radius; along < g.size.X-r.radius; along += pitch {
		g.bays = append(g.bays, place{along: along, depth: apron})
	}
	return g
}

// forwards is the anticlockwise direction of a side, and outwards leads away from the core.
func forwards(side int) geom.Vec { return [4]geom.Vec{{X: 1}, {Y: 1}, {X: -1}, {Y: -1}}[side%4] }
func outwards(side int) geom.Vec { return forwards(side + 3) }

// origin is the corner at which a side begins.
func (g *ring) origin(side int) geom.Vec {
	return [4]geom.Vec{{}, {X: g.size.X}, g.size, {Y: g.size.Y}}[side%4]
}

// foot is the point of the centre line at a place.
func (g *ring) foot(p place) geom.Vec { return g.origin(p.side).Add(forwards(p.side).Scale(p.along)) }

// inside is the point that lies so far before a place's far end.
func (g *ring) inside(p place, metres float64) geom.Vec {
	return g.foot(p).Add(outwards(p.side).Scale(p.depth - math.Copysign(metres, p.depth)))
}

func (g *ring) somewhere(kind string) place {
	switch side := g.IntN(4); kind {
	case inAisle:
		return place{kind, side, g.origin(side+1).Sub(g.origin(side)).Norm() * g.between(0.2, 0.8), 0}
	case atGate:
		return place{kind, side | 1, g.size.Y / 2, g.outer[1] + g.drive}
	}
	bay := g.bays[g.IntN(len(g.bays))]
	bay.kind = kind
	return bay
}

// standing is the vehicle's pose at a place, on a trip that goes round anticlockwise (1) or clockwise (−1).
func (g *ring) standing(p place, sense float64, arriving bool) motion.Pose {
	into, gap := outwards(p.side).Scale(p.depth), *g.Margin+gapToWall
	switch {
	case p.kind == inAisle:
		return motion.Pose{Vec: g.foot(p), Yaw: bearing(forwards(p.side).Scale(sense))}
	case p.kind == noseIn, p.kind == atGate && arriving:
		return motion.Pose{Vec: g.inside(p, gap+g.front), Yaw: bearing(into)}
	}
	return motion.Pose{Vec: g.inside(p, gap+g.back+g.train), Yaw: bearing(into.Scale(-1))}
}

// way returns the stretches from one place to another, in a sense.
func (g *ring) way(from, to place, sense float64) (stretches []stretch) {
	ahead := func(p place, metres float64) geom.Vec { return g.foot(p).Add(forwards(p.side).Scale(sense * metres)) }
	add := func(reverse bool, corners ...corner) {
		c, _ := rounded(corners...)
		stretches = append(stretches, stretch{c, reverse})
	}
	// A car's turn between a bay and the aisle, nose in, needs the aisle's far side.
	wide := func(p place) corner { return corner{g.inside(p, *g.Margin+gapToWall+g.front+1.2*g.radius), g.radius} }
	start, end := corner{Vec: g.standing(from, sense, false).Vec}, corner{Vec: g.standing(to, sense, true).Vec}
	corners := []corner{start}
	switch from.kind {
	case noseIn:
		corners[0].Vec = ahead(from, -1.5*g.radius)
		add(true, start, wide(from), corners[0])
	case atGate, backedIn:
		corners = append(corners, corner{g.foot(from), g.radius})
	}
	for side, first := from.side, true; side != to.side || first && sense*(to.along-from.along) < 2*g.radius; first = false {
		corners = append(corners, corner{g.origin(side + int(max(sense, 0))), g.radius})
		side = (side + 4 + int(sense)) % 4
	}
	switch to.kind {
	case inAisle:
		add(false, append(corners, end)...)
	case atGate:
		add(false, append(corners, corner{g.foot(to), g.radius}, end)...)
	case noseIn:
		add(false, append(corners, corner{ahead(to, -2*g.radius), g.radius}, wide(to), end)...)
	case backedIn:
		beyond := g.backingRadius + g.train/2 + 1
		add(false, append(corners, corner{Vec: ahead(to, beyond+g.train)})...)
		add(true, corner{Vec: ahead(to, beyond)}, corner{g.foot(to), g.backingRadius}, corner{Vec: g.inside(to, *g.Margin+gapToWall+g.back)})
	}
	return stretches
}

func lengthOf(stretches []stretch) (metres float64) {
	for _, s := range stretches {
		for _, m := range s.moves {
			metres += m.Length
		}
	}
	return metres
}

// trip lays the site out round a drive between two kinds of place.
func (g *ring) trip(fromKind, toKind string) bool {
	from, to, sense := g.somewhere(fromKind), g.somewhere(toKind), g.sign()
	if fromKind != inAisle && toKind != inAisle && lengthOf(g.way(from, to, -sense)) < lengthOf(g.way(from, to, sense)) {
		sense = -sense
	}
	start := g.standing(from, sense, false)
	if g.inside(from, 0) == g.inside(to, 0) || !g.travel(start, g.way(from, to, sense)...) || !g.squareAt(to, sense) || !g.fence() || !g.core() {
		return false
	}
	if g.Features = append(g.Features, "from: "+fromKind, "to: "+toKind); toKind == backedIn {
		g.Goal = g.named(g.state(), append(g.headings(), "x", "y")...)
	}
	vacant := []geom.Vec{g.inside(from, 0), g.inside(to, 0)}
	var others []scenario.Target
	for range g.IntN(3) / 2 * (1 + g.IntN(3)) {
		if other := g.somewhere(toKind); !slices.Contains(vacant, g.inside(other, 0)) {
			pose := g.standing(other, g.sign(), true)
			goal := scenario.Target{State: stateOf(pose), Tolerance: g.Tolerance}
			if toKind == backedIn && g.train > 0 {
				goal.State["trailer1_yaw"] = pose.Yaw
			}
			vacant, others = append(vacant, g.inside(other, 0)), append(others, goal)
		}
	}
	if len(others) > 0 {
		g.hideGoal(g.Scenario, others)
		g.Features = append(g.Features, "goals")
	}
	g.park(vacant)
	return true
}

// squareAt reports whether the witness ends about as a driver would stand at a place.
func (g *ring) squareAt(p place, sense float64) bool {
	const metres, radians = 0.4, 0.08
	wanted, end := g.standing(p, sense, true), g.poses[len(g.poses)-1]
	if p.kind != backedIn {
		end = end[:1]
	}
	return end[0].T.Sub(wanted.Vec).Norm() < metres &&
		!slices.ContainsFunc(end, func(body geom.Pose) bool { return body.R.X.Sub(heading(wanted.Yaw)).Norm() > radians })
}

func (g *ring) fence() bool {
	return g.fit("fence", func(growth float64) [][]float64 {
		var corners []corner
		for side := range 4 {
			corners = append(corners, corner{Vec: g.origin(side).Add(outwards(side).Scale(g.outer[side])).Add(outwards(side + 3).Scale(g.outer[(side+3)%4]))})
			post := func(aside, depth, radius float64) corner {
				return corner{g.inside(place{side: side, along: g.size.Y/2 + aside, depth: depth}, 0), radius}
			}
			if half, mouth, flare := g.gate*growth, g.outer[side], g.kerbRadius*growth; side%2 == 1 {
				corners = append(corners, post(-half, mouth, flare), post(-half, mouth+g.drive, 0), post(half, mouth+g.drive, 0), post(half, mouth, flare))
			}
		}
		return closed(corners...)
	})
}

func (g *ring) core() bool {
	block := func(name string, west, east float64) bool {
		return g.fit(name, func(growth float64) [][]float64 {
			x0, x1, y0, y1 := west+g.inner[3]*growth, east-g.inner[1]*growth, g.inner[0]*growth, g.size.Y-g.inner[2]*growth
			radius := min(g.kerbRadius*growth, 0.45*min(x1-x0, y1-y0))
			if radius <= 0 {
				return nil
			}
			return closed(corner{geom.Vec{X: x0, Y: y0}, radius}, corner{geom.Vec{X: x1, Y: y0}, radius}, corner{geom.Vec{X: x1, Y: y1}, radius}, corner{geom.Vec{X: x0, Y: y1}, radius})
		})
	}
	if g.crossing > 0 {
		return block("western core", 0, g.crossing) && block("eastern core", g.crossing, g.size.X)
	}
	return block("core", 0, g.size.X)
}

// park fills most bays, but not the vacant ones, nor those over which the witness swings.
func (g *ring) park(vacant []geom.Vec) {
	for _, bay := range g.bays {
		at := g.inside(bay, gapToWall+g.parked.X/2)
		o := scenario.Obstacle{Shape: scenario.Box{Center: g.coordinates(at), Size: []float64{g.parked.Y, g.parked.X}}}
		if g.chance(g.occupancy) && !slices.Contains(vacant, g.inside(bay, 0)) && g.clears(o) {
			g.Obstacles = append(g.Obstacles, o)
		}
	}
}
