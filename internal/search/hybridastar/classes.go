package hybridastar

import (
	"cmp"
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/search/frontier"
	"github.com/obca/obca/internal/search/path"
)

// Path leads from the start to the goal.
type Path struct {
	Steps []path.Step
	Cost  float64
	Class Class
	// Scheduled means that, with its waits, it avoids the moving obstacles.
	Scheduled bool
}

// Reverses reports whether any of the path is driven in reverse.
func (p *Path) Reverses() bool {
	return slices.ContainsFunc(p.Steps, func(step path.Step) bool { return step.Length < 0 })
}

// Class is what the solver will not change about a path: its homotopy class and its gears.
type Class struct {
	gears    frontier.Key
	homotopy frontier.Key
	headings [4]float64 // at the end, and at the first cusps
}

// Like reports whether the solver would make much the same of two paths.
func (c *Class) Like(other *Class) bool {
	for i, heading := range c.headings {
		if math.Abs(heading-other.headings[i]) > headingsApart {
			return false
		}
	}
	return c.gears == other.gears && c.homotopy == other.homotopy
}

// appraise makes a path's headings continuous, and finds its cost and class.
func (s *Search) appraise(p *Path) {
	const turnPerChord = 0.4 // rad
	cost, at := s.start.cost, s.start.Pose
	p.Class = Class{}
	cusps, last, leg := 0, motion.Neutral, 0
	for i := range p.Steps {
		step := &p.Steps[i]
		step.To.Yaw = at.Yaw + step.Turn
		s.pass(&cost, leg, step.Leg)
		step.Stop, leg = step.Stop || i > 0 && cost.Gear() == motion.Neutral, step.Leg
		s.Vehicle.Add(&cost, step)
		if gear := step.Gear(); gear != last && gear < motion.SpinLeft {
			if cusps < len(p.Class.headings) {
				p.Class.headings[cusps] = at.Yaw
			}
			p.Class.gears, cusps, last = p.Class.gears.With(int(gear)), cusps+1, gear
		}
		from, chords := at.Vec, math.Ceil(math.Abs(step.Turn)/turnPerChord)
		for k := 1.0; k < chords; k++ {
			to := at.After(step.Part(k / chords)).Vec
			p.Class.homotopy, from = p.Class.homotopy+s.passed(from, to), to
		}
		p.Class.homotopy, at = p.Class.homotopy+s.passed(from, step.To.Vec), step.To.Pose
	}
	p.Class.homotopy += s.passed(at.Vec, s.lastLeg().Vec)
	p.Class.headings[0] = at.Yaw
	p.Cost = s.Vehicle.Join(&cost, &s.lastLeg().finish)
	s.Checker.Work += workPerCurve * len(p.Steps)
}

// markObstacles puts a landmark in each still obstacle that the vehicle can meet, sorted by x. In space it is at the northern
// edge, so that the paths over or under a part are all on one side.
func (s *Search) markObstacles() {
	w := s.Checker.World()
	s.landmarks = s.landmarks[:0]
	for _, part := range w.Obstacles.All {
		if middle := part.Lo.Add(part.Hi).Scale(0.5); part.Motion == nil && w.CanMeet(part.Height) {
			s.landmarks = append(s.landmarks, geom.Vec{X: middle.X, Y: middle.Y + float64(w.Dim-2)*(part.Hi.Y-middle.Y)})
		}
	}
	slices.SortFunc(s.landmarks, func(a, b geom.Vec) int { return cmp.Compare(a.X, b.X) })
}

// passed sums a hash of each landmark south of the line from p to q, negated if it runs westwards.
// Two paths between the same ends have equal sums if no landmark lies between them.
func (s *Search) passed(p, q geom.Vec) (sum frontier.Key) {
	if q.X < p.X {
		return -s.passed(q, p)
	}
	i, _ := slices.BinarySearchFunc(s.landmarks, p.X, func(m geom.Vec, x float64) int { return cmp.Compare(m.X, x) })
	for ; i < len(s.landmarks) && s.landmarks[i].X < q.X; i++ {
		if m := s.landmarks[i]; (m.Y-p.Y)*(q.X-p.X) < (q.Y-p.Y)*(m.X-p.X) {
			sum += frontier.Key(0).With(i)
		}
	}
	return sum
}

// classes keeps the best path of each class, best first.
type classes struct {
	paths []Path
	bound float64 // no path that costs this much is kept
}

func (c *classes) reset() { c.paths, c.bound = c.paths[:0], math.Inf(1) }

func (c *classes) best() float64 {
	if len(c.paths) == 0 {
		return math.Inf(1)
	}
	return c.paths[0].Cost
}

// offer keeps a copy of a path if it is the best of its class.
func (c *classes) offer(p *Path) {
	i := slices.IndexFunc(c.paths, func(kept Path) bool { return kept.Class.Like(&p.Class) })
	switch {
	case !(p.Cost < c.bound):
		return
	case i < 0 && len(c.paths) < mostClasses:
		i = len(c.paths)
		c.paths = slices.Grow(c.paths, 1)[:i+1]
		c.paths[i].Cost = math.Inf(1)
	case i < 0:
		i = mostClasses - 1
	}
	if p.Cost >= c.paths[i].Cost {
		return
	}
	steps := append(c.paths[i].Steps[:0], p.Steps...)
	c.paths[i] = *p
	for c.paths[i].Steps = steps; i > 0 && c.paths[i-1].Cost > p.Cost; i-- {
		c.paths[i-1], c.paths[i] = c.paths[i], c.paths[i-1]
	}
}
