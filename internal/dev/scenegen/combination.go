package scenegen

import (
	"fmt"
	"math"
	"slices"

	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/scenario"
)

// vehicleKinds adds to the Kinds two vehicles in equations that lag behind their inputs, and a drone.
var vehicleKinds = slices.Concat(Kinds, []string{"lagging steering", "lagging base", "quadcopter"})

// step is one in the making of a scene. One with a name is a feature: it is taken by chance, and returns false if it does
// not go with the scene so far. One without is always taken, and returns false to have the scene begun again.
type step struct {
	name   string
	chance float64
	take   func(*draft) bool
}

// recipe has the steps in order. A new feature is a line here, and a function that leaves the witness a solution.
var recipe = []step{
	{take: (*draft).chooseVehicle},
	{"jerk", 0.2, (*draft).limitJerk},

	{take: (*draft).board},
	{"moving start", 0.25, (*draft).startMoving},
	{take: (*draft).wander},
	{"approach in reverse", 0.15, func(d *draft) bool { return d.approach(true) }},
	{"approach", 0.25, func(d *draft) bool { return d.approach(false) }},
	{"hold", 0.3, (*draft).holdAtGoal},
	{take: (*draft).arrive},

	{"lateral_accel", 0.25, (*draft).limitLateralAccel},
	{"yaw_rate", 0.25, (*draft).limitYawRate},
	{"speed of flight", 0.3, (*draft).limitFlightSpeed},
	{"cost.distance", 0.25, func(d *draft) bool { d.Cost.Distance = d.costPerMetre(); return true }},
	{"cost.reverse", 0.3, (*draft).chargeReverse},
	{"cost.gear_change", 0.3, (*draft).chargeGearChanges},
	{"preferred_margin", 0.25, func(d *draft) bool { d.PreferredMargin = d.margin + d.length*d.ratio(0.05, 0.6); return true }},

	{"larger margin", 0.25, func(d *draft) bool { return d.addWithMargin(d.largerMargin()) }},
	{"smaller margin", 0.25, func(d *draft) bool { return d.addWithMargin(d.smallerMargin()) }},
	{"cloud", 0.2, func(d *draft) bool { return d.addCloud(nil) }},
	{"cloud with a larger margin", 0.15, func(d *draft) bool { return d.addCloud(new(d.largerMargin())) }},
	{"cloud with a smaller margin", 0.1, func(d *draft) bool { return d.addCloud(new(d.smallerMargin())) }},
	{"grid", 0.25, (*draft).addGrid},
	{"crossing movers", 0.25, (*draft).addCrossing},
	{"visitor", 0.25, (*draft).addVisitor},
	{"bounds", 0.5, func(d *draft) bool { d.Bounds = d.bounds(); return true }},

	{"stop line", 0.15, (*draft).addStopLine},
	{"via", 0.15, func(d *draft) bool { return d.addVia(false) }},
	{"via with a tolerance", 0.2, func(d *draft) bool { return d.addVia(true) }},
	{"via with a heading", 0.15, func(d *draft) bool { return d.addVia(d.chance(0.5), "yaw") }},
	{"via with a speed", 0.15, func(d *draft) bool { return d.addVia(d.chance(0.5), speeds...) }},
	{"yaw: any", 0.25, (*draft).freeYaw},
	{"goal rectangle", 0.25, (*draft).widenGoalToRectangle},
	{"goal disc", 0.3, (*draft).widenGoalToDisc},
	{"goals", 0.25, (*draft).addGoals},
}

// Combination returns a scene with a random vehicle and a random set of features. As for Solvable, the vehicle is
// driven first, and all else is fitted to that drive.
func Combination(seed uint64) Scene { return combine(seed).Scene }

func combine(seed uint64) *draft {
	r, kind, wanted := newRandom(seed), vehicleKinds[seed%uint64(len(vehicleKinds))], map[string]bool{}
	for _, s := range recipe {
		wanted[s.name] = r.chance(s.chance)
	}
	for {
		sketch := &draft{random: r, kind: kind, wanted: wanted}
		sketch.Scene = Scene{Scenario: &scenario.Scenario{Name: fmt.Sprintf("Random combination %d", seed)}, Features: []string{kind}}
		if sketch.follow(recipe) {
			return sketch
		}
	}
}

// draft is a combination under construction.
type draft struct {
	Scene
	random
	*crowd // its drive is the witness, and then the hold
	pilot  pilot
	kind   string
	length float64
	wanted map[string]bool

	// Knots of the witness.
	halts    []int // where it stands on the way
	straight int   // where its approach may begin, or else its last
	passes   []int // of the via points
}

// pilot adds to a drive, from rest to rest.
type pilot interface {
	// leg goes about so many lengths of the vehicle.
	leg(reverse bool, lengths float64)
	// straightOn returns a signed length of approach that it keeps, or 0.
	straightOn(reverse bool) float64
}

func (d *draft) follow(steps []step) bool {
	for _, s := range steps {
		switch {
		case s.name == "":
			if !s.take(d) {
				return false
			}
		case d.wanted[s.name] && s.take(d):
			d.Features = append(d.Features, s.name)
		}
	}
	return true
}

func (d *draft) chooseVehicle() bool {
	switch d.kind {
	case "quadcopter":
		d.length = d.between(0.4, 0.8)
		d.Vehicle = d.drone(d.length)
	case "lagging steering":
		d.length = d.random.length("car")
		d.Vehicle = laggingSteering(d.vehicle("car", d.length), d.ratio(0.03, 0.4))
	case "lagging base":
		d.length = d.random.length("diffdrive")
		d.Vehicle = laggingBase(d.vehicle("diffdrive", d.length), d.ratio(0.1, 0.5))
	default:
		d.length = d.random.length(d.kind)
		d.Vehicle = d.vehicle(d.kind, d.length)
	}
	d.Margin = new(d.length * d.ratio(0.005, 0.08))
	return true
}

// board puts a pilot into the vehicle, at rest at the origin.
func (d *draft) board() bool {
	d.Start, d.Goal = scenario.State{"x": 0, "y": 0, "yaw": d.angle()}, scenario.State{"x": 0, "y": 0}
	if d.kind == "quadcopter" {
		d.Start["z"], d.Goal["z"] = 0, 0
		f := newFlyer(d.random, must(world.New(d.Scenario)), d.Vehicle, d.length)
		d.crowd, d.pilot = &crowd{driver: f.driver}, f
		return true
	}
	drv := newDriver(d.random, must(world.New(d.Scenario)), d.length)
	d.crowd, d.pilot = &crowd{driver: drv}, drv
	return true
}

// startMoving drives a leg, and drops the part before a knot at which the vehicle has some speed.
func (d *draft) startMoving() bool {
	d.pilot.leg(d.chance(0.2), d.between(1, 3))
	fast, t := d.knotsInMotion(len(d.track.U)), d.track
	first := fast[d.IntN(len(fast)/2+1)]
	d.track = traj.Trajectory{T: t.T[:len(t.T)-first], X: t.X[first:], U: t.U[first:]}
	for i, state := range d.world.Model.States {
		d.Start[state.Name] = t.X[first][i]
	}
	return true
}

// wander drives up to three legs, mostly in alternating gears.
func (d *draft) wander() bool {
	if d.wanted["visitor"] { // who needs time to come and go
		d.wait(d.crossingTime() * d.between(3, 10))
	}
	legs, reverse := 1+d.IntN(3), d.chance(0.25)
	if d.wanted["stop line"] {
		legs = max(legs, 2)
	}
	for leg := range legs {
		if leg > 0 {
			d.halts = append(d.halts, len(d.track.U))
		}
		d.pilot.leg(reverse, d.between(1, 5))
		reverse = !reverse && d.chance(0.6)
	}
	d.straight = len(d.track.U)
	return d.flies() || d.keptRoom()
}

func (d *draft) approach(reverse bool) bool {
	if d.Approach != 0 {
		return false
	}
	if !d.flies() {
		d.straighten()
	}
	d.Approach = d.pilot.straightOn(reverse)
	return d.Approach != 0
}

func (d *draft) holdAtGoal() bool {
	d.Hold = d.crossingTime() * d.between(2, 15)
	return true
}

// arrive ends the witness, makes its end the goal, and crowds it with obstacles.
func (d *draft) arrive() bool {
	if d.Vehicle.Equations != nil { // whose states end at 0 if the goal leaves them out
		d.straighten()
	}
	d.Witness, d.Goal = d.track, d.named(d.state(), "x", "y", "z", "yaw", "trailer_yaw")
	if d.chance(0.5) {
		d.Goal = d.named(d.state(), append(d.headings(), "x", "y", "z")...)
	}
	d.wait(d.Hold)
	if d.crowd = newCrowd(d.driver, *d.Margin); !d.keepsBodiesApart() {
		return false
	}
	for range 4 + d.IntN(20) {
		d.Obstacles = d.appendStill(d.Obstacles)
	}
	return true
}

// crossingTime is how long the vehicle takes to go its own length at top speed.
func (d *driver) crossingTime() float64 { return d.length / d.speed().Max }

// wait adds seconds at rest to the drive.
func (d *driver) wait(seconds float64) {
	for range int(math.Ceil(seconds / d.tick)) {
		d.record(d.state(), d.world.RestInputs())
	}
}

// speedAt is that of the reference point in an interval.
func (d *driver) speedAt(k int) float64 {
	return position(d.world, d.track.X[k+1]).Sub(position(d.world, d.track.X[k])).Norm() / d.tick
}

// knotsInMotion lists the knots before the last at which the vehicle has a fair part of the greatest speed of its drive.
func (d *driver) knotsInMotion(last int) (knots []int) {
	greatest := 0.0
	for k := range last {
		greatest = max(greatest, d.speedAt(k))
	}
	for k := range last {
		if d.speedAt(k) >= 0.3*greatest {
			knots = append(knots, k)
		}
	}
	return knots
}

func (d *driver) leg(reverse bool, lengths float64) {
	cruise, metres := d.speed().Max, d.length*lengths*max(1, float64(d.trailers())/2)
	if reverse {
		cruise, metres = d.speed().Min, metres/2
	}
	d.run(cruise*d.between(0.4, usable), metres)
}

// straighten brings each driven state to 0, and waits for those that lag behind them.
func (d *driver) straighten() {
	const settled = 1e-6 // a rate
	for moving := true; moving; {
		d.hold(make([]float64, len(d.driven)))
		rates := d.rates(d.state(), d.track.U[len(d.track.U)-1])
		moving = max(slices.Max(rates), -slices.Min(rates)) > settled
	}
}
