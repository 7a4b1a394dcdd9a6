package path

import (
	"math"

	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/world"
)

// spent is what a path has used of the Gearbox.
type spent struct {
	changes  uint16
	reversed float32 // m
}

const (
	// A run is wanted to be so long that this share of it is enough for its steering. Arcs turn more than the
	// curves that ease into them, and the rest of the run has to make up for that.
	steeredShare = 0.6
	// Each second's worth of way that it lacks costs so many.
	lackPenalty = 6
	// Nodes that have reversed differently compete for a cell only within each of so many shares of the limit.
	reverseShares = 3
)

// SetPrices gives the vehicle its rules.
func (v *Vehicle) SetPrices(p Prices) {
	v.Prices, v.counts = p, p.Gearbox != world.Gearbox{}
	if rolling, rolls := v.Drive.(*motion.Rolling); rolls && v.counts {
		k, drive := *v.Kinematics, *rolling
		v.Kinematics, k.Drive, drive.Sparing = &k, &drive, true
		if p.Gearbox.Reverse.Most() == 0 {
			drive.Reverse, k.Gears[motion.Reverse] = false, motion.Gearing{}
		}
	}
	if p.SteerPerMetre > 0 {
		rate := world.HalfRange(v.world.Model.Inputs[v.world.Traits.Find(motion.SteerRate)-len(v.world.Start)])
		v.metresToSteer = rate / p.SteerPerMetre
	}
	v.tabulate()
}

// Start is the Root at the start of the whole path, which may be in gear though it stands.
func (v *Vehicle) Start(start motion.Projection) Cost {
	c := v.Root(start, false)
	if engaged := (motion.Move{Length: v.Gearbox.Engaged}); c.driven == motion.Neutral {
		c.driven = engaged.Gear()
	}
	return c
}

// shift is for a move in a gear that is not the open run's.
func (v *Vehicle) shift(c *Cost, to motion.Gear) {
	if isChange(c.driven, to) {
		c.closed += v.pauseBefore(c)
		if c.changes++; float64(c.changes) > v.Gearbox.Changes.Most() {
			c.closed = math.Inf(1)
		}
	}
}

// pauseBefore is the seconds that a change of gear takes, after a run has been closed.
func (v *Vehicle) pauseBefore(c *Cost) float64 {
	if c.closed == 0 { // it has not moved yet
		return v.Gearbox.Pause - v.Gearbox.Stood
	}
	return v.Gearbox.Pause
}

func (v *Vehicle) reverse(c *Cost, metres float64) {
	if c.reversed += float32(metres); float64(c.reversed) > v.Gearbox.Reverse.Most() {
		c.closed = math.Inf(1)
	}
}

func isChange(from, to motion.Gear) bool {
	return from != to && from != motion.Neutral && to != motion.Neutral
}

// joinGears is what the Gearbox adds to the cost of two parts of a path: +Inf if they spend too much together.
func (v *Vehicle) joinGears(a, b *Cost) (seconds float64) {
	changes := int(a.changes) + int(b.changes)
	if isChange(a.driven, b.driven) {
		changes, seconds = changes+1, v.Gearbox.Pause
	}
	if float64(changes) > v.Gearbox.Changes.Most() || float64(a.reversed+b.reversed) > v.Gearbox.Reverse.Most() {
		return math.Inf(1)
	}
	return seconds
}

// Affords reports whether a path may go on in a gear for a distance.
func (v *Vehicle) Affords(c *Cost, g motion.Gear, metres float64) bool {
	return !v.counts || (!isChange(c.driven, g) || float64(c.changes) < v.Gearbox.Changes.Most()) &&
		(g != motion.Reverse || float64(c.reversed)+metres <= v.Gearbox.Reverse.Most())
}

// Spending sums up what a path has used of the limits. One that has used less is not beaten by a quicker one.
func (v *Vehicle) Spending(c *Cost) (class int) {
	if v.Gearbox.Changes.Limited {
		class = int(c.changes)*int(motion.GearCount) + int(c.driven)
	}
	if most := v.Gearbox.Reverse; most.Limited && c.reversed > 0 {
		class = class*(reverseShares+1) + int(reverseShares*float64(c.reversed)/most.Left)
	}
	return class
}

// AsEstimate makes a cost one that errs low: the path that it stands for may spend less.
func (v *Vehicle) AsEstimate(c *Cost) {
	if v.counts {
		c.spent, c.driven = spent{}, motion.Neutral
	}
}

// lack is the cost of a run that is too short for its steering, which cannot be done at rest.
func (v *Vehicle) lack(g motion.Gear, run, steered float64) float64 {
	if g == motion.Neutral {
		return 0
	}
	perTop := v.perTop[g]
	if g >= motion.SpinLeft { // its steered wheel rolls as it does in a run
		perTop = 1 / v.Fastest
	}
	return lackPenalty * max(steered*v.metresToSteer*perTop-steeredShare*run, 0)
}
