package scenegen

import (
	"fmt"
	"math"

	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/scenario"
)

// road is a scene for a road vehicle under construction. As in the design of a real site, the vehicle is driven
// along its lanes, and the kerbs then give way until they clear what it sweeps.
type road struct {
	Scene
	random
	*crowd
	wheelbase   float64
	front, back float64 // the overhangs: before the first body's rear axle, and behind the last axle
	train       float64 // between those two axles
	radius      float64 // of a tight turn that leaves some steering to spare
}

// buildRoad tries a layout until it fits, each time with another vehicle of the kind.
func buildRoad(source random, title string, seed uint64, kind string, lay func(*road) bool) Scene {
	for {
		r := &road{random: source}
		r.Scene = Scene{Scenario: &scenario.Scenario{Name: fmt.Sprintf("Random %s %d", title, seed)}, Features: []string{title, kind}}
		if r.chooseVehicle(kind); lay(r) {
			r.chargeForReversing()
			return r.Scene
		}
	}
}

// chooseVehicle draws a "car", a "rigid truck", a "semi-trailer" or a "B-double".
func (r *road) chooseVehicle(kind string) {
	const truckWidth, hitchAngle, kingpin = 2.5, 1.222, 1.2 // kingpin: m behind a trailer's front
	width, steer := truckWidth, r.between(0.42, 0.7)
	l := scenario.Limits{Speed: scenario.Range{Min: -r.between(0.7, 1), Max: r.between(2, 3)}, Accel: plusMinus(r.between(0.5, 1))}
	r.wheelbase, r.back, r.Margin = r.between(3.8, 6), r.between(0.9, 1.2), new(r.between(0.15, 0.3))
	r.front = r.wheelbase + r.between(1.2, 1.4)
	var lengths []float64
	switch kind {
	case "car":
		width, steer, r.wheelbase, r.Margin = r.between(1.75, 1.95), r.between(0.56, 0.66), r.between(2.5, 3.05), new(r.between(0.05, 0.15))
		r.front = r.wheelbase + r.between(0.8, 0.95)
	case "rigid truck":
		r.back = r.between(1.8, 3)
	case "semi-trailer":
		lengths = []float64{r.between(7.6, 13.9)}
	case "B-double":
		if lengths = []float64{r.between(7, 8.5), r.between(8, 9.5)}; r.chance(0.5) {
			l.Speed.Min = 0
		}
	}
	l.Steer, l.SteerRate = plusMinus(steer), plusMinus(steer/r.between(1.5, 3))
	r.Vehicle = scenario.Car(r.wheelbase, slab(r.back, r.front, width), l)
	for _, length := range lengths {
		r.back, r.train = r.between(1.4, 3), r.train+length
		r.Vehicle.Trailers = append(r.Vehicle.Trailers, scenario.Trailer{Length: length, HitchAngle: new(plusMinus(hitchAngle)), Shape: slab(r.back, length+kingpin, width)})
	}
	r.radius = max(1.1*r.wheelbase/math.Tan(steer), 0.7*r.train)
}

func (r *road) chargeForReversing() {
	if r.chance(0.7) {
		r.Cost.Reverse, r.Features = r.ratio(0.2, 5), append(r.Features, "cost.reverse")
	}
	if r.chance(0.7) {
		r.Cost.GearChange, r.Features = r.ratio(1, 30), append(r.Features, "cost.gear_change")
	}
}

func stateOf(p motion.Pose) scenario.State { return scenario.State{"x": p.X, "y": p.Y, "yaw": p.Yaw} }

// stretch is a course in one gear.
type stretch struct {
	course
	reverse bool
}

// travel makes the witness: a drive along the stretches, whose end is the goal. It reports whether that went well.
func (r *road) travel(start motion.Pose, stretches ...stretch) bool {
	const tick = 0.05 // s
	r.Start, r.Goal = stateOf(start), stateOf(start)
	w := must(world.New(r.Scenario))
	drv := newDriver(r.random, w, r.front+r.train+r.back)
	drv.tick = tick
	for _, s := range stretches {
		s.from.Vec = s.from.Sub(w.Origin)
		if !s.isWhole() || !drv.trace(s.course, r.wheelbase, s.reverse) {
			return false
		}
	}
	for _, x := range drv.track.X {
		x[0], x[1] = x[0]+w.Origin.X, x[1]+w.Origin.Y
	}
	r.crowd, r.Witness, r.Goal = newCrowd(drv, *r.Margin), drv.track, drv.named(drv.state(), "x", "y", "yaw")
	if r.chance(0.7) {
		r.Tolerance = scenario.Tolerance{Position: 0.3, Yaw: 0.05}
	}
	return r.keepsBodiesApart()
}

// clears reports whether the witness keeps its margin from an obstacle, and a little more.
func (r *road) clears(o scenario.Obstacle) bool {
	const toSpare = 0.05 // m
	distance, _ := r.distance(o, 0)
	return distance > r.margin+toSpare
}

// fit adds the first kerb that the witness clears, as its measures grow from their usual size. A kerb may have no points if it cannot be drawn.
func (r *road) fit(name string, kerb func(growth float64) [][]float64) bool {
	for growth := 1.0; growth < 1.7; growth *= 1.04 {
		if points := kerb(growth); points != nil && r.clears(polyline(name, points)) {
			r.Obstacles = append(r.Obstacles, polyline(name, points))
			return true
		}
	}
	return false
}
