package path

import (
	"math"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/world"
)

// Prices is what a scenario's rules and costs make of a move. Costs count in seconds.
type Prices struct {
	// PerMetre, for each gear, and PerGearChange hold everywhere, so the heuristic knows them too.
	PerMetre      [motion.GearCount]float64
	PerGearChange float64
	Rules         []Rule
	Allowance     Allowance // or nil
	// Gearbox and SteerPerMetre limit a path as a whole, so its Cost keeps count.
	Gearbox       world.Gearbox
	SteerPerMetre float64
}

// Rule judges a move by where it is driven. It returns the least seconds that it may take, which is +Inf
// if it is forbidden, and what it costs besides.
type Rule func(v *Vehicle, from motion.Pose, m motion.Move) (seconds, toll float64)

// Price gives a step its pace and its toll.
func (v *Vehicle) Price(s *Step, from motion.Pose) {
	s.Pace, s.Toll = v.Pace(from.Yaw, s.Move), 0
	for _, rule := range v.Rules {
		seconds, toll := rule(v, from, s.Move)
		s.Seconds, s.Toll = max(s.Seconds, seconds), s.Toll+toll
	}
	if v.Allowance != nil && !v.Rough {
		var used Shares // a pointer into the step would put every step on the heap
		v.Allowance(v, from, s.Move, &used)
		s.Used = used
	}
}

// Equivalent is the distance that costs as much without the Rules as a straight way does with them.
func (v *Vehicle) Equivalent(from, to geom.Vec) float64 {
	way := to.Sub(from)
	if len(v.Rules) == 0 || way == (geom.Vec{}) {
		return way.Norm()
	}
	begins := motion.Pose{Vec: from, Yaw: math.Atan2(way.Y, way.X)}
	step := Step{Move: v.Straight(begins, way.Norm())}
	if step.Length == 0 {
		step.Shift = way
	} else if v.Gears[motion.Forward].Top == 0 {
		begins.Yaw, step.Length = begins.Yaw+math.Pi, -step.Length
	}
	v.Rough = true
	v.Price(&step, begins)
	v.Rough = false
	return way.Norm() * (step.Seconds + step.Toll) / v.Pace(begins.Yaw, step.Move).Seconds
}

// pricedSteps are remembered, each in the place that its hash gives it.
const pricedSteps = 1 << 8

// recall prices a step by the Rules, unless it has just done so. Paths share most of their steps.
func (v *Vehicle) recall(s Step) Step {
	if v.priced == nil {
		v.priced = new([pricedSteps]Step)
	}
	const golden = 0x9e3779b97f4a7c15
	known, to := &v.priced[math.Float64bits(s.To.X+math.Pi*s.To.Y+math.E*s.Length+s.Turn)*golden>>32%pricedSteps], s.To
	if known.Seconds == 0 || known.Move != s.Move || known.To.Pose != to.Pose {
		v.Price(&s, to.After(s.Part(-1)))
		*known = s
	}
	s = *known
	s.To = to
	return s
}
