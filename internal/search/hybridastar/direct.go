package hybridastar

import (
	"math"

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
	v, goal := s.Vehicle, &s.lastLeg().Target
	least := nearMiss * (s.Checker.World().Goal.Tolerance.Position + min(goal.Sides.X, goal.Sides.Y) + v.Radius*goal.Heading)
	if least == 0 || len(s.legs) > 1 || goal.Approach != 0 || s.Without&NearMisses != 0 || !s.isNear(goal.Sub(s.start.Vec).Norm()) {
		return best, false
	}
	farthest := goal.Sub(s.start.Vec).Norm() + goal.Position
	for _, sign := range [2]float64{1, -1} {
		curves := v.Drive.Towards(nil, v.Scale, s.start.Pose, goal.Vec, sign)
		for _, yaw := range [2]float64{s.start.Yaw, goal.Yaw} { // or it heads for a point so far off that it ends parallel
			curves = v.Drive.Towards(curves, v.Scale, s.start.Pose, s.start.Add(motion.Pose{Yaw: yaw}.Heading().Scale(sign*s.nearDistance())), sign)
		}
		for _, curve := range curves {
			var steps []path.Step
			from := s.start.Config
			for _, m := range curve.Moves() {
				m = m.Part(min(farthest/m.Distance(), 1))
				for k := 0; k < samples && v.Gears[m.Gear()].Top > 0; k++ {
					step, whole := s.sweep(from, m.Part(1.0/samples))
					if !whole {
						break
					}
					from, steps = step.To, append(steps, v.Step(step.Move, step.To))
					nearest := goal.Nearest(from)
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
