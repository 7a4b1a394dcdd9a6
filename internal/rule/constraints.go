package rule

import (
	"math"

	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/optimize/ocp"
	"github.com/obca/obca/internal/search"
	"github.com/obca/obca/internal/search/frontier"
	"github.com/obca/obca/internal/search/path"
	"github.com/obca/obca/internal/world"
)

// constraints are a model's own, as far as they limit its speed by the place.
type constraints struct{}

func newConstraints(w *world.World) Rule {
	if w.Model.Constraints == nil {
		return nil
	}
	return constraints{}
}

func (constraints) Guide(p *search.Problem) {
	if limit := p.World.SpeedLimit(); limit != nil {
		p.Prices.Rules = append(p.Prices.Rules, speedLimit(limit))
	}
}

// Load adds nothing: the rows are compiled with the model.
func (constraints) Load(*ocp.Builder) ocp.Reviser { return nil }

// speedLimit returns the search's Rule for a speed that depends on the place, in m/s. It asks once for each cell of a grid of poses.
func speedLimit(limit func(at motion.Pose, reverse bool) float64) path.Rule {
	const perStride, perRadian, mostSamples = 2, 1.5, 200
	var cells frontier.Table
	var paces []float64 // s/m
	cells.Reset()
	return func(v *path.Vehicle, from motion.Pose, m motion.Move) (seconds, toll float64) {
		perMetre, gear := perStride/v.Stride, m.Gear()
		samples := math.Ceil(min(perMetre*m.Distance(), mostSamples))
		for k := 0.5; k < samples; k++ {
			at := from.After(m.Part(k / samples))
			cell := cells.At(frontier.Key(gear).WithFloor(at.X * perMetre).WithFloor(at.Y * perMetre).WithFloor(at.Z * perMetre).WithFloor(motion.Wrap(at.Yaw) * perRadian))
			if *cell == frontier.None {
				*cell, paces = int32(len(paces)), append(paces, 1/min(limit(at, gear == motion.Reverse), v.Gears[gear].Top))
			}
			seconds += paces[*cell]
		}
		return seconds * m.Distance() / max(samples, 1), 0
	}
}
