package hybridastar

import (
	"math"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/search/path"
)

// nearMiss is the share of the goal's tolerances by which a direct path may miss its region.
const nearMiss = 0.5

// Direct returns the best way to roll straight towards the goal's region without a change of gear,
// if that nearly reaches it. The part of a region that can be reached so may be too thin for the
// trees to hit, while the solver finds it with ease.
func (s *Search) Direct() (best Path, ok bool) {
	const samples = 16
	v := s.Vehicle
	least := nearMiss * (s.Checker.World().Tolerance.Position + min(s.Goal.Sides.X, s.Goal.Sides.Y) + v.Radius*s.Goal.Heading)
	if least == 0 || !s.isNear(s.Goal.Sub(s.start.Vec).Norm()) {
		return best, false
	}
	for _, sign := range [2]float64{1, -1} {
		ahead := s.start.Place(geom.Vec{X: sign * s.Goal.Sub(s.start.Vec).Norm()})
		curves := v.Drive.Towards(nil, v.Scale, s.start.Pose, s.Goal.Vec, sign)
		for _, curve := range v.Drive.Towards(curves, v.Scale, s.start.Pose, ahead, sign) {
			var steps []path.Step
			from := s.start.Config
			for _, m := range curve.Moves() {
				for k := 0; k < samples && v.Gears[m.Gear()].Top > 0; k++ {
					step, whole := s.sweep(from, m.Part(1.0/samples))
					if !whole {
						break
					}
					from, steps = step.To, append(steps, v.Step(step.Move, step.To))
					nearest := s.Goal.Nearest(from)
					if miss := nearest.Sub(from.Vec).Norm() + v.Radius*math.Abs(motion.Wrap(nearest.Yaw-from.Yaw)); miss < least {
						p := Path{Steps: steps}
						if s.appraise(&p); p.Cost < math.MaxFloat32 {
							best, least, ok = p, miss, true
						}
					}
				}
			}
		}
	}
	return best, ok
}
