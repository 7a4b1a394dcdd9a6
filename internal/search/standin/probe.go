package standin

import (
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/vehicle"
)

const missing = -1

// probe tries out a model. It numbers the variables: the states, then the inputs.
type probe struct {
	evaluator *dynamics.Evaluator
	variables []vehicle.Variable
	states    int
	bodies    int
}

func newProbe(w *world.World) *probe {
	return &probe{w.System.Evaluator(), slices.Concat(w.Model.States, w.Model.Inputs), len(w.Model.States), len(w.Bodies)}
}

func (p *probe) named(names ...string) int {
	return slices.IndexFunc(p.variables, func(v vehicle.Variable) bool { return slices.Contains(names, v.Name) })
}

func (p *probe) isState(i int) bool { return i != missing && i < p.states }

// reach is the farther of a variable's limits, with its sign, or 0 if that is not finite.
func (p *probe) reach(i int) float64 {
	low, high := p.variables[i].Limits()
	switch {
	case math.IsInf(high-low, 0):
		return 0
	case -low > high:
		return low
	}
	return high
}

// settings give values to some variables. The others are at rest.
type settings map[int]float64

func (p *probe) values(set settings) []float64 {
	values := make([]float64, len(p.variables))
	for i, v := range p.variables {
		values[i] = v.Rest
	}
	for i, value := range set {
		values[i] = value
	}
	return values
}

func (p *probe) rates(set settings) []float64 {
	values, rates := p.values(set), make([]float64, p.states)
	p.evaluator.Derivative(values[:p.states], values[p.states:], rates)
	return rates
}

// rolls reports whether the first body lies at (x, y, yaw), and moves along its heading at the speed.
func (p *probe) rolls(x, y, yaw, speed int) bool {
	const tolerance = 1e-9
	set := settings{x: 1, y: 2, yaw: 0.7, speed: p.reach(speed)}
	rates, poses := p.rates(set), make([]geom.Pose, p.bodies)
	p.evaluator.Poses(p.values(set)[:p.states], poses)
	heading := geom.Vec{X: math.Cos(set[yaw]), Y: math.Sin(set[yaw])}
	return poses[0].T.Sub(geom.Vec{X: set[x], Y: set[y]}).Norm() < tolerance && poses[0].R.X.Sub(heading).Norm() < tolerance &&
		heading.Scale(set[speed]).Sub(geom.Vec{X: rates[x], Y: rates[y]}).Norm() < tolerance
}

// steering returns the limited variable that turns the vehicle most at full speed, and the yaw
// rates that it gives at its reach: at that speed, and at rest.
func (p *probe) steering(yaw, speed int) (steer int, rolling, standing float64) {
	steer = missing
	for i := range p.variables {
		if i == yaw || i == speed || p.reach(i) == 0 {
			continue
		}
		if rate := p.rates(settings{speed: p.reach(speed), i: p.reach(i)})[yaw]; math.Abs(rate) > math.Abs(rolling) {
			steer, rolling, standing = i, rate, p.rates(settings{i: p.reach(i)})[yaw]
		}
	}
	return steer, rolling, standing
}

// driver is the input that changes a variable, and by how much a second for each unit of it.
type driver struct {
	input int
	gain  float64
	most  float64 // the fastest change
}

// driverOf finds a variable's driver. Without one, it is taken to cross its range in a moment.
func (p *probe) driverOf(variable int) driver {
	const moment = 0.25 // s
	d := driver{input: missing}
	for i := p.states; i < len(p.variables) && p.isState(variable); i++ {
		push := p.reach(i) - p.variables[i].Rest
		if rate := p.rates(settings{i: p.reach(i)})[variable] - p.rates(nil)[variable]; math.Abs(rate) > d.most {
			d = driver{i, rate / push, math.Abs(rate)}
		}
	}
	if d.input == missing {
		d.most = math.Abs(p.reach(variable)) / moment
	}
	return d
}
