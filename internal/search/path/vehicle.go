package path

import (
	"math"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/internal/world/index"
)

// Vehicle is a world's vehicle, ready to follow paths. It serves one goroutine.
type Vehicle struct {
	*motion.Kinematics
	motion.Scale
	// Fastest is the top speed in any gear, m/s.
	Fastest float64
	Prices
	// Rough is set while the Rules price a way of the roadmap, which the vehicle will follow only roughly.
	Rough bool

	ramps, perTop    [motion.GearCount]float64
	perLag, tieBreak float64
	counts           bool    // it has a Gearbox
	metresToSteer    float64 // that a second of steering takes at least
	// These are the linkage's.
	settling float64
	limits   []motion.Range

	world  *world.World
	priced *[pricedSteps]Step // see recall
	// steeringHolds means that the steering stays as it is through a stop, as a car's wheels do.
	steeringHolds  bool
	middle, change []float64 // scratch for joints
	block          []float64 // see CloneJoints
}

// A stride is this share of the turning radius, but within this range of the vehicle's size.
const strideShare, shortestStride, longestStride = 0.4, 0.25, 2

// NewVehicle fits kinematics to a world's bodies.
func NewVehicle(w *world.World, k *motion.Kinematics) *Vehicle {
	const leastSize, leastSpeed = 0.01, 1e-6
	v := &Vehicle{Kinematics: k, world: w, steeringHolds: w.Traits.Find(motion.Steer) >= 0}
	box := index.Empty()
	for _, part := range w.Bodies[0].Parts {
		lo, hi := geom.Bounds(part, geom.Identity())
		box, v.Lever = box.Union(index.Box{Lo: lo, Hi: hi}), max(v.Lever, world.Lever(part))
	}
	size, forward := box.Hi.Sub(box.Lo), k.Gears[motion.Forward]
	v.Fastest = max(forward.Top, k.Gears[motion.Reverse].Top, leastSpeed)
	if v.Size = max(size.X, size.Y, size.Z); size.Y > size.X {
		v.Axis = math.Pi / 2
	}
	// A body that is a mere point takes its size from how it moves.
	if handling := max(k.Drive.Radius(v.Scale), forward.Top*forward.Fall/2); v.Size < leastSize {
		v.Size = max(handling/2, leastSize)
	}
	v.Radius = k.Drive.Radius(v.Scale)
	v.Stride = min(max(strideShare*v.Radius, shortestStride*v.Size), longestStride*v.Size)
	if v.Radius > 0 { // however small the body, a turn must not take a great many strides
		v.Stride = max(v.Stride, strideShare*v.Radius/4)
	} else {
		v.Stride = v.Size
	}
	if k.Linkage != nil {
		v.middle, v.change = make([]float64, len(k.Linkage.Limits())), make([]float64, len(k.Linkage.Limits()))
		v.settling, v.limits = k.Linkage.Settling(), k.Linkage.Limits()
	}
	v.tabulate()
	return v
}

// Relaxed returns the same vehicle with some Leeway, and with or without its reverse gear.
func (v *Vehicle) Relaxed(leeway float64, reverse bool) *Vehicle {
	relaxed, k := *v, *v.Kinematics
	if relaxed.Leeway, relaxed.Kinematics, relaxed.block = leeway, &k, nil; !reverse {
		k.Drive, k.Gears[motion.Reverse] = k.Drive.WithoutReverse(), motion.Gearing{}
	}
	relaxed.priced = nil
	relaxed.tabulate()
	return &relaxed
}

// Step is a piece of a path.
type Step struct {
	motion.Move
	To motion.Config
	motion.Pace
	// Toll is what the rules charge for it, and Penalty what the search does for overlap or a miss, in seconds.
	Toll, Penalty float64
	Used          Shares
	// Leg is the number of via points before it, and one more on the approach.
	Leg int
	// Stop means that the vehicle stands still before it, for Wait seconds, though it keeps its gear.
	Stop bool
	Wait float64
}

// Step returns the step of a move that ends at a configuration.
func (v *Vehicle) Step(m motion.Move, to motion.Config) Step {
	s, from := Step{Move: m, To: to}, motion.Pose{Yaw: to.Yaw - m.Turn}
	if len(v.Rules) > 0 {
		return v.recall(s)
	}
	v.Price(&s, from)
	return s
}

// Straight returns the move along a pose's heading.
func (v *Vehicle) Straight(at motion.Pose, length float64) motion.Move {
	if _, rolls := v.Drive.(*motion.Rolling); !rolls {
		return motion.Move{Shift: at.Heading().Scale(length)}
	}
	return motion.Move{Length: length}
}

// Place writes the pose of each body.
func (v *Vehicle) Place(c motion.Config, poses []motion.Pose) {
	if poses[0] = c.Pose; v.Linkage != nil {
		v.Linkage.Place(c, poses)
	}
}

// Pieces is the number of equal parts of a move in each of which the joints change almost evenly.
func (v *Vehicle) Pieces(m motion.Move) int {
	const turnPerPiece, settlingPerPiece, most = 0.25, 0.3, 1e5
	switch {
	case v.Linkage == nil:
		return 1
	case len(v.middle) == 0:
		return int(min(1+math.Abs(m.Turn)/turnPerPiece, most))
	}
	return int(min(1+max(math.Abs(m.Turn)/turnPerPiece, m.Distance()/(settlingPerPiece*v.settling)), most))
}

// After returns the configuration after a move. The joints are integrated by the midpoint rule.
func (v *Vehicle) After(c motion.Config, m motion.Move) motion.Config {
	c.Pose = c.After(m)
	if len(c.Joints) == 0 {
		return c
	}
	c.Joints = v.CloneJoints(c.Joints)
	pieces := v.Pieces(m)
	m = m.Part(1 / float64(pieces))
	for range pieces {
		v.Linkage.Change(c.Joints, m, v.change)
		for i, change := range v.change {
			v.middle[i] = c.Joints[i] + change/2
		}
		v.Linkage.Change(v.middle, m, v.change)
		for i, change := range v.change {
			c.Joints[i] += change
		}
	}
	return c
}

// CloneJoints copies joints into a block that many copies share, which spares the allocator.
func (v *Vehicle) CloneJoints(joints []float64) []float64 {
	const copiesPerBlock = 256
	if len(v.block) < len(joints) {
		v.block = make([]float64, copiesPerBlock*len(joints))
	}
	clone := v.block[:len(joints):len(joints)]
	v.block = v.block[copy(clone, joints):]
	return clone
}

// JackKnifed reports whether a joint is beyond its limit.
func (v *Vehicle) JackKnifed(c motion.Config) bool {
	const tolerance = 1e-3
	for i, angle := range c.Joints {
		if limit := v.limits[i]; !(angle >= (limit.Min-tolerance)*(1+v.Leeway) && angle <= (limit.Max+tolerance)*(1+v.Leeway)) {
			return true
		}
	}
	return false
}

// Trace appends the configurations at increasing fractions of a step, of which the last is 1.
//
// Joints are integrated in the direction in which their errors die away, which in reverse is from
// the step's end. What they then miss the other end by is spread evenly.
func (v *Vehicle) Trace(into []motion.Config, from motion.Config, s *Step, fractions []float64) []motion.Config {
	first := len(into)
	for _, fraction := range fractions {
		into = append(into, motion.Config{Pose: from.After(s.Part(fraction))})
	}
	if len(from.Joints) == 0 {
		return into
	}
	traced, last := into[first:], len(fractions)-1
	origin, end, at := 0.0, s.To, from
	if s.Length < 0 {
		origin, end, at = 1, from, s.To
	}
	done := origin
	for k := range traced {
		if origin == 1 {
			k = last - k
		}
		at, done = v.After(at, s.Part(fractions[k]-done)), fractions[k]
		traced[k].Joints = at.Joints
	}
	reached := v.After(at, s.Part(1-origin-done)).Joints
	for k, c := range traced {
		for i := range c.Joints {
			c.Joints[i] += math.Abs(fractions[k]-origin) * (end.Joints[i] - reached[i])
		}
	}
	return into
}

// Evenly appends the fractions that cut a step into n equal parts.
func Evenly(fractions []float64, n int) []float64 {
	for k := range n {
		fractions = append(fractions, float64(k+1)/float64(n))
	}
	return fractions
}
