package simulate

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/obca/obca/internal/drive"
	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/scenario"
)

// vehicle is the truth. Each of its errors is drawn evenly from plus and minus the model error: in the
// strength of each input, in each heading's rate (as from a wrong wheelbase), in the direction of travel
// (in radians, a quarter as much), and in the gain of each internal sensor. A sensor of something other
// than motion, such as the steering angle, is also offset by that share of its scale.
type vehicle struct {
	*drive.Vehicle
	world     *world.World
	evaluator *dynamics.Evaluator
	random    *rand.Rand
	state     []float64

	inputGains, gains, offsets []float64
	slip                       float64
}

func newVehicle(w *world.World, roles *drive.Vehicle, modelError float64, seed uint64) *vehicle {
	v := &vehicle{Vehicle: roles, world: w, evaluator: w.System.Evaluator(), random: rand.New(rand.NewPCG(seed, 1)), state: slices.Clone(w.Start)}
	draw := func() float64 { return modelError * (2*v.random.Float64() - 1) }
	for range w.Model.Inputs {
		v.inputGains = append(v.inputGains, 1+draw())
	}
	for i := range w.Model.States {
		offset := 0.0
		if v.Internal[i] && !v.Moving[i] {
			offset = draw() * v.Scale[i]
		}
		v.gains, v.offsets = append(v.gains, 1+draw()), append(v.offsets, offset)
	}
	v.slip = draw() / 4
	return v
}

// inScenario returns the true state in the scenario's frame.
func (v *vehicle) inScenario() []float64 {
	return v.world.ToScenario(traj.Trajectory{X: [][]float64{v.state}}).X[0]
}

func (v *vehicle) measure(noise map[string]float64) scenario.State {
	measured := scenario.State{}
	for i, value := range v.inScenario() {
		state := v.world.Model.States[i]
		if v.Internal[i] {
			value = v.gains[i]*value + v.offsets[i]
		}
		if value += noise[state.Name] * v.random.NormFloat64(); state.Heading {
			value = math.Remainder(value, 2*math.Pi)
		}
		measured[state.Name] = value
	}
	return measured
}

// move applies an input for a short time. The states' limits are hard stops.
func (v *vehicle) move(input []float64, seconds float64) {
	model, before, acting := v.world.Model, slices.Clone(v.state), slices.Clone(input)
	for j, rest := range v.Rest {
		acting[j] = rest + v.inputGains[j]*(input[j]-rest)
	}
	v.evaluator.Advance(v.state, acting, seconds, 1, v.state)
	if at := v.world.Position; len(at) == 2 {
		x, y := at[0], at[1]
		dx, dy := v.state[x]-before[x], v.state[y]-before[y]
		v.state[x], v.state[y] = v.state[x]-v.slip*dy, v.state[y]+v.slip*dx
	}
	for i, state := range model.States {
		if state.Heading {
			v.state[i] = before[i] + v.gains[i]*(v.state[i]-before[i])
		}
		low, high := state.Limits()
		v.state[i] = min(max(v.state[i], low), high)
	}
}
